"""A language's spoken.toml and units.toml, as one region has them."""

import re
from functools import cached_property, lru_cache
from typing import Any

from eclipse_ssml.languages import get_language


class Tables:
    def __init__(self, code: str, tag: str) -> None:
        self.language = get_language(code)
        data = self.language.data("spoken")
        regional = data.get("regions", {}).get(tag.partition("-")[2].upper(), {})
        self.data: dict[str, Any] = data | {
            name: data[name] | own if isinstance(own, dict) else own for name, own in regional.items()
        }
        self.phrases: dict[str, str] = self.data["words"]
        self.lists = {name: frozenset(words.split()) for name, words in self.data["lists"].items()}
        self.month_first = tag in self.data["month_first"]
        self.month_names: list[str] = self.data["lists"]["months"].split()

    @cached_property
    def measures(self) -> dict[str, dict[str, str]]:
        """Only text with a number or a sign needs them."""
        return self.language.data("units")

    @cached_property
    def months(self) -> dict[str, str]:
        """Each month's name, under its full and its short forms in small letters."""
        short = self.data["lists"]["short_months"].split()
        return {
            form: name
            for name, forms in zip(self.month_names, short, strict=True)
            for form in (name.lower(), *forms.split("|"))
        }

    @cached_property
    def short_words(self) -> frozenset[str]:
        """Those that look like ordinary words, and may be abbreviations."""
        names = (*self.data["before_names"], *self.data["after_names"], *self.data["before_numbers"])
        short_months = self.months.keys() - map(str.lower, self.month_names)
        return frozenset((*names, *short_months, *self.data["weekdays"], *self.lists["short_currencies"]))

    def name(self, entry: str, is_plural: bool) -> str:
        """One of the two forms in an entry such as "metre(s)" or "foot|feet"."""
        name = re.sub(r"\((\w+)\)", r"\1" if is_plural else "", entry.split("|")[-is_plural])
        for usual, regional in self.data["respelled"]:
            name = name.replace(usual, regional)
        return name


tables_of = lru_cache(32)(Tables)
