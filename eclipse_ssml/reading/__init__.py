"""From the user's input to paragraphs of words. Each format is one file, and one line of FORMATS."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from pathlib import Path

from eclipse_ssml.document import Paragraph
from eclipse_ssml.errors import EclipseError, load_entry, naming
from eclipse_ssml.languages import Language

from .source import Source

Batches = Iterable[list[Paragraph]]
"""Paragraphs in the groups in which they became available, so that none waits for later input."""


@dataclass(frozen=True)
class Reading:
    """An input that has been opened. It has said what it knows of itself; its words need a language."""

    batches: Callable[[Language], Batches]
    language: str | None = None
    title: str | None = None
    author: str | None = None
    has_marks: bool = False
    """Then nothing is predicted."""


@dataclass(frozen=True)
class InputFormat:
    opener: str
    """`module:function`, from a Source to a Reading."""
    extensions: tuple[str, ...]


FORMATS = {
    "text": InputFormat("text:open_text", (".txt",)),
    "marked": InputFormat("marked:open_marked", (".marked",)),
    "json": InputFormat("json:open_json", (".json",)),
    "ssml": InputFormat("ssml:open_ssml", (".ssml", ".xml")),
    "markdown": InputFormat("markdown:open_markdown", (".md", ".markdown")),
    "html": InputFormat("html:open_html", (".html", ".htm", ".xhtml")),
    "epub": InputFormat("epub:open_epub", (".epub",)),
}
WITH_MARKS = ("marked", "json")
EXTENSIONS = {extension: name for name, format in FORMATS.items() for extension in format.extensions}


def file_source(name: str | Path, format: str | None = None, encoding: str | None = None) -> Source:
    """The format follows the extension, unless it is named."""
    return Source(str(name), format or EXTENSIONS.get(Path(name).suffix.lower(), "text"), None, encoding)


def open_source(source: Source) -> Reading:
    """Errors in the content, now or later, name the source."""
    if source.format not in FORMATS:
        raise EclipseError(f"text cannot be read as {source.format!r}; choose from {', '.join(FORMATS)}")
    with _naming(source):
        reading: Reading = load_entry(__name__, FORMATS[source.format].opener)(source)

    def batches(language: Language) -> Iterator[list[Paragraph]]:
        with _naming(source):
            yield from filter(None, reading.batches(language))

    return replace(reading, batches=batches, has_marks=source.format in WITH_MARKS)


def _naming(source: Source) -> AbstractContextManager[None]:
    return naming(source.label) if source.name else nullcontext()
