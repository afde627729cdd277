"""Numbers as words, from num2words and a language's spoken.toml."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from eclipse_ssml.languages import Language

_MOST_DIGITS = 15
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

    @property
    def is_one(self) -> bool:
        return self.whole == "1" and not self.decimals


class Numbers:
    def __init__(self, language: Language) -> None:
        self.data: dict[str, Any] = language.data("spoken")
        self.words: dict[str, Any] = self.data["words"]
        self.say = lru_cache(4_096)(self._say)

    def _say(self, number: int, kind: str = "cardinal", feminine: bool = False) -> str:
        """`kind` is cardinal, ordinal or year."""
        from num2words import num2words

        text = num2words(number, lang=self.data["library_language"], to=kind).replace(",", "")
        for pattern, replacement in self.data["tidy"] + (self.data["feminine"][kind] if feminine else []):
            text = re.sub(pattern, replacement, text)
        return " ".join(text.split())

    def digits(self, text: str) -> str:
        return " ".join(self.say(int(digit)) for digit in text if digit.isdecimal())

    def whole(self, digits: str, feminine: bool = False) -> str:
        """Digit by digit if it starts with a zero, or is too long to be a quantity."""
        if len(digits) > _MOST_DIGITS or (len(digits) > 1 and int(digits[0]) == 0):
            return self.digits(digits)
        if int(digits) in range(*self.data["in_hundreds"]):
            return self.say(int(digits), "year")
        return self.say(int(digits), "cardinal", feminine)

    def figure(self, figure: Figure, feminine: bool = False) -> str:
        if not figure.decimals:
            return self.whole(figure.whole, feminine)
        as_one = len(figure.decimals) <= self.data["decimals_as_one_number"]
        decimals = self.whole(figure.decimals) if as_one else self.digits(figure.decimals)
        return f"{self.whole(figure.whole) if figure.whole else ''} {self.words['point']} {decimals}".strip()

    def read(self, text: str) -> Figure | None:
        """Also as other countries write it, where the language's own marks make no sense of it."""
        own, other = self.data["decimal_mark"], ",.".replace(self.data["decimal_mark"], "")
        for decimal, group in ((own, other), (other, own)):
            pattern = rf"([1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+|\d*)(?:[{decimal}](\d+))?"
            if found := re.fullmatch(pattern, text):
                return Figure(re.sub(r"\D", "", found[1]), found[2] or "")
        return None

    def fraction(self, top: int, bottom: int) -> str:
        if special := self.data["fractions"].get(f"{top}/{bottom}"):
            return str(special)
        part = self.data["fractions"].get(str(bottom)) or self.say(bottom, "ordinal")
        return f"{self.say(top)} {part}{self.words['fraction_plural'] if top != 1 else ''}"

    def is_feminine(self, form: str) -> bool:
        pattern = self.data["feminine"].get("nouns")
        return bool(pattern and re.search(pattern, form))

    def every_digit(self, text: str) -> str:
        """For a code, such as A4 or COVID-19."""
        text = re.sub(r"(?<=\d)\.(?=\d)", f" {self.words['dot']} ", text)
        text = re.sub(r"(?<=\w)[-/:,_](?=\d)|(?<=\d)[-/:,_]", " ", text)
        return " ".join(re.sub(r"\d+", lambda run: f" {self.whole(run[0])} ", text).split())
