"""Bytes to text, in pieces as they arrive."""

import codecs
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

from .errors import EclipseError

_ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac-roman")
_UTF8 = re.compile(
    rb"[\x01-\x7f]*+(?:[\xc2-\xdf]|[\xe0-\xef][\x80-\xbf]|[\xf0-\xf4][\x80-\xbf]{2})[\x80-\xbf]"
)
_SURROGATE = re.compile("[\ud800-\udfff]")
_SAMPLE = 200_000
_SAVE_AS = "save it as .docx or as plain text"
_OTHER_FORMATS = {
    b"%PDF-": "it is a PDF: use --from pdf",
    b"PK\x03\x04": "it is a ZIP archive: use --from epub, docx or odt if it is one of those, or else unpack it",
    b"\x89PNG": "it is a picture: run a program for OCR on it",
    b"\xff\xd8\xff": "it is a picture: run a program for OCR on it",
    b"\x1f\x8b": "it is compressed: unpack it with gunzip",
    b"\xd0\xcf\x11\xe0": f"it is an old Office document: {_SAVE_AS}",
    b"{\\rtf": f"it is RTF: {_SAVE_AS}",
}
_NOT_TEXT = "this is a binary file, not text"


def decode(
    pieces: Iterable[bytes], encoding: str | None = None, declared: str | None = None
) -> Iterator[str]:
    """Text without its byte-order mark. An encoding that the markup has `declared` counts if it is not UTF-8.

    ASCII is passed on as it comes. The first piece with anything else in it settles the encoding.
    """
    decoder, line, has_started = _decoder(encoding) if encoding else None, 1, False
    stream = filter(None, pieces)
    for piece in chain(stream, [b""]):
        if not has_started and piece.startswith(tuple(_OTHER_FORMATS)):
            advice = next(text for start, text in _OTHER_FORMATS.items() if piece.startswith(start))
            raise EclipseError(f"{_NOT_TEXT}; {advice}")
        if not decoder and (not piece.isascii() or b"\0" in piece):
            while not _is_utf8(piece) and len(piece) < _SAMPLE and not piece.endswith(b"\n"):
                if not (more := next(stream, b"")):
                    break
                piece += more
            encoding = "utf-8" if _is_utf8(piece) else declared or _detected(piece)
            decoder = _decoder(encoding)
        try:
            text = decoder.decode(piece, not piece) if decoder else piece.decode()
        except UnicodeError as error:
            line += error.object.count(b"\n", 0, error.start) if isinstance(error, UnicodeDecodeError) else 0
            raise EclipseError(
                f"line {line}: binary, or not in the encoding {encoding}; name the right one with --encoding"
            ) from None
        if "\0" in text:
            raise EclipseError(_NOT_TEXT)
        line += text.count("\n")
        if text := well_formed(text):  # A codec such as UTF-7 can give lone surrogates.
            yield text if has_started else text.removeprefix("\ufeff")
            has_started = True


def well_formed(text: str) -> str:
    """A lone surrogate, which UTF-8 cannot hold, becomes a word joiner, which is not read. Offsets stay the same."""
    return _SURROGATE.sub("\u2060", text)


def read_text(path: Path, encoding: str | None = None) -> str:
    return "".join(decode([path.read_bytes()], encoding))


def _is_utf8(data: bytes) -> bool:
    """Only the first letter beyond ASCII counts, so a later one in another encoding gives an error, not garble."""
    return bool(_UTF8.match(data))


def _detected(data: bytes) -> str:
    import chardet  # It takes longer to load than a short text takes to read.

    found = chardet.detect(data, max_bytes=len(data), include_encodings=_ENCODINGS)["encoding"]
    if not found:
        raise EclipseError(f"{_NOT_TEXT}; convert it to EPUB, .docx, PDF or plain text")
    return found


def _decoder(encoding: str) -> codecs.IncrementalDecoder:
    try:
        "".encode(encoding)  # Refuses codecs such as base64, which are no text encodings.
        return codecs.getincrementaldecoder(encoding)()
    except LookupError:
        raise EclipseError(f"unknown encoding {encoding!r}") from None
