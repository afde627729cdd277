"""An input: a file, standard input, or text that is already here."""

import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import AnyStr

from eclipse_ssml.decoding import decode, well_formed
from eclipse_ssml.errors import EclipseError

PIECE = 1 << 14
LINE = "the text"
"""The name for one line of input, or one request. Such a source may be empty without a warning."""
MAX_MARKUP = 50_000_000
_PROLOGUE = r"\s*+(?:<[?!][^<>]*+>\s*+)*+"
_SSML = re.compile(rf"{_PROLOGUE}<speak(?![\w-])")
_MAY_BECOME_SSML = re.compile(rf"{_PROLOGUE}(?:<[?!][^<>]*|<[speak]{{0,5}})?")
_DECLARED_ENCODING = re.compile(
    rb"""<(?:\?xml|meta)[^<>]{0,200}?(?:encoding|charset)=["']?(?!utf|us-|iso-8859-1\b)([\w-]+)""", re.I
)


@dataclass(frozen=True)
class Source:
    name: str
    """A path, or `-` for standard input. With `data` or `texts` it only names the input in messages, if at all."""
    format: str | None
    """With None, it is SSML, or a file is a TextGrid, if it starts like one. Otherwise it is plain text."""
    data: bytes | None = None
    encoding: str | None = None
    texts: Iterable[str] | None = None
    """Text that needs no decoding: a string, an open file or any pieces."""
    notes: bool = False
    """Whether footnotes and endnotes are read, at the end of their chapter."""

    @classmethod
    def of_text(cls, text: str, format: str | None = "text") -> "Source":
        return cls(LINE, format, well_formed(text).encode(), "utf-8")

    @property
    def label(self) -> str:
        return "standard input" if self.name == "-" else self.name

    @property
    def is_live(self) -> bool:
        """Whether the input may still be arriving: a pipe, or pieces of text that another part of the program makes."""
        if self.texts is None:
            return self.data is None and (self.name == "-" or not Path(self.name).is_file())
        return not isinstance(self.texts, str) and not getattr(self.texts, "seekable", bool)()

    def check(self) -> None:
        """Refuses a file that is not there, before any other is read."""
        if self.data is None and self.texts is None and self.name != "-":
            if Path(self.name).is_dir():
                raise EclipseError(f"{self.name}: is a folder; `eclipse-ssml batch` takes folders")
            Path(self.name).stat()

    def settled(self) -> "Source":
        """The same source with its format known. Read only the result, since a pipe gives its start only once."""
        if self.format:
            return self
        start, rest = "", self.text_pieces()
        while len(start) < PIECE and _MAY_BECOME_SSML.fullmatch(start) and (piece := next(rest, None)):
            start += piece
        is_file = self.data is None and self.texts is None
        format = "ssml" if is_ssml(start) else "textgrid" if is_file and is_textgrid(start) else "text"
        if isinstance(self.texts, str) or (self.texts is None and not self.is_live):
            return replace(self, format=format)
        return replace(self, format=format, texts=chain([start], rest))

    def byte_pieces(self) -> Iterable[bytes]:
        if self.texts is not None:
            raise EclipseError(f"text cannot be read as {self.format!r}, which is a kind of file")
        return file_pieces(self.name) if self.data is None else [self.data]

    def text_pieces(self) -> Iterator[str]:
        """The text as it arrives, without a byte-order mark."""
        return decode(self.byte_pieces(), self.encoding) if self.texts is None else _text_pieces(self.texts)

    def all_bytes(self, limit: int = MAX_MARKUP) -> bytes:
        return join_within_limit(self.byte_pieces(), b"", limit)

    def all_text(self, limit: int = MAX_MARKUP) -> str:
        return join_within_limit(self.text_pieces(), "", limit)

    def all_markup(self) -> str:
        """The text of XML or HTML, which may name its own encoding."""
        if self.texts is not None:
            return self.all_text()
        data = self.all_bytes()
        declared = _DECLARED_ENCODING.search(data, 0, 2_048)
        return "".join(decode([data], self.encoding, declared[1].decode() if declared else None))


def is_ssml(text: str) -> bool:
    return bool(_SSML.match(text))


def is_textgrid(text: str) -> bool:
    return text.lstrip().startswith(('File type = "', '"Praat chronological'))


def file_pieces(name: str | Path) -> Iterator[bytes]:
    """The bytes of a file, or of standard input for `-`, as they arrive."""
    with nullcontext(sys.stdin.buffer) if name == "-" else Path(name).open("rb") as file:
        while piece := file.read1(PIECE):  # type: ignore[union-attr]
            yield piece


def join_within_limit(pieces: Iterable[AnyStr], empty: AnyStr, limit: int) -> AnyStr:
    """All of an input that cannot be read in pieces."""
    held, size = [], 0
    for piece in pieces:
        held.append(piece)
        size += len(piece)
        if size > limit:
            raise EclipseError(f"the input is larger than the limit of {limit // 10**6} MB for its format")
    return empty.join(held)


def _text_pieces(lines: Iterable[str]) -> Iterator[str]:
    """A file on disk is read in large pieces, for speed; anything else as it comes."""
    if isinstance(lines, str):
        pieces: Iterable[str] = (lines[start : start + PIECE] for start in range(0, len(lines), PIECE))
    elif getattr(lines, "seekable", bool)():
        pieces = iter(partial(lines.read, PIECE), lines.read(0))  # type: ignore[attr-defined]
    else:
        pieces = lines
    for number, piece in enumerate(pieces):
        if not isinstance(piece, str):
            raise EclipseError("text was expected, not bytes; open the file in text mode")
        yield well_formed(piece if number else piece.removeprefix("\ufeff"))
