"""The public door to speech: a document in, and sound with word times out, a sentence at a time."""

import logging
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import groupby, repeat
from pathlib import Path
from typing import Any

import numpy as np

from eclipse_ssml.document import Document, Paragraph, Sentence, Word, follow_corrections
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.factors import speech_rate
from eclipse_ssml.intonation.stretches import LEAD_IN
from eclipse_ssml.languages import get_language, language_tag
from eclipse_ssml.phonetics.phones import TimedWord, word_times

from .audio import limited, resampled, to_file
from .catalogue import find_voice
from .definitions import TUNES, Definition
from .engines import ENGINES
from .speaker import Said, Speaker, speaker_of

Text = Document | Iterable[Paragraph] | Iterable[Sentence]

log = logging.getLogger("eclipse_ssml")
_ROOM_TONE = 1e-4
"""A neural voice has a faint noise in its own pauses. Total silence in ours would stand out as a cut."""
_LIVE_PARTS, _GROWTH = (0.7, 3.0), 0.3
"""The seconds in a live part, and what share they are of all that has been given before."""
_WHOLE = 1e6


@dataclass
class Chunk:
    """One sentence's sound with the pause after it, or a live part of that. The chunks follow each other exactly."""

    samples: np.ndarray
    """Mono, float32, from -1 to 1."""
    sample_rate: int
    words: list[TimedWord]
    """Each has `text`, `start` and `end`, in seconds from the start of the first chunk, and its `word`.

    A live part has the words that end in it, which may be none.
    """
    start: float
    """When this chunk starts, on the same clock."""
    marks: list[tuple[str, float]] = field(default_factory=list)
    """The name and the time of each <mark> in it."""


def find_named_voice(name: str | None, lang: str | None) -> Definition:
    """For a voice that a text asks for."""
    if name and (".toml" in name or ".onnx" in name):
        raise EclipseError(f"a text may name a voice, but not the file {name!r}")
    return find_voice(name, lang)


