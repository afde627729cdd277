"""Numbers as words, from num2words and a language's spoken.toml."""

import re
from dataclasses import dataclass
from functools import lru_cache

from .tables import tables_of

MOST_DIGITS = 18
YEARS = range(1100, 2100)
_ROMAN = re.compile(r"M{0,3}(?:CM|CD|D?C{0,3})(?:XC|XL|L?X{0,3})(?:IX|IV|V?I{0,3})")
_ROMAN_VALUES = {"I": 1, "V": 5, "X": 10, "L": 50, "C": 100, "D": 500, "M": 1000}


def roman_value(text: str) -> int:
    """Zero if it is no Roman numeral."""
    if not _ROMAN.fullmatch(text):
        return 0
    values = [_ROMAN_VALUES[letter] for letter in text]
    return sum(
        -own if own < following else own for own, following in zip(values, [*values[1:], 0], strict=False)
    )


@dataclass(frozen=True)
class Figure:
    """A number as it is written, without its group marks."""

    whole: str
    decimals: str = ""
    mark: str = ""
    """The one before its decimals."""
    fraction: tuple[int, int] | None = None

    @property
    def is_singular(self) -> bool:
        return not self.whole if self.fraction else self.whole == "1" and not self.decimals


class Numbers:
    def __init__(self, code: str, tag: str) -> None:
        tables = tables_of(code, tag)
        self.data, self.words = tables.data, tables.phrases
        self.say = lru_cache(4_096)(self._say)

    def _say(self, number: int, kind: str = "cardinal", feminine: bool = False) -> str:
        """`kind` is cardinal, ordinal or year."""
        from num2words import num2words

        text = num2words(number, lang=self.data["library_language"], to=kind).replace(",", "")
        for pattern, replacement in self.data["tidy"] + self.data["feminine"].get(kind, []) * feminine:
            text = re.sub(pattern, replacement, text)
        return " ".join(text.split()) or self.say(number)  # A language may have no ordinal for zero.

    def digits(self, text: str) -> str:
        return " ".join(self.say(int(digit)) for digit in text if digit.isdecimal())

    def whole(self, digits: str, feminine: bool = False) -> str:
        """Digit by digit if it starts with a zero, or is too long to be a quantity."""
        if len(digits) > MOST_DIGITS or (len(digits) > 1 and int(digits[0]) == 0):
            return self.digits(digits)
        if int(digits) in range(*self.data["in_hundreds"]):
            return self.say(int(digits), "year")
        return self.say(int(digits), "cardinal", feminine)

    def year(self, digits: str) -> str:
        if len(digits) == 4 and int(digits) > 1009:
            return self.say(int(digits), "year")
        if len(digits) == 2 and int(digits[0]) == 0 < int(digits):
            return f"{self.words['oh']} {self.say(int(digits))}"
        return self.whole(digits)

    def label(self, digits: str) -> str:
        """The number of a room, a road or a flight, which counts nothing."""
        if len(digits) > 4 or int(digits[0]) == 0:
            return self.digits(digits)
        if len(digits) not in self.data["in_pairs"] or int(digits) % 1000 == 0 or 2000 < int(digits) < 2010:
            return self.whole(digits)
        head = self.whole(digits[:-2])
        return f"{head} {self.year(digits[-2:]) if int(digits[-2:]) else self.words['hundred']}"

    def figure(self, figure: Figure, feminine: bool = False) -> str:
        whole = self.whole(figure.whole, feminine and not figure.decimals) if figure.whole else ""
        if figure.fraction:
            part = self.fraction(*figure.fraction, is_added=bool(whole), feminine=feminine)
            return f"{whole} {self.words['and']} {part}" if whole else part
        if not figure.decimals:
            return whole
        as_one = len(figure.decimals) <= self.data["decimals_as_one_number"]
        decimals = self.whole(figure.decimals) if as_one else self.digits(figure.decimals)
        return f"{whole} {self.words[figure.mark]} {decimals}".strip()

    def read(self, text: str) -> Figure | None:
        """Also as other countries write it, where the language's own marks make no sense of it."""
        if text.isdecimal():
            return Figure(text)
        own, other = self.data["decimal_mark"], ",.".replace(self.data["decimal_mark"], "")
        for decimal, group in ((own, other), (other, own)):
            grouped = rf"[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+|[1-9]\d?(?:,\d\d){{1,3}}(?<![{decimal}]\d\d),\d{{3}}"
            if found := re.fullmatch(rf"({grouped}|\d*)(?:[{decimal}](\d+))?", text):
                return Figure(re.sub(r"\D", "", found[1]), found[2] or "", decimal)
        return None

    def fraction(self, top: int, bottom: int, is_added: bool = False, feminine: bool = False) -> str:
        names, key = self.data["fractions"], f"{top}/{bottom}"
        if (
            special := (feminine and names.get(f"{key} f"))
            or (is_added and names.get(f"+{key}"))
            or names.get(key)
        ):
            return str(special)
        if str(bottom) in names:
            part = names[str(bottom)].split("|")[top != 1]
        elif bottom > 10 and str(bottom).strip("0") != "1" and "large_denominator" in self.words:
            part = self.words["large_denominator"].format(self.say(bottom))
        else:
            part = self.say(bottom, "ordinal").removeprefix(
                f"{self.say(1)} " * (str(bottom).strip("0") == "1")
            )
            part += self.words["fraction_plural"] * (top != 1)
        return f"{self.say(top)} {part}"


numbers_of = lru_cache(32)(Numbers)
