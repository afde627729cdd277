"""Bytes to text, in pieces, with the same result wherever the pieces are cut."""

import codecs
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

from eclipse_ssml.errors import EclipseError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAVE_AS = "save it as .docx or as plain text"
_ADVICE = {
    b"%PDF-": "it is a PDF: use --from pdf",
    b"PK\x03\x04": "it is a ZIP archive: use --from epub, docx or odt if it is one of those, or else unpack it",
    b"\x89PNG": "it is a picture: run a program for OCR on it",
    b"\xff\xd8\xff": "it is a picture: run a program for OCR on it",
    b"\x1f\x8b": "it is compressed: unpack it with gunzip",
    b"\xd0\xcf\x11\xe0": f"it is an old Office document: {_SAVE_AS}",
    b"{\\rtf": f"it is RTF: {_SAVE_AS}",
    b"\x7fELF": "it is a program",
}
_DECLARED = re.compile(rb"""<(?:\?xml|meta)[^<>]{0,200}?(?:encoding|charset)=["']?([\w-]+)""", re.I)
# What Mac and DOS accents look like when read as Windows-1252.
_IMPLAUSIBLE = re.compile(r"[a-z][ƒˆ‰ŠŽ‡†‹]|[a-z]‚[a-z]")
_NOT_TEXT = "this is a binary file, not text; convert it to EPUB, .docx, PDF or plain text"
_SETTLE = "name the right one with --encoding"


def decode(pieces: Iterable[bytes], encoding: str | None = None) -> Iterator[str]:
    """Text without its byte-order mark. Unless named, the encoding is UTF-8, UTF-16 or Windows-1252."""
    stream = iter(pieces)
    head = b""
    while len(head) < 8 and not head.endswith(b"\n") and (piece := next(stream, None)) is not None:
        head += piece
    for signature, advice in _ADVICE.items():
        if head.startswith(signature):
            raise EclipseError(f"this is a binary file, not text; {advice}")
    started = False
    for text in _decode(chain([head], stream), encoding or _sniff(head)):
        if text and not started:
            text, started = text.removeprefix("\ufeff"), True
        if text:
            yield text


def read_text(path: Path, encoding: str | None = None) -> str:
    return "".join(decode([path.read_bytes()], encoding))


def declared_encoding(data: bytes) -> str | None:
    """The legacy encoding that XML or HTML names, if the bytes are not Unicode anyway."""
    declared = _DECLARED.search(data[:2048])
    if not declared or data.decode("utf-8", "ignore").encode() == data:
        return None
    name = declared[1].decode().lower()
    return None if name.startswith("utf") or name in ("iso-8859-1", "us-ascii") else name


def _sniff(head: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0:8:2], head[1:8:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros and zeros.count(0) * 2 >= len(zeros) and all(byte >= 9 for byte in letters):
            return encoding
    return None


def _decoder(encoding: str) -> codecs.IncrementalDecoder:
    try:
        "".encode(encoding)  # Refuses codecs such as base64, which are no text encodings.
        return codecs.getincrementaldecoder(encoding)()
    except LookupError:
        raise EclipseError(f"unknown encoding {encoding!r}") from None


def _decode(pieces: Iterable[bytes], known: str | None) -> Iterator[str]:
    encoding = known or "utf-8"
    decoder = _decoder(encoding)
    line, only_ascii = 1, True
    for piece in chain(pieces, [None]):
        data, final = piece or b"", piece is None
        while True:
            try:
                text = decoder.decode(data, final)
                break
            except UnicodeDecodeError as error:
                data, sound = bytes(error.object), error.object[: error.start]
                if not known and b"\0" in data:
                    raise EclipseError(_NOT_TEXT) from None
                if known or encoding != "utf-8" or not (only_ascii and sound.isascii()):
                    line += sound.count(b"\n")
                    raise EclipseError(
                        f"line {line}: binary, or not in the encoding {encoding}; {_SETTLE}"
                    ) from None
                encoding = "cp1252"
                decoder = _decoder(encoding)
            except UnicodeError as error:
                raise EclipseError(f"not in the encoding {encoding} ({error}); {_SETTLE}") from None
        if "\0" in text:
            raise EclipseError(_NOT_TEXT)
        if not known and encoding == "cp1252" and (odd := _IMPLAUSIBLE.search(text)):
            line += text.count("\n", 0, odd.start())
            raise EclipseError(f"line {line}: the encoding is neither UTF-8 nor Windows-1252; {_SETTLE}")
        line += text.count("\n")
        only_ascii = only_ascii and text.isascii()
        yield text
