"""Signs and powers."""

import unicodedata

from .line import END, LETTER, Line

VALUE = r"(?:[A-Z]{0,3}[$€£¥₹] ?)?[-−'’]?\.?[\d¼-¾⅐-⅞]"
"""How an amount starts."""
_SILENT = "-–_.,:;'’\"”()[]{}"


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
    if line.previous() in line.lists["before_labels"]:
        return False
    said = say_power(line, found[2].strip("+") + found[3])
    line.say(f"{line.numbers.figure(figure)} {line.data['symbols']['×']} {line.numbers.say(10)} {said}")
    return True


def sign(line: Line) -> bool:
    """A sign that has no name stays, for the engine to name it."""
    mark = line.take_from(line.data["symbols"]) or line.text[line.at]
    line.at = line.start + len(mark)
    said = _name("≠" if mark == "=" and line.is_after("!") else mark, line)
    line.say(said)
    line.note("sign" if said else "")
    return True


def _joins_two_of_a_kind(line: Line) -> bool:
    """Two numbers or two names, between which an arrow means "to"."""
    return bool(line.peek(rf" ?{VALUE}") or (line.is_after(r"[A-Z]\w* ?") and line.peek(" ?[A-Z]")))


def _name(mark: str, line: Line) -> str:
    data, is_inside = line.data, line.is_after(r"[^\W_]|[%°)″′\"]")
    if mark in data["signs"] and not is_inside and line.peek(rf"{VALUE}|(?<=[-–−]){LETTER}{END}"):
        return data["signs"][mark]
    is_formula = "=" in line.rest_of_word or (line.is_after("[nxy]") and line.peek(r"\d"))
    if mark in "-–" and is_formula and line.is_after(r"(?<![A-Za-z.-])[a-z]|\)"):
        return data["signs"][mark]
    if mark == "#" and line.is_after(r"\b[A-G]") and not line.peek(r"\d\d"):
        return line.phrases["sharp"]
    if mark in ("→", "->") and not _joins_two_of_a_kind(line):
        return line.phrases["arrow"]
    if mark == "#" and line.peek(r" ?\d"):
        return "" if line.previous() in line.lists["before_labels"] else line.phrases["number"]
    if mark == "." and is_inside and line.peek(r"\w"):
        return data["in_addresses"]["."]
    if mark.isdigit():
        return line.numbers.digits(unicodedata.normalize("NFKC", mark)) or mark
    return "" if mark in _SILENT else data["symbols"].get(mark) or data["in_addresses"].get(mark, mark)
