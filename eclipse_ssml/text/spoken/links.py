"""The sign between two numbers, which makes them a range, a score, a sum, a size or a ratio."""

import re

from .figures import is_rating, is_ratio
from .line import LETTER, Line
from .signs import VALUE

_REST_OF_EQUATION = r"(?:[-+*/:×÷^()$€£% \d]|[.,]\d|(?<![(a-z])[a-z]\b){1,80}+="
_OPERATOR = re.compile(r"÷|[\d)] ?[+*^×] ?[\d(]|\d ?[-/] ?\(\d+ ?-")


def link(line: Line) -> None:
    """Reads the sign that joins the number that the last rule read to the next one."""
    if not (found := line.peek(r"( ?)([-–/⁄:*x×·~])( ?)")):
        return
    first, sign, is_spaced = line.text[line.start : line.at], found[2], bool(found[1] or found[3])
    if not any(map(str.isnumeric, first)):
        return
    if word := line.peek(rf"{LETTER}+(?![$€£¥₹]|{LETTER})", found.end()):
        is_end = word[0].lower() in line.lists["range_ends"] or word[0].lower() in line.tables.months
        if sign in "-–" and is_end and line.peek(rf"{LETTER}+(?:\.? \d|(?![-/\w]))", found.end()):
            line.at = found.end()
            line.say(line.phrases["to"], line.at)
        return
    # "5 -3" holds a negative number. The tokens of "5%–8%" part at the dash.
    is_lopsided = (
        found[1] != found[3]
        and found[0] != "– "
        and sign not in "x×"
        and not line.follows("time", len(first))
    )
    if is_lopsided or first + sign == "0x" or not (ahead := line.peek(rf"(?={VALUE})\d*", found.end())):
        return
    said = _name(line, sign, first, ahead, is_spaced)
    line.at = found.end()
    # A sign that is punctuation is no word, so the next word speaks for it.
    line.say(said, line.at if is_spaced and sign not in "x×" else found.start(2))


def _name(line: Line, sign: str, first: str, ahead: re.Match[str], is_spaced: bool) -> str:
    before, after = line.text[max(0, line.start - 20) : line.start], line.text[line.start : line.at + 20]
    is_asked = is_spaced and not line.lists["sums"].isdisjoint(f"{before} {after}".lower().split())
    is_equation = line.peek(_REST_OF_EQUATION) or (is_spaced and "=" in before)
    is_sum = is_equation or _OPERATOR.search(before + after)
    if sign in "*x×·":
        is_size = sign in "x×" and not is_equation and not line.peek(r"10[\^⁻⁰-⁹¹²³]", ahead.start())
        return line.phrases["by"] if is_size and not is_asked else line.data["symbols"]["×"]
    if sign in "-–~":
        is_difference = is_asked and first.isdecimal() and (len(first), first) > (len(ahead[0]), ahead[0])
        if (
            sign != "~"
            and (is_sum or is_difference or _has_result(line))
            and not line.follows("time", len(first))
        ):
            return line.data["signs"]["-"]
        return _dash(line, first, ahead[0], ahead.end())
    if (is_sum or is_asked) and (sign != ":" or is_spaced):
        return line.data["symbols"]["÷"]
    return _colon(line, first, ahead[0]) if sign == ":" else _slash(line, first, ahead[0], ahead.end())


def _has_result(line: Line) -> bool:
    """Whether the words after two numbers give their difference: "7-2 is 5"."""
    found = line.peek(r"(\d{1,9}) ?[-–] ?(\d{1,9}) (\w+) (-?\d{1,9})(?![.,]?\d)", line.start)
    return bool(
        found and found[3] in line.lists["results"] and int(found[1]) - int(found[2]) == int(found[4])
    )


def _dash(line: Line, first: str, second: str, end: int) -> str:
    """A range has a word for it. The numbers of a score or a series just follow each other."""
    if first.isdecimal() and (line.is_after(r"\d-") or line.peek(r"-\d+-\d")):
        return ""
    if line.previous() in line.lists["between"]:
        return line.phrases["and"]
    after = line.peek(rf"(?![.,:]\d| ?[%°]|{LETTER})(?: ({LETTER}+))?", end)
    if first.isdecimal() and line.peek(r"-0\d+[A-Z]"):  # Part of a serial number.
        return ""
    if not (first.isdecimal() and second and after) or len(first + second) > 20:
        return line.phrases["to"]
    if (len(first), len(second)) == (4, 2):
        is_month = "00" < second <= min("12", first[2:]) and first[2:] < "90"
        return "" if is_month else line.phrases["to"]
    noun, scores = (after[1] or "").lower(), line.lists["scores"]
    is_measured = noun and noun not in line.language.function_words and noun not in scores
    is_score = not is_measured and len(first) < 4 and not scores.isdisjoint([*line.behind()[:6], noun])
    is_code = second[0] == "0" != second or (len(second) - len(first) > 2 and second[-1] != "0")
    if line.previous() in line.lists["before_ranges"] and not is_score:
        return line.phrases["to"]
    if is_score or is_code or (int(first) >= int(second) and len(first) > 2 and not is_measured):
        return ""
    return line.phrases["to" if int(first) < int(second) or len(first) > 2 else "down_to"]


def _colon(line: Line, first: str, second: str) -> str:
    """A ratio, unless it is a verse or the time of a race."""
    if is_ratio(line) or line.peek(r":\d+[.,]000"):
        return line.phrases["ratio"]
    is_verse = line.is_after(rf"[A-Z]{LETTER}+\.? ")
    is_clock = len(first) == len(second) == 2 and first != second < "60"
    is_race = line.peek(r":\d\d[.,:]\d") or line.is_after(r"\d:")
    return "" if is_verse or is_clock or is_race else line.phrases["ratio"]


def _slash(line: Line, first: str, second: str, end: int) -> str:
    if first[-1].isalpha() and line.peek(f" ?{LETTER}", end):
        return line.phrases["per"]
    if len(first) == 4 and first.isdecimal() and second in (str(int(first) + 1), str(int(first) + 1)[2:]):
        return ""  # A season.
    if is_rating(line, end):
        return line.phrases["out_of"]
    is_pair = not line.is_after(r"\d/") and not line.peek("/", end)
    is_short = first.isdecimal() and len(first) < 4 and 0 < len(second) < 4
    return line.phrases["over"] if is_pair and is_short else line.data["in_addresses"]["/"]
