"""The title and the authors that Project Gutenberg's own header gives a book."""

import re
from dataclasses import replace

from . import Reading
from .about import about, lines_of

_NAME = "Project Gutenberg"
_LONGEST_HEADER, _LONGEST_MARKUP = 5_000, 20_000
_FULL_LINE = 55
"""A title that is this long goes on in the next line. Under a shorter one stands a subtitle."""
_END = re.compile(r"\*\*\* ?START OF")
_FIELD = re.compile(r"^[ \t]*(Title|Author)s?: *(\S.*(?:\n[ \t]+(?![\w ]+:)\S.*)*)", re.M)
_BODY = re.compile("<body", re.I)
_IN_PAGE_TITLE = re.compile(rf"^(?:The )?{_NAME}(?:'s| e-?(?:book|text) of) |(?: \||, a) {_NAME}.*", re.I)


def with_header(reading: Reading, text: str) -> Reading:
    """`text` is the start of the book. Any other text leaves the reading as it is."""
    header = _END.split(text[:_LONGEST_HEADER])[0]
    if _NAME not in header.lstrip().partition("Title:")[0][:500]:
        return reading
    fields = dict(reversed(_FIELD.findall("\n".join(header.splitlines()))))
    title, *below = fields.get("Title", "").split("\n")
    title = " ".join([title, *below] if len(title) >= _FULL_LINE else [title])
    return _named(reading, title, fields.get("Author", "").split("\n"))


def with_page_header(reading: Reading, html: str) -> Reading:
    """A page's own title names Project Gutenberg and the author too."""
    if _NAME not in html:
        return reading
    bare, count = _IN_PAGE_TITLE.subn("", reading.title or "")
    if count:
        title, *authors = re.split(r",? by (?!.* by )", bare.removesuffix("."))
        reading = _named(reading, title, authors)
    start = body.start() if (body := _BODY.search(html)) else html.index(_NAME)
    return with_header(reading, lines_of(html[start : start + _LONGEST_MARKUP]).lstrip())


def _named(reading: Reading, title: str, authors: list[str]) -> Reading:
    """Brackets after a name hold a real name or the years of a life."""
    names = about((name.partition(" (")[0] for name in authors), None, None).authors
    return replace(
        reading,
        title=" ".join(title.split()) or reading.title,
        author="; ".join(names) or reading.author,
        about=replace(reading.about, authors=names or reading.about.authors),
    )
