"""The signs, brackets and letters of a sum, which would be punctuation and words in prose."""

import re
from bisect import bisect_right

from .line import LETTER, Line


def is_inside(line: Line) -> bool:
    return bool(line.sums) and line.at < _end(line)


def _end(line: Line) -> int:
    """Of the last sum that starts at the cursor or before it."""
    count = bisect_right(line.sums, line.at, key=re.Match.start)
    return line.sums[count - 1].end() if count else 0


def variable(line: Line) -> bool:
    if found := is_inside(line) and line.take(LETTER):
        line.say(found[0])
        line.note("sign")  # So the number after it is no year and no label.
    return bool(found)


def operators(line: Line) -> None:
    """Reads on to the next number or letter."""
    while is_inside(line) and (found := line.take(r"\*\*|[-–−+*/×÷=()! ]")):
        mark, at = {"**": "^", "*": "×", "/": "÷", "-": "−", "–": "−"}.get(found[0], found[0]), found.start()
        if mark not in ")! ":  # Between words, the next one speaks for it.
            at = max(at, line.starts[bisect_right(line.ends, at)])
        line.say(line.data["in_sums"].get(mark) or line.data["symbols"].get(mark, ""), at)
        line.note("sign")