class Voice:
    """A synthesiser's voice that follows a document's accents and boundaries.

        voice = Voice.load("piper-ljspeech")
        for chunk in voice.speak(analyse("The ferry will not sail.", lang="en")):
            play(chunk.samples, chunk.sample_rate)

    The first load takes time. Threads can share a voice.
    """

    def __init__(
        self,
        definition: Definition,
        rate: str | float = "medium",
        *,
        quote_voice: Definition | None = None,
        find: Callable[[str | None, str | None], Definition] = find_named_voice,
        longest: float = math.inf,
    ) -> None:
        """`quote_voice` says the direct speech. `find` gives the other voices that a text asks for, by a name and a
        language. A sentence that lasts more than `longest` seconds is refused.
        """
        self._speaker, self._speed = speaker_of(definition), speech_rate(rate)
        self._quoter = speaker_of(quote_voice) if quote_voice else self._speaker
        self._other_definition, self._find, self._longest = lru_cache(64)(self._find_other), find, longest
        self.name, self.lang = definition.name, definition.language
        self.sample_rate, self.is_neural = self._speaker.engine.sample_rate, self._speaker.engine.is_neural

    @classmethod
    def load(
        cls, name: str | None = None, lang: str | None = None, *, rate: str | float = "medium"
    ) -> "Voice":
        """By any name or path that --voice takes. Without one, eSpeak NG in the language."""
        return cls(find_voice(name, lang), rate)

    def speak(
        self,
        text: Text,
        *,
        tune: str | None = None,
        plain: bool = False,
        rate: str | float | None = None,
        live: bool = False,
    ) -> Iterator[Chunk]:
        """Each sentence as soon as it is ready or, with `live`, each part of one.

        `tune` is natural or hats; `plain` gives the engine's own prosody. `rate` replaces the one given to `load`.
        """
        if tune not in (None, *TUNES):
            raise EclipseError(f"unknown tune {tune!r}; choose from {', '.join(TUNES)}")
        speed, written = self._speed if rate is None else speech_rate(rate), 0

        def live_sizes() -> Iterator[float]:
            """Each part must be made while those before it are heard."""
            while True:
                yield float(np.clip(_GROWTH * written / self.sample_rate, *_LIVE_PARTS))

        sizes = live_sizes() if live else repeat(_WHOLE)
        for sentence in _sentences(text):
            words, start = sentence.words, written
            follow_corrections(words)
            parts = self._speaker.say_plainly(words, speed) if plain else self._say(words, tune, speed, sizes)
            silence = words[0].delivery.pause_before + (sentence.pause_before / speed if written else LEAD_IN)
            room = np.random.default_rng(0)
            for own in ([part] for part in parts) if live else [parts]:
                chunk = self._chunk(own, silence, written / self.sample_rate, start / self.sample_rate, room)
                written, silence = written + len(chunk.samples), 0
                yield chunk

    def save(self, text: Text, path: Path, format: str | None = None, **options: Any) -> list[TimedWord]:
        """Speaks into a file, whose format follows its name, and gives the words' times. The options are `speak`'s."""
        words = []
        with to_file(path, self.sample_rate, format=format) as write:
            for chunk in self.speak(text, **options):
                write(chunk.samples)
                words += chunk.words
        return words

    def _say(
        self, words: Sequence[Word], tune: str | None, speed: float, sizes: Iterator[float]
    ) -> Iterator[Said]:
        for speaker, own in groupby(words, self._speaker_of):
            # Parts that are resampled one by one would not join.
            own_sizes = sizes if speaker.engine.sample_rate == self.sample_rate else repeat(_WHOLE)
            for said in speaker.say(list(own), tune, speed, own_sizes):
                yield replace(
                    said, samples=resampled(said.samples, speaker.engine.sample_rate, self.sample_rate)
                )

    def _chunk(
        self,
        parts: Iterable[Said],
        silence: float,
        start: float,
        sentence_start: float,
        room: np.random.Generator,
    ) -> Chunk:
        rate = self.sample_rate
        sounds, words = [np.zeros(round(silence * rate), np.float32)], []
        for said in parts:
            clock = start + sum(map(len, sounds)) / rate
            if clock - sentence_start > self._longest:
                raise EclipseError(f"a sentence lasts longer than the limit of {self._longest:.0f} seconds")
            timed = [
                TimedWord(word, round(clock + first, 3), round(clock + last, 3))
                for word, (first, last) in zip(
                    said.words, word_times(said.phones, len(said.words)), strict=True
                )
            ]
            for phone in said.phones:
                timed[phone.word].phones.append(phone.between(clock + phone.start, clock + phone.end))
            words += timed
            sounds.append(said.samples)
        marks = [mark for timed in words for mark in timed.marks]
        samples = np.concatenate(sounds, dtype=np.float32)
        if self._speaker.engine.is_neural:
            samples += _ROOM_TONE * room.standard_normal(len(samples), np.float32)
            samples = limited(samples)
        return Chunk(samples.clip(-1, 1), rate, words, start, marks)

    def _speaker_of(self, word: Word) -> Speaker:
        if word.delivery.voice or word.delivery.lang:
            return speaker_of(self._other_definition(word.delivery.voice, word.delivery.lang))
        return self._quoter if word.quoted else self._speaker

    def _find_other(self, name: str | None, lang: str | None) -> Definition:
        """The voice that <voice> or <lang> asks for, if it can speak, and otherwise this one."""
        own = self._speaker.definition
        try:
            if name:  # An engine's name stands for its voice in the language at hand.
                return speaker_of(
                    self._find(name, lang or (own.language if name in ENGINES else None))
                ).definition
            if (code := get_language(lang or own.language).code) == own.language:
                return own
            for tag in (language_tag(lang or code), code):
                with suppress(EclipseError):
                    return speaker_of(self._find(f"{own.engine}-{tag}", tag)).definition
            return speaker_of(self._find(None, lang)).definition
        except EclipseError as error:
            log.warning("%s speaks on, because %s", self.name, str(error).partition(";")[0])
            return own


def _sentences(text: Text) -> Iterator[Sentence]:
    for part in text.paragraphs if isinstance(text, Document) else text:
        yield from (own for own in (part.sentences if isinstance(part, Paragraph) else [part]) if own.words)
