"""Warm models and voices, for the programs that stay running: the servers and the screen reader's module."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

from eclipse_ssml.document import Paragraph, Sentence
from eclipse_ssml.errors import EclipseError, MissingPart
from eclipse_ssml.frontend import Frontend
from eclipse_ssml.languages import CODES, DEFAULT_CODE, language_tag
from eclipse_ssml.reading import open_source
from eclipse_ssml.reading.source import Source, is_ssml
from eclipse_ssml.speech.catalogue import find_voice, lack_of, voice_files
from eclipse_ssml.speech.definitions import Definition
from eclipse_ssml.speech.voice import Chunk, Voice
from eclipse_ssml.text.language_check import language_of, sniff_language
from eclipse_ssml.text.lexicon import Lexicon

from .allowance import MAX_SENTENCE_SECONDS, MAX_STREAMED_SECONDS, check_length, cut_off, within_limit

MAX_TEXT = 100_000
"""The characters in one request, on any server."""
BEST_VOICE = "kokoro"
"""Stands for another voice in each language."""
_PIECE = 200


class Speech(NamedTuple):
    sample_rate: int
    chunks: Iterator[Chunk]


@dataclass(frozen=True)
class Wishes:
    """What a request says of how its text is to be spoken. The server's defaults fill in the rest."""

    voice: str | None = None
    lang: str | None = None
    speed: float = 1.0
    model: str | None = None
    lexicon: Lexicon | None = None


@dataclass(eq=False)
class Live:
    lang: str = DEFAULT_CODE
    model: str | None = None
    lexicon: Lexicon = field(default_factory=Lexicon)
    preferred: list[Definition] = field(default_factory=list)
    """Those that the operator offers. The first in a language is that language's default."""

    def __post_init__(self) -> None:
        self.lang = language_tag(self.lang)
        self._ready = set(self.preferred)

    def definitions(self) -> list[Definition]:
        """Those that can speak now."""
        found = []
        for name in self._names():
            try:
                found.append(self.definition(name))
            except EclipseError:
                continue  # `eclipse-ssml voices` says what is wrong with it.
        return found

    def definition(self, name: str | None, lang: str | None = None) -> Definition:
        """Only one that is offered or ready: a request never makes us open a path, or fetch a voice."""
        code = language_tag(lang or self.lang).partition("-")[0]
        for voice in self.preferred:
            if voice.name == name or (not name and voice.language == code):
                return voice
        if name and name not in (names := [*self._names(), BEST_VOICE]):
            raise EclipseError(f"unknown voice {name[:60]!r}; choose from {', '.join(names)}")
        voice = find_voice(name, code)
        if voice not in self._ready and (lack := lack_of(voice)):
            raise MissingPart(
                f"{voice.name} is not ready: {lack}; a request fetches no voice, but --voice does"
            )
        self._ready.add(voice)
        return voice

    def default_language(self, voice: str | None) -> str:
        """For a text that could be in any: that of the voice, if one is named."""
        own = self.definition(voice).language if voice and voice != BEST_VOICE else None
        return own if own in CODES else self.lang

    def voice(self, definition: Definition) -> Voice:
        return Voice(definition, find=self.definition, longest=MAX_SENTENCE_SECONDS)

    def frontend(self, lang: str, wishes: Wishes) -> Frontend:
        lexicon = wishes.lexicon or self.lexicon
        return Frontend(lang, wishes.model or self.model, rate=wishes.speed, lexicon=lexicon)

    def say(
        self,
        text: Iterable[Paragraph] | Iterable[Sentence],
        frontend: Frontend,
        wishes: Wishes,
        limit: float = MAX_STREAMED_SECONDS,
        **options: Any,
    ) -> Speech:
        """At most `limit` seconds. A list is checked at once, and any other text as it comes."""
        definition = self.definition(wishes.voice, frontend.lang)
        checked = within_limit(text, wishes.speed * definition.rate, limit)  # type: ignore[type-var]
        parts: Any = list(checked) if isinstance(text, list) else checked
        voice = self.voice(definition)
        chunks = voice.speak(parts, rate=wishes.speed, **options)
        return Speech(voice.sample_rate, cut_off(chunks, limit))

    def speak(self, text: str, wishes: Wishes) -> Speech:
        """Plain text or SSML. The first sentence does not wait for all the others to be analysed."""
        check_length(len(text), MAX_TEXT)
        if not is_ssml(text):
            frontend = self._frontend_by(partial(language_of, text), wishes)
            pieces = (text[start : start + _PIECE] for start in range(0, len(text), _PIECE))
            return self.say(frontend.sentences(pieces), frontend, wishes)
        reading = open_source(Source.of_text(text, "ssml"))
        frontend = self._frontend_by(reading.language_or, wishes)
        # What the markup asks for is known before any model has run, and so is refused before any sound.
        read = (paragraph for batch in reading.batches(frontend.language) for paragraph in batch)
        paragraphs = list(within_limit(read, wishes.speed, MAX_STREAMED_SECONDS))
        marked = frontend.paragraphs(replace(reading, batches=lambda language: [paragraphs]))
        return self.say(marked, frontend, wishes)

    def speak_arriving(self, pieces: Iterable[str], wishes: Wishes) -> Speech:
        """The same for a text that is still arriving. SSML can be read only when it is whole."""
        source = Source("", None, texts=pieces).settled()
        if source.format == "ssml":
            return self.speak(source.all_text(), wishes)
        lang, pieces = wishes.lang, source.text_pieces()
        if not lang:
            lang, pieces = sniff_language(pieces, self.default_language(wishes.voice))
        frontend = self.frontend(lang, wishes)
        return self.say(frontend.sentences(pieces), frontend, wishes)

    def _frontend_by(self, tell_language: Callable[[str], str], wishes: Wishes) -> Frontend:
        return self.frontend(wishes.lang or tell_language(self.default_language(wishes.voice)), wishes)

    def _names(self) -> list[str]:
        return list(dict.fromkeys([*(voice.name for voice in self.preferred), *voice_files()]))


def offered_voices(name: str, lang: str | None = None) -> list[Definition]:
    """What an operator's --voice stands for."""
    return [find_voice(name, code) for code in (CODES if name == BEST_VOICE else [lang])]
