"""Word and OpenDocument texts, by way of HTML. Offsets count in that HTML."""

import io
import zipfile
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from html import escape
from typing import Any

from eclipse_ssml.errors import EclipseError, require

from . import Reading
from .epub_package import MAX_PACKED, unpacking
from .html import reading_of
from .source import MAX_MARKUP, Source
from .xml import parse_xml

_WORD = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
_FO = "{urn:oasis:names:tc:opendocument:xmlns:xsl-fo-compatible:1.0}"
_WORD_STYLES = "p[style-name='Title'] => h1:fresh"
_AS_HTML = {"p": "p", "list-item": "li", "table": "table", "table-row": "tr", "table-cell": "td"}
_NOT_READ = ("tracked-changes", "annotation", "note-citation", "page-number", "desc", "title", "binary-data")


def open_docx(source: Source) -> Reading:
    mammoth = require("mammoth", "documents")
    with _checked(source, "Word document") as (file, archive):
        without_images = mammoth.images.img_element(lambda image: {})
        html = mammoth.convert_to_html(file, style_map=_WORD_STYLES, convert_image=without_images).value
        metadata = _metadata(archive, "docProps/core.xml")
        proofing = _word_language(archive)
    return replace(reading_of(html, source.notes), proofing_language=proofing, **metadata)


def open_odt(source: Source) -> Reading:
    load = require("odf.opendocument", "documents").load
    with _checked(source, "OpenDocument text") as (file, archive):
        document = load(file)
        html = "".join(_as_html(document.text, _stressed_styles(document)))
        metadata = _metadata(archive, "meta.xml")
        styles = _part(archive, "styles.xml").iterfind(".//{*}default-style/{*}text-properties")
        tags = ([style.get(f"{_FO}language"), style.get(f"{_FO}country")] for style in styles)
        proofing = "-".join(filter(None, next(tags, [])))
    return replace(reading_of(html, source.notes), proofing_language=proofing, **metadata)


@contextmanager
def _checked(source: Source, kind: str) -> Iterator[tuple[io.BytesIO, zipfile.ZipFile]]:
    file = io.BytesIO(source.all_bytes(MAX_PACKED))
    with unpacking(kind):
        archive = zipfile.ZipFile(file)
        parts = [entry for entry in archive.infolist() if entry.filename.endswith((".xml", ".rels"))]
        if sum(entry.file_size for entry in parts) > 2 * MAX_MARKUP:
            raise EclipseError(f"its text unpacks to more than the limit of {2 * MAX_MARKUP // 10**6} MB")
        if any(b"<!ENTITY" in archive.read(entry) for entry in parts):
            raise EclipseError("entities are not expanded; write their text in the document itself")
        try:
            yield file, archive
        except EclipseError:
            raise
        except Exception as error:  # The libraries' errors have no common base.
            raise ValueError from error


def _part(archive: zipfile.ZipFile, name: str) -> Any:
    return parse_xml(archive.read(name) if name in archive.namelist() else b"<none/>")


def _word_language(archive: zipfile.ZipFile) -> str:
    """The language that most of the text is set to. A run without its own has that of the default style."""
    styles = _part(archive, "word/styles.xml")
    usual = _language_in(styles, f"{{*}}style[@{{{_WORD}}}default='1']/{{*}}rPr") or _language_in(
        styles, ".//{*}rPrDefault/{*}rPr"
    )
    letters: Counter[str] = Counter()
    for run in _part(archive, "word/document.xml").iter("{*}r"):
        letters[_language_in(run, "{*}rPr") or usual] += len(run.findtext("{*}t", ""))
    return max(letters, key=letters.__getitem__, default=usual)


def _language_in(element: Any, properties: str) -> str:
    return next(
        (setting.get(f"{{{_WORD}}}val", "") for setting in element.iterfind(properties + "/{*}lang")), ""
    )


def _metadata(archive: zipfile.ZipFile, name: str) -> dict[str, Any]:
    root, tags = _part(archive, name), {"title": "title", "author": "creator", "language": "language"}
    return {key: " ".join(root.findtext(f".//{{*}}{tag}", "").split()) or None for key, tag in tags.items()}


def _stressed_styles(document: Any) -> set[str]:
    from odf.style import Style, TextProperties

    return {
        style.getAttribute("name")
        for style in document.getElementsByType(Style)
        for own in style.getElementsByType(TextProperties)
        if own.getAttribute("fontstyle") == "italic" or own.getAttribute("fontweight") == "bold"
    }


def _as_html(node: Any, stressed: set[str]) -> Iterator[str]:
    if not hasattr(node, "qname"):
        yield escape(node.data)
        return
    name, attributes = node.qname[1], {key[1]: value for key, value in node.attributes.items()}
    tag = opening = _AS_HTML.get(name, "")
    if name == "h":
        tag = opening = f"h{min(int(attributes.get('outline-level', 1)), 6)}"
    elif name == "span" and attributes.get("style-name") in stressed:
        tag = opening = "em"
    elif name == "note":  # In HTML, a block would end the paragraph around it, but not inside a button.
        tag, opening = "button", 'button role="doc-footnote"'
    yield {"s": " ", "tab": " ", "line-break": "<br>"}.get(name, f"<{opening}>" if tag else "")
    for child in node.childNodes if name not in _NOT_READ else ():
        yield from _as_html(child, stressed)
    yield f"</{tag}>" if tag else ""
