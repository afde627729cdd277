"""Warm models and voices, for the programs that stay running: the servers and the screen reader's module."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

from eclipse_ssml.document import Paragraph, Sentence
from eclipse_ssml.errors import EclipseError, MissingPart
from eclipse_ssml.frontend import Frontend
from eclipse_ssml.languages import CODES, DEFAULT_CODE, language_tag
from eclipse_ssml.phonetics.regions import region_of
from eclipse_ssml.reading import open_source
from eclipse_ssml.reading.source import Source, is_ssml
from eclipse_ssml.speech.catalogue import find_voice, lack_of, voice_files, voice_tags
from eclipse_ssml.speech.definitions import Definition
from eclipse_ssml.speech.voice import Chunk, Voice
from eclipse_ssml.text.language_check import language_of
from eclipse_ssml.text.lexicon import Lexicon

from .allowance import MAX_SENTENCE_SECONDS, MAX_STREAMED_SECONDS, check_length, cut_off, within_limit
from .casting import cast
from .conversion import Choices, TellLanguage, arriving

MAX_TEXT = 100_000
"""The characters in one request, on any server."""
BEST_VOICE = "kokoro"
"""This name stands for a different voice in each language."""
_PIECE = 200


class Speech(NamedTuple):
    sample_rate: int
    chunks: Iterator[Chunk]


@dataclass(eq=False)
class Live:
    lang: str = DEFAULT_CODE
    model: str | None = None
    lexicon: Lexicon = field(default_factory=Lexicon)
    preferred: list[Definition] = field(default_factory=list)
    """The voices that the operator offers. The first in a region, or else in a language, is its default."""

    def __post_init__(self) -> None:
        self.lang = language_tag(self.lang)
        self._ready = set(self.preferred)

    def definitions(self) -> list[Definition]:
        """The voices that can speak now."""
        found = []
        for name in self._names():
            try:
                found.append(self.definition(name))
            except EclipseError:
                continue  # `eclipse-ssml voices` says what is wrong with it.
        return found

    def definition(self, name: str | None, lang: str | None = None) -> Definition:
        """The voice must be offered or ready: a request never makes us open a path, or fetch a voice."""
        tag = language_tag(lang or self.lang)
        for voice in sorted(
            self.preferred, key=lambda voice: voice.tag != region_of(tag).tag or not voice.region
        ):
            if voice.name == name or (not name and voice.language == tag.partition("-")[0]):
                return voice
        if name and name not in (names := [*self._names(), BEST_VOICE]):
            raise EclipseError(f"unknown voice {name[:60]!r}; choose from {', '.join(names)}")
        voice = find_voice(name, tag)
        if voice not in self._ready and (lack := lack_of(voice)):
            raise MissingPart(
                f"{voice.name} is not ready: {lack}; a request fetches no voice, but --voice does"
            )
        self._ready.add(voice)
        return voice

    def choices(self, lang: str | None = None, model: str | None = None, **options: Any) -> Choices:
        """A request's choices, with the operator's model and lexicon where it has none."""
        options.setdefault("lexicon", self.lexicon)
        return Choices(lang and language_tag(lang), model or self.model, **options)

    def cast(
        self, choices: Choices, voice: str | None, tell_language: TellLanguage
    ) -> tuple[Frontend, Definition]:
        """A text that could be in any language gets that of the voice that it names, or else the operator's."""
        own = self.definition(voice).language if voice and voice != BEST_VOICE else None
        return cast(choices, voice, tell_language, own if own in CODES else self.lang, self.definition)

    def voice(self, definition: Definition) -> Voice:
        return Voice(definition, find=self.definition, longest=MAX_SENTENCE_SECONDS)

    def say(
        self,
        text: Iterable[Paragraph] | Iterable[Sentence],
        definition: Definition,
        speed: float = 1.0,
        limit: float = MAX_STREAMED_SECONDS,
        **options: Any,
    ) -> Speech:
        """Gives at most `limit` seconds. A list is checked at once, and any other text as it comes."""
        checked = within_limit(text, speed * definition.rate, limit)  # type: ignore[type-var]
        parts: Any = list(checked) if isinstance(text, list) else checked
        voice = self.voice(definition)
        return Speech(voice.sample_rate, cut_off(voice.speak(parts, rate=speed, **options), limit))

    def speak(self, text: str, choices: Choices, voice: str | None) -> Speech:
        """Takes plain text or SSML. The first sentence does not wait for all the others to be analysed."""
        check_length(len(text), MAX_TEXT)
        if not is_ssml(text):
            frontend, definition = self.cast(choices, voice, partial(language_of, text))
            # Reasoning that lacks its opening tag is found only within the first piece.
            cuts = [0, *range(max(0, text.find("</think")) + _PIECE, len(text), _PIECE), len(text)]
            pieces = (text[start:end] for start, end in pairwise(cuts))
            return self.say(frontend.sentences(pieces), definition, choices.rate, live=True)
        reading = open_source(Source.of_text(text, "ssml"))
        frontend, definition = self.cast(choices, voice, reading.language_or)
        # Markup that asks for too much sound is refused here, before any model has run.
        read = (paragraph for batch in reading.batches(frontend.language) for paragraph in batch)
        paragraphs = list(within_limit(read, choices.rate, MAX_STREAMED_SECONDS))
        marked = frontend.paragraphs(replace(reading, batches=lambda language: [paragraphs]))
        return self.say(marked, definition, choices.rate, live=True)

    def speak_arriving(self, pieces: Iterable[str], choices: Choices, voice: str | None) -> Speech:
        """The same for a text that is still arriving. SSML can be read only when it is whole."""
        source = Source("", None, texts=pieces).settled()
        if source.format == "ssml":
            return self.speak(source.all_text(), choices, voice)
        tell_language, pieces = arriving(source.text_pieces())
        frontend, definition = self.cast(choices, voice, tell_language)
        return self.say(frontend.sentences(pieces), definition, choices.rate, live=True)

    def _names(self) -> list[str]:
        return list(dict.fromkeys([*(voice.name for voice in self.preferred), *voice_files()]))


def offered_voices(name: str, lang: str | None = None) -> list[Definition]:
    """What an operator's --voice stands for."""
    return [find_voice(name, tag) for tag in (voice_tags() if name == BEST_VOICE else [lang])]
