"""What audiobook shops ask of each file, by the rules of ACX: its length and its loudness."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import accumulate

from eclipse_ssml.errors import EclipseError

from .binding import Track
from .sounds import Line
from .takes import Take, Takes

LONGEST = 118 * 60
"""In seconds. The limit is two hours, which must also hold a file's heading and its room tone."""
_SOFTEST, _LOUDEST = -23, -18
_MARGIN = 0.3
_GENTLE_GAIN, _MOST_GAIN = 4, 15
"""In decibels. Past the first, silences are shortened. Past the second, a voice's own noise would be too loud."""
_ATTEMPTS = 16


def within_longest(lines: Sequence[Line], seconds: Callable[[Line], float]) -> list[Sequence[Line]]:
    """A chapter in parts of about the same length, which end with a paragraph if one ends near."""
    ends, parts, start = list(accumulate(map(seconds, lines), initial=0.0)), [], 0
    while (left := ends[-1] - ends[start]) > LONGEST and start < len(lines) - 1:
        aim = ends[start] + left / math.ceil(left / LONGEST)
        cuts = [cut for cut in range(start + 1, len(lines)) if ends[cut] - ends[start] <= LONGEST]
        costs = {
            cut: abs(ends[cut] - aim) + LONGEST / 10 * (not lines[cut - 1].ends_paragraph) for cut in cuts
        }
        cut = min(costs, key=costs.__getitem__, default=start + 1)
        parts.append(lines[start:cut])
        start = cut
    return [*parts, lines[start:]]


def bring_within_loudness(track: Track, store: Takes, encode: Callable[[list[Take]], None]) -> None:
    """A file's loudness counts its pauses, so a short one needs louder speech. It gets no more than it needs."""
    for _ in range(_ATTEMPTS):
        facts = [store.facts(take) for take in track.takes]
        level = 10 * math.log10(sum(own.energy for own in facts) / sum(own.length for own in facts))
        if _SOFTEST + _MARGIN < level < _LOUDEST - _MARGIN:
            return
        aim = min(max(level, _SOFTEST + 3 * _MARGIN), _LOUDEST - 3 * _MARGIN)
        gain = round(track.takes[0].gain + aim - level, 1)
        if gain > _GENTLE_GAIN and not track.takes[0].is_tight:
            track.takes = [replace(take, is_tight=True) for take in track.takes]
        elif gain <= _MOST_GAIN:
            track.takes = [replace(take, gain=gain) for take in track.takes]
        else:
            break
        encode(track.takes)
    raise EclipseError(
        f"{track.title}: this is too much silence for shops, which ask for {_SOFTEST} dB; "
        "shorten its breaks, or leave it out with --chapters"
    )
