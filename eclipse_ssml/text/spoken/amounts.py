"""Quantities: signs, digit groups, decimals, ranges, money, percentages, units, fractions and powers.

Each rule gives what to say for the word at a place and any words after it, or nothing if it does not apply.
"""

import re
import unicodedata
from functools import lru_cache

from eclipse_ssml.languages import fold

from .numbers import Figure, Numbers
from .place import Place, over

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_NUMBER = r"\d[\d.,'’]*\d|\d|\.\d+"
_GROUPED = r"[1-9]\d{0,2}(?: \d{3})+(?:[.,]\d+)?"
_YEARS = range(1100, 2100)


@lru_cache(8)
def _amount_pattern(numbers: Numbers) -> str:
    def one_of(table: str) -> str:
        return "|".join(map(re.escape, sorted(numbers.data[table], key=len, reverse=True)))

    sign, currency = r"[-–−+±~≈<>≤≥]", one_of("currencies")
    return (
        rf"(?P<sign>{sign})?(?:(?P<currency>{currency}) ?(?P<inner_sign>[-–−])?)?"
        rf"(?P<number>{_GROUPED}|{_NUMBER})(?:,[-–=])?(?:[-–](?:{currency})?(?P<until>{_NUMBER}))?"
        rf"(?: ?(?P<scale>(?(currency)(?:{one_of('money_scales')})|(?!))|{one_of('scales')}))?"
        rf"(?: ?(?:(?P<late_currency>{currency})|(?P<unit>{one_of('units')}))(?:/(?P<per>\w+))?)?(?P<plus>\+)?"
    )


def amount(place: Place) -> list[str] | None:
    numbers, found = place.numbers, place.match(_amount_pattern(place.numbers))
    if found and " " in found["number"] and not _is_one_number(place, found["number"]):
        place.ahead[1:] = []
        return amount(place)
    figure = found and numbers.read(found["number"])
    until = numbers.read(found["until"]) if found and found["until"] else None
    if not found or not figure or (found["until"] and not until):
        return None
    texts = found[0].split(" ")
    names = _names(place, found)
    is_plain = not (names or found["scale"] or found["sign"])
    feminine = not found["scale"] and numbers.is_feminine(
        names[1].split()[0] if names else place.following(len(texts))
    )
    if until:
        said = _range(place, figure, until, is_plain, feminine)
    elif is_plain and _is_year(place, found["number"]):
        said = numbers.say(int(figure.whole), "year")
    elif (found["currency"] or found["late_currency"]) and len(figure.decimals) == 2 and not found["scale"]:
        said, names = _money(place, figure, names), []
    else:
        said = numbers.figure(figure, feminine)
    sign = found["sign"] or found["inner_sign"]
    is_one = figure.is_one and not until
    scale = (place.data["scales"] | place.data["money_scales"])[found["scale"]] if found["scale"] else []
    tail = [scale[not is_one]] if scale else []
    if names:
        is_round = re.search(place.data["needs_link"], " ".join([said, *tail])) and found["unit"] != "%"
        tail += [place.phrases["link"] if is_round else "", names[bool(scale) or not is_one]]
    if per := found["per"]:
        tail += [place.phrases["per"], place.data["units"].get(per, [per])[0]]
    tail += [place.data["symbols"]["+"]] if found["plus"] else []
    head, rest = f"{place.data['signs'][sign]} {said}" if sign else said, " ".join(filter(None, tail))
    if len(texts) > 1 and rest and not any(map(str.isdigit, texts[-1])):
        return [*over(found, head)[:-1], rest]
    return over(found, f"{head} {rest}".strip())


def _names(place: Place, found: re.Match[str]) -> list[str]:
    """The singular and plural of its currency or unit; for a currency, then those of its hundredth."""
    currency = found["currency"] or found["late_currency"]
    names = place.data["currencies"][currency] if currency else place.data["units"].get(found["unit"], [])
    return list(names)


def _is_one_number(place: Place, spaced: str) -> bool:
    """45 000, but not the groups of a telephone number, nor two numbers where spaces are unusual."""
    if (
        place.previous()[-1:].isdigit()
        and not place.words[place.index - 1].after
        and len(place.previous()) < 4
    ):
        return False
    return bool(place.data["groups_with_spaces"] or " 0" in spaced or spaced.count(" ") > 1)


def _is_year(place: Place, text: str) -> bool:
    if not text.isdecimal() or len(text) != 4 or int(text) not in _YEARS:
        return False
    noun = place.following()
    counts = noun.isalpha() and place.ahead[1].islower() and re.search(place.data["plural_nouns"], noun)
    return (
        place.is_in(place.previous(), "before_years") or not counts or noun in place.language.function_words
    )


