"""Word and OpenDocument texts, by way of HTML. Offsets count in that HTML."""

from dataclasses import replace

from . import Reading
from .epub_package import MAX_PACKED, unpacking
from .html import reading_of
from .office_file import Archive
from .open_document import OpenDocument
from .source import Source
from .word import WordDocument


def open_docx(source: Source) -> Reading:
    return _open(source, WordDocument, "Word document", "docProps/core.xml")


def open_odt(source: Source) -> Reading:
    return _open(source, OpenDocument, "OpenDocument text", "meta.xml")


def _open(source: Source, reader: type[WordDocument | OpenDocument], kind: str, metadata: str) -> Reading:
    with unpacking(kind):
        archive = Archive(source.all_bytes(MAX_PACKED))
        document, about = reader(archive), archive.part(metadata)
        html = document.html()
    title, author, language = (
        " ".join(about.findtext(f".//{{*}}{tag}", "").split()) or None
        for tag in ("title", "creator", "language")
    )
    reading = reading_of(html, source.notes)
    return replace(
        reading, title=title, author=author, language=language, proofing_language=document.language()
    )
