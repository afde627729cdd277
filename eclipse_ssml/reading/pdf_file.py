"""The glyphs on a PDF's pages. pdfminer has no limits of its own, so its parts are given some here."""

import io
import logging
import math
import re
import zlib
from codecs import BOM_UTF8
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from pdfminer import pdftypes
from pdfminer.ascii85 import ascii85decode, asciihexdecode
from pdfminer.lzw import LZWDecoder
from pdfminer.pdfdevice import PDFTextDevice
from pdfminer.pdfdocument import PDFDocument
from pdfminer.pdffont import PDFUnicodeNotDefined
from pdfminer.pdfinterp import PDFPageInterpreter, PDFResourceManager
from pdfminer.pdfpage import PDFPage
from pdfminer.pdfparser import PDFParser
from pdfminer.utils import decode_text

from .typeset import MAX_CHARACTERS, refuse_over

log = logging.getLogger("eclipse_ssml")

MAX_PAGES = 10_000
MAX_STREAM, MAX_STREAMS = 30_000_000, 200_000_000
MAX_PAGE_CONTENT, MAX_CONTENT = 5_000_000, 100_000_000
MAX_PAGE_CHARACTERS = 100_000
_BYTES_FOR_A_FORM = 500
_STRING = re.compile(rb"\((?:[^()\\]|\\.){1,9999}+\)|<[0-9A-Fa-f]++>")


class Glyph(NamedTuple):
    """Its place is measured along its own line, so that text on its side is like any other."""

    text: str
    left: float
    right: float
    baseline: float
    size: float


def pages_of(data: bytes) -> Iterator[tuple[list[Glyph], float]]:
    """Each page's glyphs in the order in which they are drawn, with its height."""
    logging.getLogger("pdfminer").setLevel(logging.ERROR)
    pages = list(islice(PDFPage.create_pages(PDFDocument(_Parser(data))), MAX_PAGES + 1))
    _refuse_too_much(pages)
    resources = PDFResourceManager()
    device = _Device(resources)
    for page in pages:
        device.glyphs, device.page_content = [], 0
        _Interpreter(resources, device).process_page(page)
        left, bottom, right, top = page.mediabox
        yield device.glyphs, abs(right - left if page.rotate in (90, 270) else top - bottom)
    if device.unknown:
        log.warning(
            "%d signs in the PDF are not read, since their font does not say what they are", device.unknown
        )


def fields_of(data: bytes) -> dict[str, str]:
    """The texts in which a PDF describes itself, such as Title and Lang."""
    document = PDFDocument(_Parser(data))
    fields = {name: value for info in reversed(document.info) for name, value in info.items()}
    values = {
        name: pdftypes.resolve1(own)
        for name, own in (fields | {"Lang": document.catalog.get("Lang")}).items()
    }
    return {
        name: " ".join(
            (own[3:].decode(errors="replace") if own.startswith(BOM_UTF8) else decode_text(own)).split()
        )
        for name, own in values.items()
        if isinstance(own, bytes)
    }


