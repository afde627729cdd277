"""EPUB: the chapters in reading order. Offsets count within a chapter's own file."""

import posixpath
from collections.abc import Iterator
from functools import partial, reduce
from operator import or_

from eclipse_ssml.document import Paragraph, ParagraphKind
from eclipse_ssml.errors import naming
from eclipse_ssml.languages import Language
from eclipse_ssml.text.language_check import SAMPLE
from eclipse_ssml.text.lexicon import Lexicon

from . import Reading
from .epub_package import MAX_PACKED, ContentsLine, Package
from .html import Walker
from .html_tree import opening_text, parse_html, roles, tags
from .lexicon_files import parse_lexicon
from .locating import HTML, Locator
from .page import Page
from .source import Source

_NOT_THE_WORK = tags(
    "imprint colophon toc copyright-page titlepage title-page halftitlepage cover index loi lot"
)
_DEEPEST_CHAPTER = 3


def open_epub(source: Source) -> Reading:
    package = Package(source.all_bytes(MAX_PACKED))
    files = package.spine(with_asides=source.notes)
    return Reading(
        partial(_read_files, package, files, source.notes),
        partial(_opening, package, files),
        package.metadata("language"),
        package.metadata("title"),
        package.metadata("creator"),
        cover=package.cover,
        about=package.about(),
    )


def _opening(package: Package, files: list[str]) -> str:
    text = ""
    for name in files:
        text += opening_text(parse_html(package.markup(name), is_xml=True))
        if len(text) > SAMPLE:
            break
    return text


def _read_files(
    package: Package, files: list[str], notes: bool, language: Language
) -> Iterator[list[Paragraph]]:
    """Each file's first paragraph has the file's name as its comment."""
    entries: dict[str, list[ContentsLine]] = {name: [] for name in files}
    for entry in package.contents():
        entries.get(entry.file, []).append(entry)
    has_contents = any(entries.values())
    lexicon, guide = _own_lexicon(package, language), package.guide()
    waiting = None
    for name in files:
        with naming(name):
            markup = package.markup(name)
            root = parse_html(markup, is_xml=True)
            page = Walker(language, Locator(markup, HTML), notes).read(root, name.lower().endswith(".svg"))
        if has_contents:
            waiting = _title_sections(page, entries[name], waiting)
        kinds = {
            role for element in root.css("body, body > *:only-of-type") for role in roles(element.attributes)
        }
        for first in page.paragraphs[:1]:
            first.comments, first.starts_text = (" ".join(name.split()),), True
            first.is_paratext = not _NOT_THE_WORK.isdisjoint({*kinds, guide.get(name)})
            if first.section is None and (not has_contents or first.is_paratext):
                is_heading = first.kind == ParagraphKind.HEADING
                first.section = (
                    " ".join(s.text for s in first.sentences) if is_heading else posixpath.basename(name)
                )
        for sentence in (sentence for paragraph in page.paragraphs for sentence in paragraph.sentences):
            lexicon.pronounce(sentence.words, language)
        yield page.paragraphs


def _title_sections(
    page: Page, entries: list[ContentsLine], waiting: ContentsLine | None
) -> ContentsLine | None:
    """Takes titles from the table of contents. One that points past a file's last words waits for the next file."""
    for paragraph in page.paragraphs:
        paragraph.section, paragraph.level = None, 0
    places = [(0, waiting)] if waiting else []
    places += [(page.anchors.get(entry.anchor, 0), entry) for entry in entries]
    waiting = None
    for place, entry in places:
        if place >= len(page.paragraphs):
            waiting = entry
        elif entry.depth <= _DEEPEST_CHAPTER:
            page.paragraphs[place].section, page.paragraphs[place].level = entry.title, entry.depth
        else:
            page.paragraphs[place].level = page.paragraphs[place].level or entry.depth
    return waiting


def _own_lexicon(package: Package, language: Language) -> Lexicon:
    lexicons = []
    for name in package.lexicons():
        with naming(name):
            text = package.markup(name)
            is_usable = f'lang="{language.code}' in text.replace("'", '"') and "x-sampa" not in text.lower()
            lexicons += [parse_lexicon(text)] if is_usable else []
    return reduce(or_, lexicons, Lexicon())
