"""Quantities: a number with its currency, scale, unit and rate. Also years and ordinals."""

import re
from string import ascii_lowercase

from .figures import take_figure
from .gender import is_feminine, is_feminine_ahead
from .line import END, LETTER, Line
from .numbers import YEARS, Figure
from .units import take_rates, take_scale, take_unit


def amount(line: Line) -> bool:
    currencies, numbers = line.tables.measures["currencies"], line.numbers
    currency = "" if line.text[line.at].isdecimal() else line.take_from(currencies)
    if not (currency or line.peek(r"[\d.¼-¾⅐-⅞]")):
        return False
    if not line.take(" ") and _is_letter(currency):
        return False
    sign = line.data["signs"]["-"] if line.take("[-–−]") else ""
    at = line.at
    if not (figure := take_figure(line)):
        return False
    until = _take_end_of_range(line) if currency else None
    line.take(r",[-–=]{1,2}(?!\d)|\.(?=[%‰°])")
    end = line.at
    scale = take_scale(line, is_money=bool(currency))
    currency = _take_currency(line, currency)
    unit = currencies[currency][0] if currency else take_unit(line, figure)
    if not (unit or scale) and _is_year(line, line.text[at:end]):
        line.say(numbers.year(figure.whole))
        return True
    if not (unit or scale) and _is_serial(line, line.text[at:end]):
        line.say(numbers.digits(figure.whole))
        return True
    rates = take_rates(line)
    is_one = (until or figure).is_singular
    is_plural = bool(scale or not is_one) and not _qualifies(line, end)
    name = line.tables.name(unit, is_plural)
    feminine = is_feminine(line, name.split()[0]) if name else is_feminine_ahead(line, is_one and not scale)
    scale = line.tables.name(scale, not is_one)
    feminine = feminine and not re.search(line.data["needs_link"], scale)
    if currency and len(currencies[currency]) > 1 and len(figure.decimals) == 2 and not (scale or until):
        said, name = _money(line, figure, currencies[currency]), ""
    else:
        to = line.phrases["and" if until and line.previous() in line.lists["between"] else "to"]
        said = f" {to} ".join(numbers.figure(own, feminine) for own in (figure, until) if own)
    is_round = name and unit != line.tables.measures["units"]["%"]
    link = line.phrases["link"] if is_round and re.search(line.data["needs_link"], scale or said) else ""
    line.say(f"{sign} {said}".strip(), at)
    line.say(" ".join(filter(None, [scale, link, name, rates])), line.at - 1 if line.at > end else at)
    return True


def _is_letter(currency: str) -> bool:
    """Such a currency must stand before its number, with a space: "f 2,50", but not "f2" or "5 f"."""
    return len(currency) == 1 and currency in ascii_lowercase


def _take_end_of_range(line: Line) -> Figure | None:
    """In "$5-10 million" and "$5-$10 million", the currency and the scale hold for both numbers."""
    start = line.at
    if line.take("[-–]"):
        is_repeated = line.take_from(line.tables.measures["currencies"])
        if figure := take_figure(line):
            end = line.at
            if take_scale(line, is_money=True) or not is_repeated:
                line.at = end
                return figure
    line.at = start
    return None


def _take_currency(line: Line, earlier: str) -> str:
    """The currency of an amount, which may follow its number, or stand on both sides: "$5 USD", "$5 dollars"."""
    currencies, start = line.tables.measures["currencies"], line.at
    late = line.take_from(currencies, f" ?(?:{line.phrases['link']} )?" if line.phrases["link"] else " ?")
    is_next_amount = line.peek(r"\d" if late and line.text[start] != " " else r" ?\d") and not late.isalpha()
    if (
        late
        and not (is_next_amount or _is_letter(late))
        and not (earlier and (not late.isupper() or line.peek(r" ?\d")))
    ):
        return late
    line.at = start
    if earlier and line.following() in {
        line.tables.name(currencies[earlier][0], own) for own in (True, False)
    }:
        line.take(rf" {LETTER}+")
    return earlier


def _money(line: Line, figure: Figure, names: list[str]) -> str:
    numbers, cents, whole = line.numbers, int(figure.decimals), figure.whole.lstrip("0")
    name = line.tables.name(names[0], whole != "1")
    said = numbers.whole(whole or "0", is_feminine(line, name.split()[0]))
    link = line.phrases["link"] if re.search(line.data["needs_link"], said) else ""
    units = " ".join(filter(None, [said, link, name]))
    small = {"cents": numbers.say(cents), "name": line.tables.name(names[1], cents != 1)}
    phrase = "money" if whole or " " in name else "small_money"  # "Five cents" would lose "Australian".
    return line.phrases[phrase].format(units=units, **small) if cents else units


def _qualifies(line: Line, end_of_number: int) -> bool:
    """Whether the amount says what kind of thing follows, as in "a 5 km run"."""
    if not line.lists["before_qualifiers"]:
        return False
    if line.peek(f"-{LETTER}", end_of_number) or line.peek(f"-{LETTER}{{3}}"):
        return True
    noun = line.following()
    return (
        line.previous() in line.lists["before_qualifiers"]
        and bool(noun)
        and noun.lower() not in line.language.function_words
        and line.language.vocabulary.get(noun.lower(), (0, "NOUN"))[1] != "ADV"
    )


def _is_year(line: Line, text: str) -> bool:
    if (
        len(text) != 4
        or not text.isdecimal()
        or line.follows("sign", 0)
        or line.peek(rf" ?[=+×*÷^]| ?x ?\d|/{LETTER}")
    ):
        return False
    if line.is_after(r"\d ?[=+×*÷x] ?"):
        return False
    if line.previous() in line.lists["before_years"]:
        return 1000 < int(text) < YEARS.stop
    is_named = line.is_after(f"{LETTER}-") or (line.previous() in line.lists["articles"] and text[2:] != "00")
    return int(text) in YEARS and (is_named or not line.counts_something())


def _is_serial(line: Line, text: str) -> bool:
    """Nobody writes so long a quantity without groups, unless it is round."""
    return len(text) > 9 and text.isdecimal() and not text.endswith("000") and not line.counts_something()


def ordinal(line: Line) -> bool:
    group = re.escape(",.".replace(line.data["decimal_mark"], ""))
    endings = f"{line.data['ordinal_ending']}|(?P<feminine>{line.data['feminine'].get('ending', '(?!)')})"
    found = line.take(rf"(\d{{1,3}}(?:{group}\d{{3}}){{1,4}}|\d{{1,12}})(?:{endings})(?P<plural>s)?{END}")
    if not found:
        return False
    value = int(re.sub(r"\D", "", found[1]))
    said = line.numbers.say(value, "ordinal", bool(found["feminine"])) + (found["plural"] or "")
    ending = found[0].removeprefix(found[1])
    if ending in line.tables.measures["doubtful"] and (not said.endswith(ending) or line.peek(r" \d\d? ?lb")):
        return False  # "14st" is a weight.
    is_day = value <= 31 and line.following().lower() in line.tables.months and not line.following().islower()
    has_article = line.previous() in line.lists["articles"] or line.is_after("[-–]")
    line.say(
        line.phrases["day_after_article" if has_article else "day_before_month"].format(said)
        if is_day
        else said
    )
    return True
