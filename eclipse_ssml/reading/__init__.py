"""From the user's input to paragraphs of words. Each format is one file, and one line of FORMATS."""

import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import dataclass, replace
from pathlib import Path

from eclipse_ssml.document import Paragraph
from eclipse_ssml.errors import EclipseError, load_entry, naming
from eclipse_ssml.languages import CODES, Language, language_tag
from eclipse_ssml.phonetics.phones import Interval
from eclipse_ssml.text.language_check import language_of
from eclipse_ssml.text.scripts import ForeignSentences

from .about import About
from .source import LINE, Source

log = logging.getLogger("eclipse_ssml")

Batches = Iterable[list[Paragraph]]
"""Paragraphs in the groups in which they became available, so that none waits for later input."""


@dataclass(frozen=True)
class Reading:
    """An opened input, with what it says about itself. Its words are read once a language has been chosen."""

    batches: Callable[[Language], Batches]
    opening: Callable[[], str]
    """Gives the start of the text, from which its language can be told."""
    language: str | None = None
    title: str | None = None
    author: str | None = None
    has_marks: bool = False
    """Whether the input brings its own accents and boundaries, so that none are predicted."""
    is_live: bool = False
    """Whether more of it may still be on its way, so that looking ahead could mean waiting."""
    cover: Callable[[], bytes | None] = lambda: None
    proofing_language: str = ""
    """A word processor's spelling language. Authors often leave it wrong, so the text itself can overrule it."""
    about: About = About()
    phones: Sequence[Interval] | None = None
    """Only a TextGrid has them, though perhaps none. Its words have their `time`."""

    @property
    def known_language(self) -> str | None:
        """The language that it declares, if that is one of ours."""
        try:
            return language_tag(self.language) if self.language else None
        except EclipseError:
            if self.language not in ("und", "mul", "zxx", "x-none"):
                ours = ", ".join(CODES)
                log.warning("the input declares the language %r, which is not one of %s", self.language, ours)
            return None

    def language_or(self, default: str) -> str:
        """The declared language, or else that of the text. The default is for a text that could be in any."""
        with suppress(EclipseError):
            default = language_tag(self.proofing_language)
        return self.known_language or language_of(self.opening(), default)


@dataclass(frozen=True)
class InputFormat:
    opener: str
    """The function that turns a Source into a Reading, as `module:function`."""
    extensions: tuple[str, ...]


FORMATS = {
    "text": InputFormat("text:open_text", (".txt",)),
    "marked": InputFormat("marked:open_marked", (".marked",)),
    "json": InputFormat("json:open_json", (".json",)),
    "ssml": InputFormat("ssml:open_ssml", (".ssml", ".xml")),
    "markdown": InputFormat("markdown:open_markdown", (".md", ".markdown")),
    "html": InputFormat("html:open_html", (".html", ".htm", ".xhtml")),
    "epub": InputFormat("epub:open_epub", (".epub",)),
    "docx": InputFormat("office:open_docx", (".docx",)),
    "odt": InputFormat("office:open_odt", (".odt",)),
    "pdf": InputFormat("pdf:open_pdf", (".pdf",)),
    "srt": InputFormat("subrip:open_subrip", (".srt",)),
    "textgrid": InputFormat("textgrid:open_textgrid", (".textgrid",)),
}
WITH_MARKS = ("marked", "json")
EXTENSIONS = {extension: name for name, format in FORMATS.items() for extension in format.extensions}


def file_source(
    name: str | Path, format: str | None = None, encoding: str | None = None, notes: bool = False
) -> Source:
    """The format follows the extension, unless it is named."""
    by_extension = EXTENSIONS.get(Path(name).suffix.lower())
    return Source(
        str(name), format or (None if by_extension == "text" else by_extension), None, encoding, notes=notes
    )


def settled(source: Source) -> Source:
    source.check()
    with _naming(source):
        return source.settled()


def open_source(source: Source) -> Reading:
    """Opens an input. An error in its content names the source, whether it shows now or during the reading."""
    source = settled(source)
    if source.format not in FORMATS:
        raise EclipseError(f"text cannot be read as {source.format!r}; choose from {', '.join(FORMATS)}")
    with _naming(source):
        reading: Reading = load_entry(__name__, FORMATS[source.format].opener)(source)

    def batches(language: Language) -> Iterator[list[Paragraph]]:
        with _naming(source):
            has_words, read = False, reading.batches(language)
            if source.format not in (
                *WITH_MARKS,
                "ssml",
                "textgrid",
            ):  # In these, the author has said what is read.
                foreign = ForeignSentences(language)
                read = (list(foreign.from_paragraphs(batch)) for batch in read)
            for batch in filter(None, read):
                has_words = has_words or any(paragraph.sentences for paragraph in batch)
                yield batch
            if not has_words and source.name and source.name != LINE:
                log.warning("%s has no words to read", source.label)

    has_marks = reading.has_marks or source.format in WITH_MARKS
    return replace(reading, batches=batches, has_marks=has_marks, is_live=source.is_live)


def _naming(source: Source) -> AbstractContextManager[None]:
    return naming(source.label) if source.name else nullcontext()