def _refuse_too_much(pages: list[PDFPage]) -> None:
    """Looks through the pages before any is drawn, which takes a hundred times as long."""
    refuse_over(len(pages), MAX_PAGES, "pages")
    contents = [[pdftypes.stream_value(own) for own in page.contents] for page in pages]
    total = characters = 0
    for streams in contents:
        size = sum(map(_size, streams))
        total += size
        _refuse_content(size, total)
    for stream in (stream for streams in contents for stream in streams):
        strings = _STRING.findall(stream.get_data())
        characters += sum((len(own) - 2) // (2 if own[:1] == b"(" else 4) for own in strings)  # At the least.
        refuse_over(characters, MAX_CHARACTERS, "characters")


def _size(stream: Any) -> int:
    return max(len(stream.get_data()), _BYTES_FOR_A_FORM)


def _refuse_content(on_page: int, in_all: int) -> None:
    refuse_over(on_page, MAX_PAGE_CONTENT, "bytes of drawing instructions on one page")
    refuse_over(in_all, MAX_CONTENT, "bytes of drawing instructions")


class _Parser(PDFParser):
    """Makes streams that check their size before they are unpacked."""

    def __init__(self, data: bytes) -> None:
        super().__init__(io.BytesIO(data))
        self.unpacked = 0

    def push(self, *entries: Any) -> None:
        super().push(
            *((at, _Stream(own, self) if isinstance(own, pdftypes.PDFStream) else own) for at, own in entries)
        )


class _Stream(pdftypes.PDFStream):
    def __init__(self, stream: Any, parser: _Parser) -> None:
        super().__init__(stream.attrs, stream.rawdata, stream.decipher)
        self._parser = parser

    def decode(self) -> None:
        data = self.rawdata or b""
        if self.decipher:
            data = self.decipher(self.objid or 0, self.genno or 0, data, self.attrs)
        for name, settings in self.get_filters():
            data = _start_of_unpacked(name, data)
            row = pdftypes.int_value(settings.get("Columns", 1)) if isinstance(settings, dict) else 0
            refuse_over(max(len(data), row), MAX_STREAM, "bytes in one unpacked stream")
        self._parser.unpacked += len(data)
        refuse_over(self._parser.unpacked, MAX_STREAMS, "bytes in unpacked streams")
        super().decode()


def _start_of_unpacked(name: Any, data: bytes) -> bytes:
    """Unpacks just enough to tell whether a stream is over the limit."""
    if name in pdftypes.LITERALS_FLATE_DECODE:
        return _joined(_inflated(data))
    if name in pdftypes.LITERALS_LZW_DECODE:
        return _joined(LZWDecoder(io.BytesIO(data)).run())
    if name in pdftypes.LITERALS_ASCII85_DECODE:
        return ascii85decode(data)
    if name in pdftypes.LITERALS_ASCIIHEX_DECODE:
        return asciihexdecode(data)
    raise ValueError("text and fonts are not packed like images, and we unpack no images")


def _inflated(data: bytes) -> Iterator[bytes]:
    """Stops at any damage, since pdfminer reads a stream whose checksum is wrong."""
    inflater = zlib.decompressobj()
    try:
        for start in range(0, len(data), 1024):
            yield inflater.decompress(data[start : start + 1024])
            if inflater.eof:
                return
    except zlib.error:
        return


def _joined(pieces: Iterator[bytes]) -> bytes:
    data = io.BytesIO()
    for piece in pieces:
        data.write(piece)
        if data.tell() > MAX_STREAM:
            break
    return data.getvalue()


class _Device(PDFTextDevice):
    def __init__(self, resources: PDFResourceManager) -> None:
        super().__init__(resources)
        self.glyphs: list[Glyph] = []
        self.page_content = self.content = self.characters = self.unknown = 0

    def render_char(
        self, matrix: Any, font: Any, size: float, scaling: float, rise: float, code: int, *_: Any
    ) -> float:
        try:
            text = font.to_unichr(code)
        except PDFUnicodeNotDefined:
            text, self.unknown = " ", self.unknown + 1
        advance = font.char_width(code) * size * scaling
        a, b, c, d, x, y = matrix
        wide, high = math.hypot(a, b) or 1, math.hypot(c, d)
        left, baseline = (x * a + y * b) / wide, (y * a - x * b) / wide + rise * high
        self.glyphs.append(Glyph(text, left, left + advance * wide, baseline, abs(size) * high))
        self.characters += len(text)
        refuse_over(len(self.glyphs), MAX_PAGE_CHARACTERS, "characters on one page")
        refuse_over(self.characters, MAX_CHARACTERS, "characters")
        return advance


class _Interpreter(PDFPageInterpreter):
    device: _Device

    def render_contents(self, resources: Any, streams: Sequence[object], *more: Any, **named: Any) -> None:
        """Draws a page, or a form on it. A form counts each time that it is drawn, and only if it can hold text."""
        held = [pdftypes.stream_value(own) for own in streams]
        if any(b"BT" in own.get_data() or b"Do" in own.get_data() for own in held):
            size = sum(map(_size, held))
            self.device.page_content += size
            self.device.content += size
            _refuse_content(self.device.page_content, self.device.content)
            super().render_contents(resources, streams, *more, **named)
