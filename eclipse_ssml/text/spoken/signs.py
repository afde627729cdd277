"""Signs, and the links between two numbers: ranges, scores, sums, ratios and powers."""

import re
import unicodedata

from .figures import is_rating
from .line import END, LETTER, Line

_VALUE = r"(?:[A-Z]{0,3}[$€£¥₹] ?)?[-−.'’]?\.?[\d¼-¾⅐-⅞]"
_SUM = re.compile(r"[=×÷*^]|\d ?\+ ?\d")


def link(line: Line) -> None:
    """Reads the sign that joins what the last rule read to a number after it."""
    if (end := line.peek(rf"(?<=\d) ?[-–] ?(?=({LETTER}+))")) and end[1].lower() in line.lists["range_ends"]:
        line.at = end.end()
        line.say(line.phrases["to"], line.at)
        return
    found = line.peek(rf"( ?)([-–/⁄:*x×·])( ?)(?={_VALUE})")
    if not found or not (line.text[line.at - 1].isalnum() or line.text[line.at - 1] in "%°€$£.\"″′'"):
        return
    sign, is_spaced, phrases = found[2], bool(found[1] or found[3]), line.phrases
    first = line.text[line.start : line.at]
    if not any(map(str.isnumeric, first)) or (
        found[1] != found[3] and sign not in "x×" and not line.follows("time", 99)
    ):
        return
    is_sum = _is_sum(line)
    last = line.peek(r"\d*", found.end())
    second = last[0] if last else ""
    if sign in "-–":
        said = (
            line.data["signs"]["-"]
            if is_sum and not line.follows("time", 99)
            else _dash(line, found, first, second)
        )
    elif sign in "*x×·":
        is_size = (
            sign in "x×"
            and "=" not in line.text[line.at : line.at + 30]
            and not line.peek(r"10[\^⁻⁰-⁹¹²³]", found.end())
        )
        said = phrases["by"] if is_size else line.data["symbols"]["×"]
    elif is_sum and (sign != ":" or is_spaced):
        said = line.data["symbols"]["÷"]
    elif sign == ":":
        is_verse = (
            line.is_after(rf"[A-Z]{LETTER}+\.? ") and line.previous() not in line.lists["before_ratios"]
        )
        is_time = (
            len(second) == 2
            and (second < "60" and len(first) == 2 or line.peek(r":\d\d[.:]\d"))
            and first != second
        )
        said = "" if is_verse or is_time or line.is_after(r"\d:") else phrases["ratio"]
    elif len(first) == 4 and first.isdecimal() and second in (str(int(first) + 1), str(int(first) + 1)[2:]):
        said = ""
    elif is_rating(line, found.end() + len(second)):
        said = phrases["out_of"]
    else:
        is_short = (
            len(first) < 4 and len(second) < 4 and not line.is_after(r"\d/") and not line.peek(r"/\d+/")
        )
        said = phrases["over"] if is_short else line.data["in_addresses"]["/"]
    line.at = found.end()
    line.say(said, line.at if is_spaced and sign not in "x×" else found.start(2))


def _is_sum(line: Line) -> bool:
    near = line.text[max(0, line.start - 20) : line.at + 20]
    return bool(_SUM.search(near)) or not line.lists["sums"].isdisjoint(near.lower().split())


def _dash(line: Line, dash: re.Match[str], first: str, second: str) -> str:
    """A range has a word for it. The numbers of a score or a series just follow each other."""
    if line.is_after(r"\d-") or (first.isdecimal() and line.peek(r"-\d+-\d")):
        return ""
    if line.previous() in line.lists["between"]:
        return line.phrases["and"]
    after = line.peek(rf"\d+(?![.,:]\d| ?[%°]|{LETTER})(?: ({LETTER}+))?", dash.end())
    if not (first.isdecimal() and after) or len(first) > 20 or len(second) > 20:
        return line.phrases["to"]
    if len(first) == 4 and len(second) in (2, 4):
        return line.phrases["to"] if second > "12" or second > first[2:] or first.endswith("99") else ""
    noun, behind = (after[1] or "").lower(), line.behind()[:6]
    is_measured = bool(noun) and noun not in line.language.function_words and noun not in line.lists["scores"]
    is_score = not is_measured and len(first) < 4 and not line.lists["scores"].isdisjoint([*behind, noun])
    is_code = second[0] == "0" != second or (len(second) - len(first) > 2 and second[-1] != "0")
    if is_score or is_code or (int(first) >= int(second) and len(first) > 2):
        return ""
    is_range = int(first) < int(second) or line.previous() in line.lists["before_ranges"]
    return line.phrases["to" if is_range else "down_to"]


def power(line: Line) -> bool:
    """A raised number, one after a caret, or the exponent of "1e-5"."""
    found = line.take(r"[⁻⁺]?[⁰¹²³⁴-⁹]+|\^\(?[-−+]?\d+(?![.,]?\d)\)?")
    if not found:
        return False
    line.say(say_power(line, unicodedata.normalize("NFKC", found[0]).strip("^()"), not line.opens_word))
    return True


def say_power(line: Line, exponent: str, has_base: bool = True) -> str:
    said = f"{line.data['signs'].get(exponent[0], '')} {line.numbers.whole(exponent.lstrip('-−+'))}".strip()
    return line.phrases.get(f"power_{exponent}", line.phrases["power"]).format(said) if has_base else said


def exponent(line: Line) -> bool:
    found = line.take(rf"(\d+(?:[.,]\d+)?)[eE]([-−+]?)0?(\d{{1,3}}){END}(?!-)")
    if not found or line.is_after(r"[\w-]{2}|\w") or not (figure := line.numbers.read(found[1])):
        return False
    said = say_power(line, found[2].strip("+") + found[3])
    line.say(f"{line.numbers.figure(figure)} {line.data['symbols']['×']} {line.numbers.say(10)} {said}")
    return True


def sign(line: Line) -> bool:
    """One character. A sign that has no name stays, for the engine to name it."""
    mark, data = line.text[line.at], line.data
    line.at += 1
    is_inside = bool(line.is_after(r"[^\W_]|[%°)″′\"]"))
    if mark in data["signs"] and not is_inside and line.peek(rf"{_VALUE}|(?<=[-–−]){LETTER}{END}"):
        said = data["signs"][mark]
    elif mark == "#" and line.peek(r" ?\d"):
        said = "" if line.previous() in line.lists["before_labels"] else line.phrases["number"]
    elif (
        mark in "-–" and line.peek(r"\d") and line.is_after(r"(?<![\w.-])[a-z]") and "=" in line.rest_of_word
    ):
        said = data["signs"][mark]
    elif mark == "." and line.peek(r"\w") and is_inside:
        said = data["in_addresses"]["."]
    elif mark.isdigit() or mark.isnumeric():
        said = line.numbers.digits(unicodedata.normalize("NFKC", mark)) or mark
    else:
        said = data["symbols"].get(
            mark, "" if mark in "-–_.,:;'’\"”()[]{}" else data["in_addresses"].get(mark, mark)
        )
    line.say(said)
    line.note("sign" if said else "")
    return True
