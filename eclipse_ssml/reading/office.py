"""Word and OpenDocument texts, by way of HTML. Offsets count in that HTML."""

from dataclasses import replace

from . import Reading
from .about import about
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
        document, fields = reader(archive), archive.part(metadata)
        html = document.html()

    def field(*tags: str) -> str | None:
        texts = (" ".join(fields.findtext(f".//{{*}}{tag}", "").split()) for tag in tags)
        return next(filter(None, texts), None)

    author = field("initial-creator", "creator")  # In OpenDocument, the creator is whoever saved it last.
    return replace(
        reading_of(html, source.notes),
        title=field("title"),
        author=author,
        language=field("language"),
        proofing_language=document.language(),
        about=about([author], field("created", "creation-date", "date"), field("description", "subject")),
    )
