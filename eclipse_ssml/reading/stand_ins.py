"""Typed text with what is said in place of its reasoning, code and formulas, and the way back to its offsets."""

import logging
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from eclipse_ssml.document import Word
from eclipse_ssml.languages import Language
from eclipse_ssml.text.asides import Kind, Part, find_parts
from eclipse_ssml.text.formulas import read_formula

log = logging.getLogger("eclipse_ssml")


class _Change(NamedTuple):
    start: int
    end: int
    source_start: int
    source_end: int


def name_of_code(language: Language) -> str:
    return str(language.data("asides").get("names", {}).get("code", "")) + "."


def stand_in(part: Part, language: Language) -> str:
    if part.kind in (Kind.FORMULA, Kind.DISPLAYED_FORMULA):
        return read_formula(part.tex, language)
    if part.kind == Kind.TAG:
        return "\n\n"
    if part.kind in (Kind.FENCE, Kind.CLOSING_FENCE):
        is_named = part.kind == Kind.FENCE and not language.verbatim
        return f"\n\n{name_of_code(language)}\n\n" if is_named else "\n\n"
    if part.kind == Kind.CODE and language.verbatim:
        return part.text.replace("\n", "\u2029")  # Each line is a paragraph.
    return part.text if part.kind == Kind.PROSE or language.verbatim else ""


class StandIns:
    """With `is_markdown`, code is left to Markdown's parser."""

    def __init__(self, language: Language, is_markdown: bool = False) -> None:
        self._language, self._is_markdown = language, is_markdown
        self._changes = [_Change(0, 0, 0, 0)]
        self._length = self._source_length = 0
        self._last = "\n"

    def rewrite(self, pieces: Iterable[str]) -> Iterator[str]:
        kind = Kind.PROSE
        for parts in find_parts(pieces):
            kind = parts[-1].kind if parts else kind
            if text := "".join(map(self._rewritten, parts)):
                yield text
        is_open = kind == Kind.REASONING or (kind == Kind.CODE and not self._is_markdown)
        if is_open and not self._language.verbatim:
            what = "a <think> block" if kind == Kind.REASONING else "a block of code"
            log.warning("%s is never closed, so the text's end is not read; --verbatim reads it", what)

    def _rewritten(self, part: Part) -> str:
        is_kept = self._is_markdown and part.kind in (Kind.FENCE, Kind.CODE, Kind.CLOSING_FENCE)
        text = part.text if is_kept else stand_in(part, self._language)
        if part.kind == Kind.DISPLAYED_FORMULA and self._last in "\r\n" and text[-1:] not in ".,;:":
            text += "."  # It stands on a line of its own.
        start, source_start = self._length, self._source_length
        self._length, self._source_length = start + len(text), source_start + len(part.text)
        self._last = text.rstrip(" \t")[-1:] or self._last
        if part.tex or len(text) != len(part.text):
            if not text and self._changes[-1].start == start:
                source_start = self._changes.pop().source_start
            self._changes.append(_Change(start, self._length, source_start, self._source_length))
        return text

    def restore_offsets(self, words: Iterable[Word]) -> None:
        """A word that stands in for something gets the offsets of all of that."""
        if self._changes[-1].source_end:
            for word in words:
                start = self._source_of(word.start)[0]
                word.start, word.end = (
                    start,
                    self._source_of(word.end - 1)[1] if word.end > word.start else start,
                )

    def _source_of(self, place: int) -> tuple[int, int]:
        change = self._changes[bisect_right(self._changes, place, key=lambda change: change.start) - 1]
        if place < change.end:
            return change.source_start, change.source_end
        start = place - change.end + change.source_end
        return start, start + 1
