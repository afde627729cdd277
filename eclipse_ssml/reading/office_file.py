"""What Word and OpenDocument files share: an archive of XML, and paragraphs with automatic numbers."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import Any

from eclipse_ssml.errors import EclipseError

from .epub_package import unpacked
from .typeset import MAX_CHARACTERS, MAX_PARAGRAPHS, Run, as_html, refuse_over
from .xml import parse_xml

MAX_XML = 100_000_000
MAX_NODES = 3_000_000
LEVELS = 10
_NODES_FOR_A_PART = 100
_PARAGRAPH = re.compile(rb"<(?:[\w.-]++:)?[ph][\s/>]")
_ROMAN = {"m": 1000, "cm": 900, "d": 500, "cd": 400, "c": 100, "xc": 90, "l": 50, "xl": 40}
_ROMAN |= {"x": 10, "ix": 9, "v": 5, "iv": 4, "i": 1}


class Archive:
    """Its limits count over all the parts that are read, since a file can name one part many times."""

    def __init__(self, data: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._bytes = self._nodes = self._paragraphs = self._characters = 0

    def __contains__(self, name: str) -> bool:
        return name in self._zip.NameToInfo

    def part(self, name: str) -> Any:
        """The root element, which is empty if there is no such part."""
        if name not in self:
            return parse_xml(b"<none/>")
        entry = self._zip.getinfo(name)
        self._bytes += entry.file_size
        if self._bytes > MAX_XML:
            raise EclipseError(f"its text unpacks to more than the limit of {MAX_XML // 10**6} MB")
        data = unpacked(self._zip, entry)
        self._nodes += _NODES_FOR_A_PART + data.count(b"<") - data.count(b"</") + data.count(b"=")
        refuse_over(self._nodes, MAX_NODES, "XML elements and attributes")
        self._paragraphs += sum(1 for _ in islice(_PARAGRAPH.finditer(data), MAX_PARAGRAPHS + 1))
        refuse_over(self._paragraphs, MAX_PARAGRAPHS, "paragraphs")
        root = parse_xml(data)
        self._characters += root.xpath("string-length(normalize-space())")
        refuse_over(self._characters, MAX_CHARACTERS, "characters")
        return root


def name_of(element: Any) -> str:
    """The name without its namespace. A comment has none."""
    return element.tag.rpartition("}")[2] if isinstance(element.tag, str) else ""


def attributes_of(element: Any) -> dict[str, str]:
    """The attributes without their namespaces. An element that is missing has none."""
    return {} if element is None else {key.rpartition("}")[2]: value for key, value in element.items()}


def whole(text: str | None, default: int) -> int:
    return int(text) if text and re.fullmatch(r"-?\d{1,9}", text) else default


def inherited(styles: dict[str, tuple[str | None, dict[str, str]]]) -> dict[str, dict[str, str]]:
    """Each style's settings, from its parent's name and its own settings. Parents may go round in a circle."""
    done: dict[str, dict[str, str]] = {}
    for first in styles:
        name: str | None = first
        line = {}
        while name in styles and name not in done and name not in line:
            line[name] = styles[name][1]
            name = styles[name][0]
        settings = done.get(name, {}) if name else {}
        for heir, own in reversed(line.items()):
            settings = done[heir] = settings | own
    return done


def numeral(number: int, kind: str) -> str:
    """`kind` is how the first is written: 1, a, A, i or I."""
    if kind in ("a", "A") and 0 < number < 260:
        return chr(ord(kind) + (number - 1) % 26) * ((number - 1) // 26 + 1)
    if kind not in ("i", "I") or not 0 < number < 4000:
        return str(number)
    text = ""
    for letters, value in _ROMAN.items():
        times, number = divmod(number, value)
        text += letters * times
    return text if kind == "i" else text.upper()


@dataclass(frozen=True)
class Label:
    """What stands before an item or a heading, such as "2.1" or "Article 4". A bullet has no text."""

    text: str = ""
    number: int = 0
    kind: str = "1"

    @property
    def is_only_its_number(self) -> bool:
        return self.kind in ("1", "a", "A", "i", "I") and self.text.strip("(). ") == numeral(
            self.number, self.kind
        )


class Body:
    """Collects a document's paragraphs as HTML."""

    def __init__(self) -> None:
        self.runs: list[Run] = []
        self.html: list[str] = []
        self._waiting: list[str] = []
        self._label_characters = 0

    def end_paragraph(self, heading: int = 0, label: Label | None = None) -> None:
        text, opening, closing = as_html(self.runs), "<p>", "</p>"
        shown = as_html([Run(label.text + " ")]) if label and label.text else ""
        self._label_characters += len(shown)
        refuse_over(self._label_characters, MAX_CHARACTERS, "characters")
        if heading > 0:
            opening, closing = f"<h{min(heading, 6)}>{shown}", f"</h{min(heading, 6)}>"
        elif label and label.is_only_its_number:
            opening, closing = f'<ol type="{label.kind}" start="{label.number}"><li>', "</li></ol>"
        elif label:
            opening, closing = f"<ul><li>{shown}", "</li></ul>"
        if text.strip() or (heading > 0 and shown):
            self.html.append(f"{opening}{text}{closing}\n")
        self.html += self._waiting
        self.runs, self._waiting = [], []

    @contextmanager
    def cell(self) -> Iterator[None]:
        self.html.append("<table><tr><td>")
        yield
        self.end_paragraph()
        self.html.append("</td></tr></table>")

    @contextmanager
    def aside(self, is_note: bool = False) -> Iterator[None]:
        """A text box or a note comes after the paragraph that holds it, so that no sentence is cut."""
        outer = self.runs, self.html, self._waiting
        self.runs, self.html, self._waiting = [], [], []
        yield
        self.end_paragraph()
        inner = "".join(self.html)
        self.runs, self.html, self._waiting = outer
        self._waiting.append(f'<aside role="doc-footnote">{inner}</aside>' if is_note else inner)
