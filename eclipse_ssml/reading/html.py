"""HTML to paragraphs: what a browser shows, without note marks, notes and page numbers."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from eclipse_ssml.document import ParagraphKind, Word
from eclipse_ssml.languages import Language
from eclipse_ssml.text.asides import parts_of
from eclipse_ssml.text.formulas import read_formula

from . import Reading
from .about import about_page
from .gutenberg import with_page_header
from .html_asides import is_code, item_labels, tex_of
from .html_tree import alphabet_of, is_note, is_silent, opening_text, parse_html, tags
from .locating import HTML, Locator
from .page import Page, Span
from .source import Source
from .stand_ins import name_of_code

_BLOCKS = tags(
    """p li dt dd td th tr address article aside blockquote body button caption center details dialog dir div dl
    fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 header hgroup hr legend listing main menu nav ol pre
    search section summary table textarea ul xmp text think thinking"""
)
_REASONING = tags("think thinking")
_LITERAL = tags("code kbd samp tt pre")
_STRESSED = tags("em i strong b")
_APART = tags("img input label mi mn mo mtext tspan")
_KINDS = (
    dict.fromkeys(tags("h1 h2 h3 h4 h5 h6"), ParagraphKind.HEADING)
    | dict.fromkeys(tags("li dt dd"), ParagraphKind.ITEM)
    | dict.fromkeys(tags("td th"), ParagraphKind.CELL)
)
_NOTE_MARK = re.compile(r"[\[(]?(?:\d{1,3}(?:[,–-] ?\d{1,3})*|[a-z*†‡]|note \d+)[\])]?")
_TAKES_A_POWER = re.compile(r"(?:(?<![\w.,])(?:\d{1,3}|[kcdmµ]?m|ft|[a-z])|[×·\d]10|\d[kcdm]?m)\Z")
_BEFORE_BLANK_LINE = re.compile(r"(?=\n[ \t]*\n)")
_IN_WORDS = re.compile(r"[^\\^_={}]+")
_SUPERSCRIPTS = str.maketrans("0123456789-−–", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻⁻")


def open_html(source: Source) -> Reading:
    html = source.all_markup()
    return with_page_header(reading_of(html, source.notes), html)


def reading_of(html: str, notes: bool, locator: Locator | None = None) -> Reading:
    """`locator` is for HTML that was made from another source."""
    root = parse_html(html)
    body = root.css_first("body")
    named = [
        element.attributes.get(name) for element in (body, root) if element for name in ("lang", "xml:lang")
    ]
    title, author = root.css_first("head > title"), root.css_first('meta[name="author"]')
    return Reading(
        lambda language: [Walker(language, locator or Locator(html, HTML), notes).read(root).paragraphs],
        lambda: opening_text(root),
        next(filter(None, named), None),
        title and " ".join(title.text().split()) or None,
        author and author.attributes.get("content") or None,
        about=about_page(root),
    )


@dataclass(frozen=True)
class _Context:
    page: Page | None
    """The page that gets the element's text, or None if the text is not read."""
    block: str = ""
    is_literal: bool = False
    """Whether it is inside code, where a dollar sign starts no formula."""
    is_preformatted: bool = False
    """Whether it is inside <pre>, where a blank line ends a paragraph."""


