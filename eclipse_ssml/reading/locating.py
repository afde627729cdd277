"""Finds where a text stands in its source. The parsers that build trees as browsers do keep no offsets."""

import re
from collections.abc import Iterator
from html import unescape

from eclipse_ssml.text.mapped import MappedText

_ENTITY = r"&(?:#\d{1,8}|#[xX][0-9a-fA-F]{1,8}|\w{2,32});?"
_TAG = r"""<[a-zA-Z/!?](?:[^<>"']++|"[^"<]*+"|'[^'<]*+'|["'])*+>"""
_SKIPPED = rf"<!--(?:.*?-->|.*)|<!\[CDATA\[|\]\]>|{_TAG}"
HTML = re.compile(rf"(?P<skipped>{_SKIPPED})|{_ENTITY}|\r\n?", re.S)
_CODE = r"(?m:^ {0,12}```[^`\n]*+\n(?s:.*?)(?:^ *```|\Z))|(?<!`)`[^`\n\u2060]{1,200}+`"
MARKDOWN = re.compile(
    rf"(?P<code>{_CODE})|"
    rf"(?P<skipped>(?<=\])\([^()\s]*+\)|(?!<\w+:|<[\w.]+@){_TAG}|\u2060+)|{_ENTITY}|\\[!-/:-@\[-`{{-~]|\r\n?"
)
_ITEM_NUMBER = re.compile(r"(?<![^\s>])\d{1,9}[.)](?!\S)")
_REACH = 2_000
_RUN = re.compile(r"\s+|\S+")


class Locator:
    """`markup` matches what is skipped in the source, and what stands for other characters."""

    def __init__(self, source: str, markup: re.Pattern[str]) -> None:
        self._plain, self._cursor = MappedText(), 0
        self._has_item_numbers, done = markup is MARKDOWN, 0
        for match in markup.finditer(source):
            self._plain.add(source[done : match.start()], done)
            if match.lastgroup == "code":  # Nothing in it is markup.
                self._plain.add(match[0], match.start())
            elif not match["skipped"]:
                meant = "\n" if match[0][0] == "\r" else unescape(match[0].removeprefix("\\"))
                self._plain.add(meant, match.start(), len(match[0]))
            done = match.end()
        self._plain.add(source[done:], done)
        self._text = self._plain.text

    @property
    def offset(self) -> int:
        """Where the last text that was found ends."""
        return self._plain.source_of(self._cursor - 1)[1] if self._cursor else 0

    def find(self, text: str) -> Iterator[tuple[str, int, int]]:
        """The next text in pieces, each with its offset and its length in the source."""
        if self._text.startswith(text, self._cursor):
            start, self._cursor = self._cursor, self._cursor + len(text)
            yield from self._plain.pieces(start, self._cursor)
            return
        for run in _RUN.findall(text):
            start = (
                -1 if run.isspace() else self._text.find(run, self._cursor, self._cursor + _REACH + len(run))
            )
            if start < 0:
                yield run, self.offset, 0
            else:
                self._cursor = start + len(run)
                yield from self._plain.pieces(start, self._cursor)

    def skip(self, text: str) -> tuple[int, int]:
        """Gives the text's offset and its length in the source."""
        pieces = list(self.find(text))
        start = next((offset for piece, offset, length in pieces if length and piece.strip()), self.offset)
        return start, max(0, self.offset - start)

    def item_number(self) -> tuple[int, int] | None:
        """Passes the number that was typed before a list's next item, and gives its offset and length."""
        if not self._has_item_numbers:
            return None
        found = _ITEM_NUMBER.search(self._text, self._cursor, self._cursor + _REACH)
        if not found:
            return None
        self._cursor = found.end()
        return self._plain.source_of(found.start())[0], len(found[0]) - 1
