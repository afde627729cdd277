"""What the commands, `batch` and the server share: the user's choices, and inputs turned into outputs."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain

from eclipse_ssml import writing
from eclipse_ssml.document import Paragraph
from eclipse_ssml.errors import EclipseError, naming
from eclipse_ssml.frontend import Frontend
from eclipse_ssml.languages import CODES, DEFAULT_CODE
from eclipse_ssml.reading import Reading, open_source, settled
from eclipse_ssml.reading.source import LINE, Source
from eclipse_ssml.speech.exports import EXPORTS
from eclipse_ssml.text.language_check import language_of, with_opening
from eclipse_ssml.text.lexicon import Lexicon
from eclipse_ssml.writing import Header, Output
from eclipse_ssml.writing.ssml.dialects import get_dialect

FORMATS = writing.FORMATS | EXPORTS
TellLanguage = Callable[[str], str]
"""Gives a text's language. Its argument is the answer for a text that could be in any."""


@dataclass(frozen=True)
class Choices:
    """The arguments of a Frontend, while its language may still be open."""

    lang: str | None = None
    model: str | None = None
    phrasing: str | None = None
    accents: str | None = None
    rate: float = 1.0
    accent_density: float = 1.0
    break_density: float = 1.0
    explain: bool = False
    lexicon: Lexicon = field(default_factory=Lexicon)
    verbatim: bool = False
    phonemes: bool = False

    def frontend(self, otherwise: str | None = None) -> Frontend:
        """For the chosen language, or else the one given here. Its models load when they are needed."""
        tag = self.lang or otherwise or DEFAULT_CODE
        if tag not in self._frontends:
            self._frontends[tag] = Frontend(**vars(replace(self, lang=tag)), lazy=True)
        return self._frontends[tag]

    def frontend_for(self, tell_language: TellLanguage, default: str | None = None) -> Frontend:
        """For the chosen language, or else the text's own. `default` is for a text that could be in any."""
        return self.frontend(self.lang or tell_language(default or DEFAULT_CODE))

    @cached_property
    def _frontends(self) -> dict[str, Frontend]:
        return {}

    def __getstate__(self) -> dict[str, object]:
        """A worker gets the choices, and loads its own models."""
        return vars(replace(self))


class Inputs:
    """Some sources, read as one text. The first is opened at once, since it may declare its language."""

    def __init__(self, sources: Sequence[Source]) -> None:
        for source in sources:
            source.check()
        self._first, self._rest, self._label = open_source(sources[0]), sources[1:], sources[0].label
        self._is_guessed = False

    def language(self, default: str) -> str:
        """The declared one, or else that of the text. The default is for a text that could be in any."""
        self._is_guessed = True
        with nullcontext() if self._label == LINE else naming(self._label):
            return self._first.language_or(default)

    def header(self, frontend: Frontend) -> Header:
        return Header(frontend.language, frontend.lang, self._first.title, self._first.author)

    def readings(self, frontend: Frontend) -> Iterator[Reading]:
        return chain([self._first], (self._open_in(frontend, source) for source in self._rest))

    def paragraphs(self, frontend: Frontend) -> Iterator[Paragraph]:
        """Reads ahead to the first paragraph, so that most bad input is refused before any output."""
        stream = chain.from_iterable(map(frontend.paragraphs, self.readings(frontend)))
        first = next(stream, None)
        return stream if first is None else chain([first], stream)

    def _open_in(self, frontend: Frontend, source: Source) -> Reading:
        """One output has one language. Unless the user has named it, a later file in another is refused."""
        reading = open_source(source)
        with naming(source.label):
            if self._is_guessed and not reading.language_or(frontend.lang).startswith(frontend.language.code):
                raise EclipseError(
                    f"it is in another language than {self._label}; convert them apart, or use --lang"
                )
        return reading


def arriving(pieces: Iterable[str]) -> tuple[TellLanguage, Iterator[str]]:
    """For text that is still arriving: what tells its language by its first sentence, and all the pieces."""
    opening, all_pieces = with_opening(pieces)
    return lambda default: language_of(opening(), default), all_pieces


def convert(
    sources: Sequence[Source], choices: Choices, output: Output, lang: str | None = None
) -> Iterator[str]:
    """`lang` is for a text that could be in any language, if none has been chosen."""
    sources, lang = list(map(settled, sources)), language_of_voice(output, choices.lang) or lang
    # A dialect without <sub> would lose the words in the input's own elements.
    keeps_elements = output.format == "ssml" and get_dialect(output.dialect).takes_sub
    if keeps_elements and any(source.format == "ssml" for source in sources):
        if len(sources) > 1:
            raise EclipseError("SSML is enriched one document at a time; `eclipse-ssml batch` takes many")
        return iter([_enrich(sources[0], choices, output, lang)])
    inputs = Inputs(sources)
    frontend = choices.frontend_for(inputs.language, lang)
    return write(inputs.paragraphs(frontend), inputs.header(frontend), output)


def language_of_voice(output: Output, chosen: str | None) -> str | None:
    if output.voice and output.format in EXPORTS:
        from eclipse_ssml.speech.catalogue import find_voice

        return find_voice(output.voice, chosen).language
    tag = "-".join((output.voice or "").split("-")[:2])  # Azure's names start with their locale.
    return tag if tag.partition("-")[0] in CODES else None


def write(paragraphs: Iterable[Paragraph], header: Header, output: Output) -> Iterator[str]:
    return output.write(paragraphs, header, FORMATS)


def _enrich(source: Source, choices: Choices, output: Output, lang: str | None) -> str:
    from eclipse_ssml.reading.ssml import SsmlSource, SsmlTree
    from eclipse_ssml.writing.ssml.enrich import enrich
    from eclipse_ssml.writing.ssml.writer import SsmlWriter

    with naming(source.label):
        tree = SsmlTree(source.all_markup())
        frontend = choices.frontend_for(lambda default: tree.reading().language_or(default), lang)
        document = SsmlSource(tree, frontend.language)
    frontend.mark(document.paragraphs)
    return enrich(document.placed, SsmlWriter.of(Header(frontend.language, frontend.lang), output))
