"""PDF with a text layer, without its running heads and page numbers. Offsets count in the text that is left."""

import io
import logging
import re
import statistics
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from html import escape

from eclipse_ssml.errors import EclipseError, require

from . import Reading
from .epub_package import MAX_PACKED
from .html import reading_of
from .source import Source

_MARGIN = 0.13
_PAGE_NUMBER = re.compile(r"\W*(?:(?:\w+\.? )?\d+(?: ?(?:/|\w{2,3}) ?\d+)?|[ivxlc]+)\W*")
_FINISHED = re.compile(r"""[.!?:…]["'”’»)]*$""")
_HEADING_SIZE = 1.15


@dataclass
class _Line:
    text: str
    size: float
    page: int
    is_in_margin: bool
    starts_block: bool
    is_indented: bool

    @property
    def pattern(self) -> str:
        return re.sub(r"\d+", "0", self.text)


def open_pdf(source: Source) -> Reading:
    require("pdfminer", "documents")
    data = source.all_bytes(MAX_PACKED)
    try:
        lines = list(_lines(data))
    except Exception as error:  # Its errors have no common base.
        is_locked = "Password" in type(error).__name__ or "Encrypt" in type(error).__name__
        cause = (
            "it is locked with a password" if is_locked else "the file is cut off, damaged or of another kind"
        )
        raise EclipseError(f"not a readable PDF: {cause}") from error
    if not lines:
        raise EclipseError("the PDF has no text layer; add one with a program for OCR, such as ocrmypdf")
    usual = statistics.median(line.size for line in lines for _ in range(len(line.text) // 10 + 1))
    return reading_of("".join(_as_html(_body(lines, usual), usual)), notes=False)


def _lines(data: bytes) -> Iterator[_Line]:
    from pdfminer.high_level import extract_pages
    from pdfminer.layout import LTChar, LTTextBox

    logging.getLogger("pdfminer").setLevel(logging.ERROR)
    for number, page in enumerate(extract_pages(io.BytesIO(data))):
        boxes = [box for box in page if isinstance(box, LTTextBox)]
        rows = [line.y0 for box in boxes for line in box if line.get_text().strip()]
        for box in boxes:
            for place, line in enumerate(line for line in box if line.get_text().strip()):
                size = statistics.median(
                    character.size for character in line if isinstance(character, LTChar)
                )
                is_outermost = min(line.y0 - min(rows), max(rows) - line.y0) < size
                is_near_edge = not _MARGIN < (line.y0 + line.y1) / 2 / page.height < 1 - _MARGIN
                is_in_margin = is_outermost and (is_near_edge or len(box) == 1)
                text = " ".join(line.get_text().split())
                yield _Line(text, size, number, is_in_margin, place == 0, line.x0 > box.x0 + size / 2)


def _body(lines: list[_Line], usual: float) -> list[_Line]:
    """The lines without running heads: those come back in the margin of other pages, with only other numbers."""
    small = [line for line in lines if line.is_in_margin and line.size < _HEADING_SIZE * usual]
    pages = Counter(pattern for pattern, _ in {(line.pattern, line.page) for line in small})
    furniture = {id(line) for line in small if pages[line.pattern] > 1 or _PAGE_NUMBER.fullmatch(line.text)}
    return [line for line in lines if id(line) not in furniture]


def _as_html(lines: list[_Line], usual: float) -> Iterator[str]:
    """A paragraph runs on into the next column or page if its sentence does."""
    for before, line in zip([None, *lines], lines, strict=False):
        is_heading = line.size >= _HEADING_SIZE * usual
        if before is None or abs(before.size - line.size) > 0.1 * usual:
            is_new = True
        else:
            is_finished = bool(_FINISHED.search(before.text))
            stands_apart = line.starts_block and line.page == before.page and not line.text[0].islower()
            is_new = stands_apart or (is_finished and (line.starts_block or line.is_indented))
        if is_new:
            yield "</h2><h2>" if is_heading else "</h2><p>"
        yield escape(line.text) + "\n"