class Walker:
    def __init__(self, language: Language, locator: Locator, notes: bool) -> None:
        self._page, self._notes = Page(language), Page(language) if notes else None
        self._language, self._locator, self._after_break = language, locator, False
        self._labels: dict[int, str] = {}

    def read(self, root: Any, is_drawing: bool = False) -> Page:
        """Walks the tree without recursion, since unclosed tags can make it very deep."""
        drawing = root.css_first("svg") if is_drawing else None
        stack = [
            self._children(drawing, _Context(self._page))
            if drawing
            else self._element(root, _Context(self._page))
        ]
        while stack:
            if deeper := next(stack[-1], None):
                stack.append(self._element(*deeper))
            else:
                stack.pop()
        self._page.end_block()
        self._take_notes()
        return self._page

    def _children(self, element: Any, context: _Context) -> Iterator[tuple[Any, _Context]]:
        for child in element.iter(include_text=True):
            if child.is_text_node and context.is_preformatted:
                for number, text in enumerate(_BEFORE_BLANK_LINE.split(child.text_content or "")):
                    if number:
                        self._end_block(context)
                    self._add(text, context)
            elif child.is_text_node:
                self._add(child.text_content or "", context)
            elif child.is_element_node:
                yield child, context

    def _element(self, element: Any, outer: _Context) -> Iterator[tuple[Any, _Context]]:
        tag, attributes, page = element.tag, element.attributes, outer.page
        if tag in _LITERAL:
            outer = replace(outer, is_literal=True, is_preformatted=outer.is_preformatted or tag == "pre")
        if page and (name := attributes.get("id") or (tag == "a" and attributes.get("name"))):
            self._page.anchors.setdefault(
                name, len(self._page.paragraphs) + bool(tag in _BLOCKS and page.text.tail(9).strip())
            )
        if page and attributes and page is self._page and is_note(attributes):
            yield from self._children(element, _Context(self._notes))
            if self._notes:
                self._notes.end_block()
        elif not page or self._is_silent(tag, attributes) or self._stands_in(element, page):
            yield from self._children(element, _Context(None))
        elif tag == "pre" and not self._language.verbatim and is_code(element):
            self._end_block(outer)
            page.text.add(name_of_code(self._language), *self._locator.skip(element.text()))
            self._end_block(outer)
        elif tag.rpartition(":")[2] == "math":
            said = read_formula(attributes.get("alttext") or tex_of(element), self._language)
            page.text.add(" ", self._locator.offset, 0)
            page.text.add(said, *self._locator.skip(element.text()))
        elif tag in _BLOCKS:
            inner = replace(outer, block=tag) if tag in _KINDS else outer
            self._end_block(outer)
            page.scene_has_ended |= tag == "hr"
            if tag in ("h1", "h2") and page is self._page:
                self._take_notes()
            if tag == "ol" and element.parent.tag != "nav":
                self._labels |= item_labels(element)
            if label := tag == "li" and self._labels.pop(element.mem_id, None):
                start, length = self._locator.item_number() or (0, 0)
                page.labels.append(Word(label, start, start + length, after=":" if label.isalpha() else "."))
            yield from self._children(element, inner)
            self._end_block(inner)
            if label and page.labels:
                page.labels.pop()
        elif tag == "br":
            if self._after_break and outer.block[:1] != "h":
                self._end_block(outer)
            page.text.add("\n", self._locator.offset, 0)
            self._after_break = True
        else:
            text, start = page.text, page.text.length
            gap = " " if tag in _APART else ""
            text.add(gap, self._locator.offset, 0)
            yield from self._children(element, outer)
            is_ipa = "ssml:ph" in attributes and alphabet_of(element) == "ipa"
            if text is page.text and (tag in _STRESSED or (attributes.get("ssml:ph") and is_ipa)):
                page.spans.append(Span(start, text.length, attributes.get("ssml:ph") if is_ipa else None))

    def _is_silent(self, tag: str, attributes: dict[str, str | None]) -> bool:
        is_reasoning = tag in _REASONING and not self._language.verbatim
        return is_reasoning or tag == "desc" or is_silent(tag, attributes)

    def _stands_in(self, element: Any, page: Page) -> bool:
        """Adds the text that is read in place of this element's content, and tells whether it is such an element."""
        tag, attributes, text = element.tag, element.attributes, None
        if tag.rpartition(":")[2] == "math" and _IN_WORDS.fullmatch(attributes.get("alttext") or ""):
            text = f" {attributes['alttext']}"
        elif tag == "img" and re.fullmatch(r"\W?[^\W\d]", (attributes.get("alt") or "").strip()):
            text = None if page.text.tail(9).strip() else attributes["alt"].strip()  # A drop cap.
        elif tag == "sup" and (inner := element.text().strip()):
            is_linked = element.css_first("a[href]") or element.parent.tag == "a"
            if (
                re.fullmatch(r"[-−–]?\d{1,3}", inner)
                and not is_linked
                and _TAKES_A_POWER.search(page.text.tail(9))
            ):
                text = inner.translate(_SUPERSCRIPTS)
            elif _NOTE_MARK.fullmatch(inner) and (is_linked or not inner.isalpha()) and page.text.length:
                text = ""
        elif tag == "a" and "#" in (attributes.get("href") or ""):
            text = "" if re.fullmatch(r"\[\d{1,3}\]|[*†‡↩\ufe0e↑]+", element.text().strip()) else None
        if text:
            page.text.add(text, self._locator.offset, len(element.text()))
        return text is not None

    def _add(self, text: str, context: _Context) -> None:
        if (page := context.page) is None:
            self._locator.skip(text)
            return
        for part in parts_of(text):
            if part.tex and not context.is_literal:
                page.text.add(read_formula(part.tex, self._language), *self._locator.skip(part.text))
            else:
                for piece in self._locator.find(part.text):
                    page.text.add(*piece)
        self._after_break = self._after_break and not text.strip()

    def _end_block(self, context: _Context) -> None:
        if context.page:
            kind = _KINDS.get(context.block, ParagraphKind.TEXT)
            context.page.end_block(kind, int(context.block[1]) if kind == ParagraphKind.HEADING else 0)

    def _take_notes(self) -> None:
        """Adds the notes that have been collected. It is called at the end of a chapter."""
        if self._notes:
            self._page.paragraphs += [replace(note, section=None, level=0) for note in self._notes.paragraphs]
            self._notes.paragraphs = []
