"""HTML and XHTML as the tree that a browser builds, and what in that tree is not read out."""

import re
from collections import Counter
from html import escape
from typing import Any

from eclipse_ssml.errors import EclipseError
from eclipse_ssml.text.language_check import SAMPLE

MAX_DEPTH = 250
_MOST_UNCLOSED, _MOST_ATTRIBUTES = 5_000, 1_000


def tags(names: str) -> frozenset[str]:
    return frozenset(names.split())


_VOID = tags("area base br col embed hr img input link meta param source track wbr")
_CLOSE_THEMSELVES = _VOID | tags(
    "p li dt dd td th tr option rt rp tbody thead tfoot colgroup a html body head"
)
_FORMATTING = tags("b big code em font i nobr s small strike strong tt u")
_INLINE = _FORMATTING | tags("span sup sub")
_IGNORE_A_SLASH = (
    _CLOSE_THEMSELVES
    | _INLINE
    | tags("div section article aside blockquote ul ol dl table h1 h2 h3 h4 h5 h6")
)
_SILENT = tags(
    """script style title template noscript svg iframe object rt rp del audio video canvas select datalist noembed
    noframes annotation annotation-xml epub:case epub:trigger"""
)
_CODE = tags("code pre think thinking")
_NOTE_MARKS = tags(
    "noteref backlink pagebreak annoref pagenum pageno page-number footnote-ref fnanchor mw-editsection"
)
_NOTES = tags("footnote footnotes endnote endnotes rearnote rearnotes")
_HIDING_STYLE = re.compile(r"display\s*:\s*none|visibility\s*:\s*hidden", re.I)
_TAG = re.compile(r"<(/?)([a-zA-Z][^\s/<>]*+)([^<>]*+)>")
_RAW = re.compile(r"<!--.*?(?:-->|\Z)|<(script|style)\b.*?(?:</\1|\Z)", re.S | re.I)
_IS_XML = re.compile(r"""\s*<\?xml|.{0,600}?<html[^>]*\sxmlns=""", re.S)


def parse_html(source: str, is_xml: bool = False) -> Any:
    """The root element."""
    from selectolax.lexbor import LexborHTMLParser

    is_xml = is_xml or bool(_IS_XML.match(source))
    source = _paired(_as_html(source), _VOID) if is_xml else _paired(source, _IGNORE_A_SLASH)
    _refuse_deep_nesting(source)
    return LexborHTMLParser(source).root


def opening_text(root: Any) -> str:
    """The start of the text, long enough to tell its language by."""
    text = ""
    for node in root.traverse(include_text=True):
        if node.is_text_node and node.parent.tag not in _SILENT | _CODE:
            text += " " + " ".join(node.text_content.split())
            if len(text) > SAMPLE:
                break
    return text


def _as_html(source: str) -> str:
    """Rewrites XHTML for the HTML parser, which knows no CDATA sections or internal DTDs."""
    source = re.sub(r"<!DOCTYPE[^\[>]*\[.*?\]\s*>", "", source, count=1, flags=re.S)
    return re.sub(r"<!\[CDATA\[(.*?)(?:\]\]>|\Z)", lambda match: escape(match[1], False), source, flags=re.S)


def _paired(source: str, left_open: frozenset[str]) -> str:
    """Gives `<x/>` an end tag. The parser may leave it open, and so the check of the depth takes it for open."""

    def paired(tag: re.Match[str]) -> str:
        is_empty = tag[3].endswith("/") and tag[2].lower() not in left_open
        return f"<{tag[2]}{tag[3][:-1]}></{tag[2]}>" if is_empty else tag[0]

    return _TAG.sub(paired, source) if "/>" in source else source


def _refuse_deep_nesting(source: str) -> None:
    """This runs before the parser, whose time grows with the square of the depth, and which repeats unclosed tags."""
    unclosed: dict[str, list[str]] = {}
    styles: Counter[str] = Counter()
    inline = blocks = 0
    for closes, name, rest in _TAG.findall(_RAW.sub("", source)):
        name = name.lower()
        if (
            len(rest) > 2 * _MOST_ATTRIBUTES
            and len(re.sub("\"[^\"]*\"|'[^']*'", "", rest).split()) > _MOST_ATTRIBUTES
        ):
            raise EclipseError(f"a tag has more than the limit of {_MOST_ATTRIBUTES} attributes")
        if name in _CLOSE_THEMSELVES or (closes and not unclosed.get(name)):
            continue
        step = -1 if closes else 1
        style = unclosed[name].pop() if closes else name + rest
        if not closes:
            unclosed.setdefault(name, []).append(style)
        if name in _FORMATTING:
            styles[style] += step
            if not styles[style]:
                del styles[style]
        is_loose = name in _INLINE or style.endswith("/")  # The end of the element around it closes it.
        inline, blocks = (inline + step, blocks) if is_loose else (inline, blocks + step)
        if max(blocks, len(styles)) > MAX_DEPTH or inline > _MOST_UNCLOSED:
            limit = _MOST_UNCLOSED if inline > _MOST_UNCLOSED else MAX_DEPTH
            raise EclipseError(f"the markup is nested deeper than the limit of {limit}")


def roles(attributes: dict[str, str | None]) -> set[str]:
    """What an element says that it is, in EPUB's, ARIA's or a class's words."""
    named = " ".join(attributes.get(name) or "" for name in ("epub:type", "role", "class"))
    return {role.lower().removeprefix("doc-").rpartition(":")[2] for role in named.split()}


def alphabet_of(element: Any) -> str:
    """The alphabet of an EPUB's `ssml:ph`, which any element around it can name."""
    while element and not (element.is_element_node and element.attributes.get("ssml:alphabet")):
        element = element.parent
    return element.attributes["ssml:alphabet"].lower() if element else "ipa"


def is_silent(tag: str, attributes: dict[str, str | None]) -> bool:
    if tag in _SILENT or (tag == "dialog" and "open" not in attributes):
        return True
    return bool(attributes) and (
        "hidden" in attributes
        or attributes.get("aria-hidden") == "true"
        or bool(_HIDING_STYLE.search(attributes.get("style") or ""))
        or not _NOTE_MARKS.isdisjoint(roles(attributes))
        or (tag == "a" and bool(re.match(r"#(?:foot|end)note-", attributes.get("href") or "")))
    )


def is_note(attributes: dict[str, str | None]) -> bool:
    return not _NOTES.isdisjoint(roles(attributes)) or bool(
        re.fullmatch(r"(?:foot|end)note-\d+", attributes.get("id") or "")
    )
