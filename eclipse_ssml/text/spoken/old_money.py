"""The money of old books."""

import re

from .figures import take_figure
from .line import END, LETTER, Line

_COINS = r"\d\d?[¼-¾]?"


def coins(line: Line) -> bool:
    """In "£3 4s. 6d." each part shows what the others are. One alone needs a full stop inside its sentence."""
    names = line.data["old_coins"]
    found = line.peek(rf"{_COINS}({LETTER}){END}")
    if not found or found[1] not in names:
        return False
    large, small = names
    is_part = line.is_after(
        rf"£ ?[\d,]+\.? |\d{large}\.?,? ?" if found[1] == small else r"£ ?[\d,]+\.? "
    ) or (found[1] == large and line.peek(rf"\.?,? {_COINS}{small}{END}", found.end()))
    previous = line.previous()
    is_alone = line.peek(r"\.(?:[,;]| [a-z])", found.end()) and not (
        previous in line.lists["not_before_coins"] or previous in line.tables.months
    )
    if not (is_part or is_alone) or not (figure := take_figure(line)):
        return False
    line.at = found.end()
    line.say(f"{line.numbers.figure(figure)} {line.tables.name(names[found[1]], not figure.is_singular)}")
    return True


def parted(line: Line) -> bool:
    """A dollar sign parts the thousands of réis in "1$500", and the centavos in "12$50"."""
    names, numbers, name = line.data["parted_money"], line.numbers, line.tables.name
    found = names and line.take(r"(\d{1,9}(?:[.:]\d{3}){0,3})\$(\d{2,3})(?!\d)")
    if not found:
        return False
    whole, cents = int(re.sub(r"\D", "", found[1])), int(found[2])
    unit = names["hundredths" if len(found[2]) == 2 else "thousandths"]
    if len(found[2]) == 3:
        whole, cents = whole * 1000 + cents, 0
    said = numbers.say(whole)
    link = f" {line.phrases['link']}" if re.search(line.data["needs_link"], said) else ""
    said += f"{link} {name(unit[0], whole != 1)}"
    if cents:
        said = line.phrases["money"].format(
            units=said, cents=numbers.say(cents), name=name(unit[1], cents != 1)
        )
    line.take(rf" (?:{name(unit[0], True)}|rs){END}")
    line.say(said)
    return True
