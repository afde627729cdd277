"""EPUB: the chapters in reading order. Offsets count within a chapter's own file."""

import io
import posixpath
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any
from urllib.parse import unquote

from eclipse_ssml.document import Paragraph
from eclipse_ssml.errors import EclipseError, naming
from eclipse_ssml.languages import Language

from . import Reading
from .html import read_html
from .source import Source
from .xml import parse_xml

MAX_PACKED = 500_000_000
MAX_UNPACKED = 200_000_000
MAX_CHAPTER = 20_000_000


def open_epub(source: Source) -> Reading:
    with _readable():
        book = zipfile.ZipFile(io.BytesIO(source.all_bytes(MAX_PACKED)))
        rootfile = parse_xml(_read(book, "META-INF/container.xml")).find(".//{*}rootfile[@full-path]")
        if rootfile is None:
            raise EclipseError("the EPUB's container names no package file")
        package = parse_xml(_read(book, rootfile.get("full-path")))
        chapters = _chapters(book, package, rootfile.get("full-path"))
    title, author = (
        " ".join(package.findtext(f".//{{*}}{name}", "").split()) for name in ("title", "creator")
    )
    return Reading(partial(_read_chapters, book, chapters), title=title or None, author=author or None)


@contextmanager
def _readable() -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError) as error:
        raise EclipseError(f"not a readable EPUB: {error}") from None


def _read_chapters(
    book: zipfile.ZipFile, chapters: list[str], language: Language
) -> Iterator[list[Paragraph]]:
    """Each chapter's first paragraph has the chapter's file name as its comment."""
    for name in chapters:
        with _readable():
            content = _read(book, name)
        with naming(name):
            paragraphs = read_html(Source(name, "html", content).all_markup(), language)
        for first in paragraphs[:1]:
            first.comments, first.starts_text = (" ".join(name.split()),), True
            first.section = first.section or posixpath.basename(name)
        yield paragraphs


def _chapters(book: zipfile.ZipFile, package: Any, package_name: str) -> list[str]:
    items = {item.get("id"): item for item in package.iterfind(".//{*}item")}
    chapters = []
    for reference in package.iterfind(".//{*}itemref"):
        item = items.get(reference.get("idref"))
        if item is None:
            raise EclipseError(f"the EPUB's spine names an unknown item {reference.get('idref')!r}")
        if "html" in item.get("media-type", "html") and "nav" not in item.get("properties", "").split():
            path = posixpath.join(posixpath.dirname(package_name), unquote(item.get("href", "")))
            chapters.append(posixpath.normpath(path))
    if sum(_entry(book, name).file_size for name in chapters) > MAX_UNPACKED:
        raise EclipseError(f"the EPUB's text unpacks to more than the limit of {MAX_UNPACKED // 10**6} MB")
    if "META-INF/encryption.xml" in book.namelist():
        locked = parse_xml(_read(book, "META-INF/encryption.xml")).iterfind(".//{*}CipherReference")
        if {unquote(entry.get("URI", "")) for entry in locked}.intersection(chapters):
            raise EclipseError("the EPUB is encrypted (DRM)")
    return chapters


def _entry(book: zipfile.ZipFile, name: str) -> zipfile.ZipInfo:
    try:
        entry = book.getinfo(name)
    except KeyError:
        raise EclipseError(f"the EPUB lacks {name}") from None
    if entry.file_size > MAX_CHAPTER:
        raise EclipseError(f"{name} unpacks to more than the limit of {MAX_CHAPTER // 10**6} MB")
    return entry


def _read(book: zipfile.ZipFile, name: str) -> bytes:
    entry = _entry(book, name)
    with book.open(entry) as file:
        return file.read(entry.file_size + 1)  # Never more than the entry claims to hold.
