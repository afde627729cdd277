"""PDF with a text layer, without its running heads and page numbers. Offsets count in the text that is left."""

import re
import statistics
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from eclipse_ssml.errors import EclipseError, require

from . import Reading
from .about import about
from .epub_package import MAX_PACKED
from .html import reading_of
from .pdf_layout import Line, lines_of
from .source import Source
from .typeset import RAISED, Run, as_html, refuse_over, takes_a_power

MAX_LINES = 500_000
# These are shares of the page's height.
_EDGE, _MARGIN, _WIDE_MARGIN = 0.07, 0.13, 0.25
_PAGE_NUMBER = re.compile(
    r"\W*(?:(?i:p(?:age|[aá]g(?:ina)?)?|blz)\.? )?(\d{1,4})(?: ?(?:/|\w{2,3}) ?\d+)?\W*"
)
_ROMAN_PAGE = re.compile(r"\W*(?=[ivxl])(?:xl|l?x{0,3})(?:ix|iv|v?i{0,3})\W*")
_NUMBER = re.compile(r"\d{1,9}")
_FINISHED = re.compile(r"""[.!?:…]["'”’»)]*$""")
_NOTE_MARK = re.compile(r"\d{1,3}|[*†‡§]+|[ivx]+")
_ITEM = re.compile(r"(?:\(?(?:(\d{1,3})|[a-z])\)|(\d{1,3})\.|[•◦▪\uf0b7])(?: |(?=[A-Z][a-z]))")
_NO_TITLE = re.compile(r"|untitled|Microsoft Word - .*|.*\.(?:docx?|odt|rtf|txt|dvi|tex|indd|qxd|pdf)", re.I)
"""What programs fill in when the author gives none."""
_HEADING_SIZE = 1.15
_SHORT = 25


