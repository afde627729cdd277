"""From paragraphs to an output format. Each format is one file, and one line of FORMATS."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from eclipse_ssml.document import Document, Paragraph, follow_corrections
from eclipse_ssml.errors import load_entry
from eclipse_ssml.factors import speech_rate
from eclipse_ssml.languages import Language, get_language


@dataclass(frozen=True)
class OutputFormat:
    writer: str
    """The function that turns paragraphs, a Header and an Output into pieces of text, as `module:function`."""
    extension: str
    media_type: str = "text/plain"


FORMATS = {
    "ssml": OutputFormat("writing.ssml.writer:write_ssml", ".ssml", "application/ssml+xml"),
    "marked": OutputFormat("writing.marked:write_marked", ".marked"),
    "json": OutputFormat("writing.json:write_json", ".json", "application/json"),
    "spoken": OutputFormat("writing.spoken:write_spoken", ".txt"),
}


@dataclass(frozen=True)
class Header:
    """What a writer knows of a document before its first paragraph."""

    language: Language
    tag: str
    title: str | None = None
    author: str | None = None


@dataclass(frozen=True)
class Output:
    """A format with its options."""

    format: str = "ssml"
    dialect: str = "w3c"
    rate: float = 1.0
    voice: str | None = None
    explain: bool = False

    def write(
        self, paragraphs: Iterable[Paragraph], header: Header, formats: Mapping[str, OutputFormat] = FORMATS
    ) -> Iterator[str]:
        """The output in pieces, a paragraph at a time."""
        return iter(load_entry("eclipse_ssml", formats[self.format].writer)(paragraphs, header, self))

    def text(self, document: Document) -> str:
        follow_corrections(document.words)
        header = Header(get_language(document.language), document.language, document.title, document.author)
        return "".join(self.write(document.paragraphs, header))


def to_ssml(
    document: Document, dialect: str = "w3c", *, rate: str | float = "medium", voice: str | None = None
) -> str:
    """`rate` scales the pauses. `voice` is for Azure, which needs one named."""
    return Output("ssml", dialect, speech_rate(rate), voice).text(document)


def to_marked(document: Document) -> str:
    """Marked text: a star for an accent, and one to three slashes for a boundary."""
    return Output("marked").text(document)


def to_json(document: Document) -> str:
    """All that the document holds, which `analyse(text, format="json")` reads back."""
    return Output("json").text(document)