def _range(place: Place, first: Figure, last: Figure, is_plain: bool, feminine: bool) -> str:
    """Or else a score or a code, whose numbers just follow each other."""
    numbers = place.numbers
    if is_plain and not first.decimals and _is_year(place, first.whole) and len(last.whole) in (2, 4):
        end = numbers.say(int(last.whole), "year" if len(last.whole) == 4 else "cardinal")
        return f"{numbers.say(int(first.whole), 'year')} {place.phrases['to']} {end}"
    is_code = any(len(own.whole) > 1 and own.whole[0] == "0" for own in (first, last))
    if is_code or (is_plain and (len(first.whole), len(last.whole)) == (3, 4) and last.whole[-1] != "0"):
        return numbers.digits(first.whole + first.decimals + last.whole + last.decimals)
    values = [float(f"0{own.whole}.{own.decimals}") for own in (first, last)]
    link = place.phrases["to"] if not is_plain or 0 < values[0] < values[1] else ""
    link = place.phrases["and"] if link and place.is_in(place.previous(), "between") else link
    return " ".join(filter(None, [numbers.figure(first, feminine), link, numbers.figure(last, feminine)]))


def _money(place: Place, figure: Figure, names: list[str]) -> str:
    numbers, cents, whole = place.numbers, int(figure.decimals), figure.whole.lstrip("0")
    units = f"{numbers.whole(whole or '0', numbers.is_feminine(names[1]))} {names[whole != '1']}"
    if not cents:
        return units
    small = {"cents": numbers.say(cents), "name": names[2 + (cents != 1)]}
    return str(place.phrases["money" if whole else "small_money"].format(units=units, **small))


def telephone(place: Place) -> list[str] | None:
    """It starts with a zero or a country's code, and is read digit by digit."""
    found = place.match(r"(?:0|\+[1-9])\d*(?:[- ]\d+)*")
    if not found or sum(map(str.isdigit, found[0])) < 9:
        return None
    plus = place.data["symbols"]["+"]
    return [f"{plus} " * (text[0] == "+") + place.numbers.digits(text) for text in found[0].split(" ")]


def fraction(place: Place) -> list[str] | None:
    found = place.match(r"(?:(\d{1,3})(?: (?=\d/)| ?(?=[¼-¾⅐-⅞])))?(?:(\d{1,2})[/⁄](\d{1,3})|([¼-¾⅐-⅞]))")
    if not found:
        return None
    written = unicodedata.normalize("NFKC", found[4]).split("⁄") if found[4] else found.group(2, 3)
    top, bottom = map(int, written)
    if not 0 < top < bottom or written[0][0] == "0" or written[1][0] == "0" or (bottom > 10 and bottom % 4):
        return None
    said = place.numbers.fraction(top, bottom)
    if found[1]:
        said = place.data["fractions"].get(f"+{top}/{bottom}", said)
        said = f"{place.numbers.whole(found[1])} {place.phrases['and']} {said}"
    return over(found, said)


def power(place: Place) -> list[str] | None:
    found = re.fullmatch(
        rf"(?:({_NUMBER})[×x·*])?({_NUMBER}|[^\W\d⁰¹²³⁴-⁹]{{1,3}})(?:\^([-−]?\d{{1,3}})|(⁻?[⁰¹²³⁴-⁹]{{1,3}}))",
        place.text,
    )
    if not found or found[2] + (found[4] or "") in place.data["units"]:
        return None
    numbers, exponent = place.numbers, int((found[3] or found[4]).translate(_SUPERSCRIPTS).replace("−", "-"))
    factor, base = (
        numbers.figure(own) if text and (own := numbers.read(text)) else text for text in found.group(1, 2)
    )
    said = f"{place.data['signs']['-']} " * (exponent < 0) + numbers.say(abs(exponent))
    phrase = place.phrases.get(f"power_{exponent}") or place.phrases["power"].format(said)
    return [" ".join(filter(None, [factor, factor and place.data["symbols"]["×"], base, phrase]))]


def ordinal(place: Place) -> list[str] | None:
    for ending, feminine in (
        (place.data["ordinal_ending"], False),
        (place.data["feminine"].get("ending"), True),
    ):
        if ending and (found := re.fullmatch(rf"(\d{{1,9}})(?:{ending})(s?)(?:-(\D+))?", fold(place.text))):
            said = place.numbers.say(int(found[1]), "ordinal", feminine)
            return [f"{said}{found[2]} {found[3] or ''}".strip()]
    return None


def code(place: Place) -> list[str] | None:
    """Whatever else holds a digit."""
    if not any(map(str.isdecimal, place.text)):
        return None
    symbols, text = place.data["symbols"], re.sub(r"(?<=\d)x(?=\d)", "×", place.text.rstrip("."))
    text = re.sub(r"^#(?=\d)", f"{place.phrases['number']} ", text)
    text = re.sub(r"(?<=\d),(?=\d)", f" {place.phrases['comma']} ", text)
    return [place.numbers.every_digit("".join(f" {symbols[c]} " if c in symbols else c for c in text))]