def open_pdf(source: Source) -> Reading:
    require("pdfminer", "documents")
    lines, fields = _contents(source.all_bytes(MAX_PACKED))
    if not lines:
        raise EclipseError("the PDF has no text layer; add one with a program for OCR, such as ocrmypdf")
    usual = statistics.median(line.size for line in lines for _ in range(len(line.text) // 10 + 1))
    furniture = _furniture(lines, usual)
    body = [line for line in lines if line not in furniture]
    notes = {note for _, page in groupby(body, lambda line: line.page) for note in _take_notes(list(page))}
    title = fields.get("Title", "")
    return replace(
        reading_of("".join(_as_html(body, notes, usual)), source.notes),
        title=None if _NO_TITLE.fullmatch(title) else title,
        author=fields.get("Author") or None,
        proofing_language=fields.get("Lang", ""),
        about=about([fields.get("Author")], fields.get("CreationDate"), fields.get("Subject")),
    )


def _contents(data: bytes) -> tuple[list[Line], dict[str, str]]:
    from .pdf_file import fields_of, pages_of

    lines: list[Line] = []
    try:
        for number, (glyphs, height) in enumerate(pages_of(data), 1):
            lines += lines_of(glyphs, number, height)
            refuse_over(len(lines), MAX_LINES, "lines")
        return lines, fields_of(data)
    except EclipseError:
        raise
    except Exception as error:  # Its errors have no common base.
        is_locked = "Password" in type(error).__name__ or "Encrypt" in type(error).__name__
        cause = (
            "it is locked with a password" if is_locked else "the file is cut off, damaged or of another kind"
        )
        raise EclipseError(f"not a readable PDF: {cause}") from error


def _furniture(lines: list[Line], usual: float) -> set[Line]:
    """Running heads and page numbers: they stand apart in the margin, at a height where pages have no body."""
    small = [line for line in lines if line.margin < _WIDE_MARGIN and line.size < _HEADING_SIZE * usual]
    pages = defaultdict(set)
    for line in small:
        for pattern in _patterns(line):
            pages[pattern].add(line.page)
    found = set()
    for line in small:
        comes_back = any(len(pages[pattern]) > 1 for pattern in _patterns(line))
        if number := _PAGE_NUMBER.fullmatch(line.text):
            is_found = comes_back or line.margin < (_MARGIN if int(number[1]) == line.page else _EDGE)
        elif _ROMAN_PAGE.fullmatch(line.text):
            is_found = line.margin < _MARGIN
        else:
            may_be_body = _FINISHED.search(line.text) and line.size > 0.95 * usual
            is_found = comes_back and line.margin < (_EDGE if may_be_body else _MARGIN)
        if is_found:
            found.add(line)
    all_at, found_at = (Counter(round(line.baseline) for line in own) for own in (lines, found))
    return {line for line in found if 4 * found_at[round(line.baseline)] >= all_at[round(line.baseline)]}


def _patterns(line: Line) -> Iterator[tuple[int, str]]:
    """What a line has in common with its like on other pages: its text, but for one number that counts them."""
    height, text = round(line.baseline / line.size), line.text[:200]
    if not _PAGE_NUMBER.fullmatch(text):
        yield height, text
    for number in _NUMBER.finditer(text):
        yield height, f"{text[: number.start()]}<{int(number[0]) - line.page}>{text[number.end() :]}"


def _take_notes(page: list[Line]) -> list[Line]:
    """The lines of a page's footnotes: smaller ones, which open with a mark that is raised above them.

    The marks are taken out of the text, so that none is read as a power.
    """
    marks: dict[str, tuple[Line, int]] = {}
    notes: list[Line] = []
    for before, line in zip([None, *page], page, strict=False):
        opening = _NOTE_MARK.match(line.runs[0].text.strip())
        marked, place = marks.get(opening[0] if opening else "", (line, 0))
        is_small = line.size < 0.95 * marked.size or line.runs[0].position == RAISED
        if opening and is_small and line.baseline < marked.baseline and _is_at_foot(line, marked, page):
            del marks[opening[0]]
            marked.runs[place] = Run(" " * marked.runs[place].text.endswith(" "))
            line.runs[0], line.starts_block = (
                Run(line.runs[0].text.lstrip()[opening.end() :].lstrip(".)")),
                True,
            )
            notes.append(line)
        elif notes and before is notes[-1] and abs(line.size - before.size) < 0.1 and not line.starts_block:
            notes.append(line)
        else:
            for place, run in enumerate(line.runs[1:], 1):
                mark = run.text.strip()
                if run.position == RAISED and not (
                    mark in marks and takes_a_power(line.runs[place - 1].text)
                ):
                    marks[mark] = line, place
    return notes


def _is_at_foot(line: Line, marked: Line, page: list[Line]) -> bool:
    """Whether no body text follows under it. Only a page's last lines are tried."""
    last = page[-100:]
    larger = (other for other in last if other.size > 1.02 * line.size and other.size >= marked.size)
    return line in last and not any(line.is_over(other) for other in larger)


def _as_html(lines: list[Line], notes: set[Line], usual: float) -> Iterator[str]:
    """A paragraph runs on into the next column or page if its sentence does. Notes wait for its end."""
    paragraphs: list[tuple[str, list[Run]]] = []
    last: dict[bool, tuple[Line, list[Run]]] = {}
    for line in lines:
        is_note = line in notes
        before, runs = last.get(is_note, (None, []))
        if before is None or (line.starts_block if is_note else _starts_paragraph(before, line, usual)):
            runs = []
            is_heading = line.size >= _HEADING_SIZE * usual
            paragraphs.append(('aside role="doc-footnote"' if is_note else "h2" if is_heading else "p", runs))
        runs += [*line.runs, Run("\n")]
        last[is_note] = line, runs
    for tag, runs in paragraphs:
        text = re.sub(r" *\n *", "\n", re.sub("  +", " ", as_html(runs))).replace("\u00ad\n", "")
        if tag == "p" and (item := _ITEM.match(text)):
            yield _as_item(item, text[item.end() :])
        else:
            yield f"<{tag}>{text}</{tag.split()[0]}>"


def _as_item(label: re.Match[str], text: str) -> str:
    if number := label[1] or label[2]:
        return f'<ol start="{number}"><li>{text}</li></ol>'
    if (letter := label[0].strip("() ")).isalpha():
        return f'<ol type="a" start="{ord(letter) - ord("a") + 1}"><li>{text}</li></ol>'
    return f"<ul><li>{text}</li></ul>"


def _starts_paragraph(before: Line, line: Line, usual: float) -> bool:
    if abs(before.size - line.size) > 0.1 * usual:
        return True
    is_finished = bool(_FINISHED.search("".join(run.text for run in before.runs if not run.position).strip()))
    is_further_on = line.page == before.page and line.baseline < before.baseline + line.size
    is_short = len(before.text) < _SHORT
    if _ITEM.match(line.text) and (
        is_finished or is_short or _ITEM.match(before.text) or line.text[0] in "•◦▪"
    ):
        return True
    if _ITEM.match(before.text) and is_finished and line.left <= before.left:
        return True
    stands_apart = line.starts_block and (is_further_on or is_short) and not line.text[0].islower()
    return stands_apart or (is_finished and (line.starts_block or line.is_indented))
