"""Numbers that count nothing: telephone numbers, codes, postcodes, rooms, roads and versions."""

import re

from .letters import spelled
from .line import END, LETTER, Line
from .names import is_house_number
from .units import is_quantity

_GROUPS = r"\+?\d++(?:(?:[- ]|\)[ -]?| ?\(| - )\d++(?![.,:/]\d)){0,8}"
_YEARS = r"(?:(?:19|20)\d\d-?)+"
_SERIAL = r"\d++(?:-\d++){2,20}(?![.,]\d)"


def digit_by_digit(line: Line) -> bool:
    """By its shape, or after a word such as "dial" or "PIN"."""
    found = line.peek(_GROUPS)
    if not found or (count := sum(map(str.isdecimal, found[0]))) < 3:
        return False
    is_dialled = count >= 9 and re.match(r"0\d|\+[1-9]", found[0])
    is_serial = count >= 7 and re.fullmatch(_SERIAL, found[0]) and not re.fullmatch(_YEARS, found[0])
    if line.peek(r"[.,:]\d", found.end()) or not (
        is_dialled or is_serial or _is_cued(line, found[0]) or _is_announced(line, found)
    ):
        found = line.peek(rf"(?:{line.data['code_shapes']})(?![.,-]?\d)")
    if not found or line.previous() in line.lists["before_ranges"] - line.lists["before_years"]:
        return False
    line.at = found.end()
    if not re.search(r"\d{4} \d{4} \d{4}", found[0]) and is_quantity(line):
        return False
    _read_out(line, found)
    return True


def _is_cued(line: Line, digits: str) -> bool:
    """A cue stands right before the number, or a little earlier with a word such as "is" in between."""
    behind = line.behind()
    if "_".join(behind[1::-1]) in line.lists["before_last_digits"]:
        return not re.fullmatch(_YEARS, digits)
    is_linked = line.previous() in line.lists["code_links"] or line.is_after("[:#] ?")
    for word in behind[: 5 if is_linked else int(bool(behind) and line.is_after(rf"{LETTER}[ .(]+"))]:
        if word.isdecimal() or word in line.lists["not_codes"]:
            return False
        if _is_cue(line, word):
            return True
        if word in line.lists["before_long_codes"] and (
            len(digits) > 4
            or digits in line.lists["emergency_numbers"]
            or line.phrases["number"] in behind[:2]
        ):
            return word != line.phrases["number"] or len(digits) > 4
    return False


def _is_announced(line: Line, found: re.Match[str]) -> bool:
    """ "482913 is your code", and the postcode after a town and its state."""
    if len(found[0]) == 5 and line.lists["states"] and line.is_after(r"[A-Z]\w+, (?:[A-Z]\w+\.?,? ){1,2}"):
        return not found[0].endswith("000")
    ahead = len(found[0]) > 3 and line.peek(rf" (\w+) (\w+)((?: {LETTER}+){{1,3}})", found.end())
    if not ahead or ahead[1] not in line.lists["code_links"] or ahead[2] not in line.lists["code_owners"]:
        return False
    return any(_is_cue(line, word) for word in ahead[3].lower().split())


def _is_cue(line: Line, word: str) -> bool:
    endings = tuple(line.lists["code_endings"])
    return word in line.lists["before_codes"] or (word.endswith(endings) and word not in endings)


def _read_out(line: Line, found: re.Match[str]) -> None:
    for piece in re.finditer(r"\d+|[A-Z]+|\+", found[0]):
        said = line.numbers.digits(piece[0]) or line.data["signs"].get(piece[0]) or spelled(piece[0])
        line.say(said, found.start() + piece.start())


def account(line: Line) -> bool:
    """An international bank account."""
    if found := line.take(rf"[A-Z]{{2}}\d\d ?[A-Z\d]{{4}}(?: ?\d{{4}}){{2,6}}(?: ?\d{{1,3}})?{END}"):
        _read_out(line, found)
    return bool(found)


def network_address(line: Line) -> bool:
    found = line.take(r"(?:(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)(?:\.(?=\d)|(?![.,]?\d))){4}(?<!\.)")
    if not found or line.previous() in line.lists["before_versions"] or is_quantity(line):
        return False
    if re.fullmatch(r"\d(?:\.\d{3})+", found[0]):
        return False
    names = line.data["in_addresses"]
    line.say(f" {names['.']} ".join(map(line.numbers.digits, found[0].split("."))))
    if port := line.take(r"([:/])(\d+)"):
        line.say(f"{names[port[1]]} {line.numbers.label(port[2])}")
    return True


def hexadecimal_address(line: Line) -> bool:
    """One of IPv6 or of a network card, sign by sign."""
    if not line.opens_word or ":" not in line.rest_of_word + line.words[line.index].before:
        return False
    start = line.at - 2 * line.words[line.index].before.endswith("::")
    found = line.peek(rf"(?i)[\da-f]{{0,4}}(?::[\da-f]{{0,4}}){{2,7}}{END}(?<!\w:)", start)
    if not found or not ("::" in found[0] or found[0].count(":") > 4) or not re.search(r"\d", found[0]):
        return False
    line.at = found.end()
    for piece in re.findall(r"\d+|:|[^\d:]+", found[0]):
        line.say(line.numbers.digits(piece) or line.data["in_addresses"].get(piece) or spelled(piece))
    return True


def postcode(line: Line) -> bool:
    """One that is read as a few labels."""
    found = line.take(rf"(?:{line.data['postcode']}){END}")
    if not found or line.previous() in line.lists["before_years"]:
        return False
    if any(found[0][-2:] in line.tables.measures[name] for name in ("units", "currencies")):
        return False
    for piece in re.finditer(r"\d+|[A-Z]+", found[0]):
        said = line.numbers.label(piece[0]) if piece[0].isdecimal() else spelled(piece[0])
        line.say(said, found.start() + piece.start())
    return True


def label(line: Line) -> bool:
    """A number in a name such as "A4" or "I-495", after a word such as "room", or before a street."""
    previous = line.previous()
    if previous in line.lists["before_versions"] and line.peek(r"\d+\.\d"):
        return sequence(line)
    if not (found := line.take(r"\d++(?![.,]\d)")):
        return False
    if previous in line.lists["before_numerals"] and len(found[0]) <= 3 and found[0][0] == "0":
        line.say(line.numbers.say(int(found[0])))
        return True
    is_glued = line.follows("word", 0) and not line.peek("%")
    is_named = (
        line.is_after(r"[A-Z]-")
        or line.peek(rf"(?<=\d{{3}})p{END}")
        or previous in line.lists["before_labels"]
    )
    if is_house_number(line):
        is_label = len(line.following()) == 1 or not is_quantity(line)  # "12 W Elm St" has no watts.
    else:
        is_label = is_glued or bool(is_named and not is_quantity(line))
    if is_label:
        line.say(line.numbers.label(found[0]))
    return is_label


def sequence(line: Line) -> bool:
    """Numbers with marks between them that make no one number, as in "2.10.1"."""
    found = line.take(r"\d+(?:[.,]\d+)*")
    for piece in re.findall(r"\d+|.", found[0] if found else ""):
        line.say(line.numbers.whole(piece) if piece.isdecimal() else line.phrases[piece])
    return True
