"""A language's spoken.toml and units.toml, as one region has them."""

import re
from functools import cache, cached_property, lru_cache
from typing import Any

from eclipse_ssml.languages import get_language


class Table(dict[str, Any]):
    @cached_property
    def beginnings(self) -> frozenset[str]:
        """Of its keys, so that a search can stop early."""
        return frozenset(key[:end] for key in self for end in range(1, len(key) + 1))


def _with_tables(data: dict[str, Any]) -> dict[str, Any]:
    return {name: Table(own) if isinstance(own, dict) else own for name, own in data.items()}


class Tables:
    def __init__(self, code: str, tag: str) -> None:
        self.language = get_language(code)
        data = self.language.data("spoken")
        regional = data.get("regions", {}).get(tag.partition("-")[2].upper(), {})
        regional = {
            name: data[name] | own if isinstance(own, dict) else own for name, own in regional.items()
        }
        self.data = _with_tables(data | regional)
        self.phrases: dict[str, str] = self.data["words"]
        self.lists = {name: frozenset(words.split()) for name, words in self.data["lists"].items()}
        self.month_first = tag in self.data["month_first"]
        self.month_names: list[str] = self.data["lists"]["months"].split()

    @cached_property
    def measures(self) -> dict[str, Table]:
        """Only text with a number or a sign needs them."""
        return _with_tables(self.language.data("units"))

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
        """Those that look like ordinary words, and may be abbreviations or announce a numeral."""
        names = (*self.data["before_names"], *self.data["after_names"], *self.data["before_numbers"])
        short_months = self.months.keys() - map(str.lower, self.month_names)
        listed = self.lists["short_currencies"] | self.lists["headings"]
        return listed.union(names, short_months, self.data["weekdays"])

    def name(self, entry: str, is_plural: bool) -> str:
        """One of the two forms in an entry such as "metre(s)" or "foot|feet"."""
        name = entry.split("|")[-is_plural]
        if "(" in name:
            name = re.sub(r"\((\w+)\)", r"\1" if is_plural else "", name)
        for usual, regional in self.data["respelled"]:
            name = name.replace(usual, regional)
        return name


tables_of = lru_cache(32)(Tables)


@cache
def sign_names(code: str) -> tuple[str, ...]:
    """What an asterisk or a slash between two numbers can be called, in any region."""
    names = []
    for region in ("", *get_language(code).data("spoken").get("regions", ())):
        tables = tables_of(code, f"{code}-{region}")
        names += [tables.data["symbols"][sign] for sign in "×÷^"] + [tables.data["in_addresses"]["/"]]
        names += [tables.phrases[name] for name in ("over", "out_of", "per")]
    return tuple(f"{name} " for name in names)
