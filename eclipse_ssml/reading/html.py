"""HTML to paragraphs. The standard library's parser is used because it reports positions, and lxml does not."""

import re
from dataclasses import dataclass
from html import unescape
from html.parser import HTMLParser

from eclipse_ssml.document import Paragraph, ParagraphKind
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.languages import Language

from . import Reading
from .mapped import MappedText, words_between
from .sentences import to_paragraphs
from .source import Source

MAX_DEPTH = 250
_LONGEST_EMPHASIS = 2  # More words in italics are a title or a quotation, not a stress.


def _tags(names: str) -> frozenset[str]:
    return frozenset(names.split())


_UNCLOSED = _tags("p li dt dd td th tr option")
_BLOCKS = _UNCLOSED | _tags(
    """address article aside blockquote body button caption details div dl fieldset figcaption figure footer form
    h1 h2 h3 h4 h5 h6 header hr legend main nav ol pre section summary table ul"""
)
_SILENT = _tags("script style title template noscript svg iframe object rt rp")
_VOID = _tags("area base br col embed hr img input link meta param source track wbr")
_STRESSED = _tags("em i strong b")
_KINDS = (
    dict.fromkeys(_tags("h1 h2 h3 h4 h5 h6"), ParagraphKind.HEADING)
    | dict.fromkeys(_tags("li dt dd"), ParagraphKind.ITEM)
    | dict.fromkeys(_tags("td th"), ParagraphKind.CELL)
)
_HIDING_STYLE = re.compile(r"display\s*:\s*none|visibility\s*:\s*hidden", re.I)
_ENTITY = re.compile(r"&(?:#\d{1,8}|#[xX][0-9a-fA-F]{1,8}|\w{2,32});?")


def open_html(source: Source) -> Reading:
    text = source.all_markup()
    return Reading(lambda language: [read_html(text, language)])


def read_html(source: str, language: Language) -> list[Paragraph]:
    page = Page(language)
    page.add_html(source, 0)
    return page.finish()


@dataclass
class _Element:
    tag: str
    silent: bool
    text: MappedText
    start: int
    """Where it began in `text`."""


class Page:
    """Collects the spoken text between tags, for HTML and for Markdown."""

    def __init__(self, language: Language) -> None:
        self._language = language
        self._paragraphs: list[Paragraph] = []
        self._text = MappedText()
        self._stressed: list[tuple[int, int]] = []
        self._open: list[_Element] = []
        self._after_break = False

    def add_html(self, source: str, offset: int) -> None:
        parser = _Parser(self, source, offset)
        try:
            parser.feed(source)
            parser.close()
        except AssertionError as error:  # How the parser reports a broken declaration.
            raise EclipseError(f"line {parser.getpos()[0]}: broken HTML: {error}") from None

    def add_text(self, text: str, offset: int, source_length: int | None = None) -> None:
        if not self._silent:
            self._text.add(text, offset, source_length)
            self._after_break = self._after_break and not text.strip()

    def open(self, tag: str, offset: int, hidden: bool = False) -> None:
        if tag in _UNCLOSED and self._open and self._open[-1].tag in _UNCLOSED and self._open[-1].tag != "tr":
            self.close(self._open[-1].tag if tag != "p" else "p")
        if tag == "tr" and self._open and self._open[-1].tag == "tr":
            self.close(tag)
        if tag in _BLOCKS or (tag == "br" and self._after_break):
            self._end_block()
        if tag in ("br", "img"):
            self.add_text("\n", offset)
            self._after_break = tag == "br"
        if tag not in _VOID:
            if len(self._open) >= MAX_DEPTH:
                raise EclipseError(f"the markup is nested deeper than the limit of {MAX_DEPTH}")
            self._open.append(
                _Element(tag, self._silent or hidden or tag in _SILENT, self._text, self._text.length)
            )

    def close(self, tag: str) -> None:
        if tag in _BLOCKS:
            self._end_block()
        for depth, element in reversed(list(enumerate(self._open))):
            if element.tag == tag:
                del self._open[depth:]
                if tag in _STRESSED and element.text is self._text:
                    self._stressed.append((element.start, element.text.length))
                break
        if tag in _BLOCKS:
            self._end_block()

    def finish(self) -> list[Paragraph]:
        self._open.clear()
        self._end_block()
        return self._paragraphs

    @property
    def _silent(self) -> bool:
        return bool(self._open) and self._open[-1].silent

    def _end_block(self) -> None:
        if self._silent:
            return
        words = self._text.words(self._language)
        for start, end in self._stressed:
            stressed = words_between(words, start, end)
            if len(stressed) <= _LONGEST_EMPHASIS:
                content = [w for w in stressed if w.text.lower() not in self._language.function_words]
                for word in content or stressed:
                    word.constrain_accent(True, "emphasis_in_the_text")
        block = next((element.tag for element in reversed(self._open) if element.tag in _KINDS), "")
        for paragraph in to_paragraphs(words, self._language):
            paragraph.kind = _KINDS.get(block, ParagraphKind.TEXT)
            if block in ("h1", "h2"):
                paragraph.section = " ".join(sentence.text for sentence in paragraph.sentences)
            self._paragraphs.append(paragraph)
        self._text.restore_offsets(words)
        self._text, self._stressed = MappedText(), []


class _Parser(HTMLParser):
    def __init__(self, page: Page, source: str, offset: int) -> None:
        super().__init__(convert_charrefs=True)
        self._page, self._source, self._base = page, source, offset
        self._line_starts = [0, *(match.end() for match in re.finditer("\n", source))]

    @property
    def _place(self) -> int:
        line, column = self.getpos()
        return self._line_starts[line - 1] + column

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        named = dict(attrs)
        hidden = (
            "hidden" in named
            or bool(_HIDING_STYLE.search(named.get("style") or ""))
            or named.get("epub:type") in ("pagebreak", "noteref")
        )
        self._page.open(tag, self._base + self._place, hidden)

    def handle_endtag(self, tag: str) -> None:
        self._page.close(tag)

    def handle_data(self, data: str) -> None:
        place = self._place
        if "&" not in data and self._source.startswith(data, place):
            self._page.add_text(data, self._base + place)
            return
        # The parser has resolved the entities; walk the source beside it to keep the offsets.
        done = 0
        while done < len(data):
            entity = _ENTITY.match(self._source, place)
            length = len(entity[0]) if entity else 1
            text = unescape(entity[0]) if entity else data[done]
            self._page.add_text(data[done : done + len(text)], self._base + place, length)
            place, done = place + length, done + len(text)
