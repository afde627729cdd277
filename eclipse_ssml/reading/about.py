"""What a text says of its own publication, for an audiobook's tags."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from html import unescape
from typing import Any

_DATE = re.compile(r"(?<!\d)([12]\d{3})(?:-?(0[1-9]|1[0-2])(?:-?([0-3]\d))?|(?!\d))")
_BLOCK_TAG = re.compile(r"</?(?:p|div|br|li|h\d)\b[^<>]*>", re.I)
_TAG = re.compile(r"</?[A-Za-z][^<>]*>")
_LIST_ITEM = re.compile(r"""\s*(?:"([^"]*)"|'([^']*)'|([^,]+))""")


@dataclass(frozen=True)
class About:
    authors: tuple[str, ...] = ()
    date: str = ""
    """Such as 1860, 1860-05 or 1860-05-14."""
    description: str = ""


def about(authors: Iterable[str | None], date: str | None, description: str | None) -> About:
    """From the fields as files have them: names with semicolons between them, any date, and perhaps HTML."""
    names = (" ".join(name.split()) for field in authors for name in (field or "").split(";"))
    found = _DATE.search(date or "")
    return About(
        tuple(dict.fromkeys(filter(None, names))),
        "-".join(filter(None, found.groups())) if found else "",
        " ".join(lines_of(description or "").split()),
    )


def lines_of(html: str) -> str:
    """The text of a piece of HTML, with each block on a line of its own."""
    return unescape(_TAG.sub("", _BLOCK_TAG.sub("\n", html)))


def about_page(root: Any) -> About:
    """From the <meta> elements of HTML, with the names of Dublin Core too."""
    fields: dict[str, list[str]] = {}
    for meta in root.css("meta[name][content]"):
        name = re.sub(r"^dc(terms)?\.", "", (meta.attributes["name"] or "").lower())
        fields.setdefault(name, []).append(meta.attributes["content"] or "")

    def first(*names: str) -> str | None:
        return next((fields[name][0] for name in names if name in fields), None)

    authors = fields.get("author") or fields.get("creator", [])
    return about(authors, first("issued", "date", "created"), first("description", "abstract"))


def about_front_matter(yaml: str) -> About:
    """From the block that opens a Markdown file. A value there may be a list, or go on over several lines."""
    fields = dict(re.findall(r"^(\w+):(.*(?:\n(?:[ \t].*|- .*|\r?$))*)", yaml, re.M))

    def text(value: str) -> str:
        return re.sub(r"""^[|>][-+]?\s|^(["'])(.*)\1$""", r"\2", value.strip(), flags=re.S)

    authors = (fields.get("author") or fields.get("authors", "")).strip()
    if authors.startswith("["):
        names = ["".join(item) for item in _LIST_ITEM.findall(authors.strip("[]"))]
    else:
        names = list(map(text, re.findall(r"^[ \t]*- +(?:name:)?(.*)", authors, re.M) or [authors]))
    return about(names, fields.get("date"), text(fields.get("description") or fields.get("abstract", "")))
