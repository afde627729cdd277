"""The public door to speech: a document in, and sound with word times out, a sentence at a time."""

import logging
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import groupby

import numpy as np

from eclipse_ssml.document import Document, Paragraph, Sentence, Word
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.frontend import speech_rate
from eclipse_ssml.intonation.phones import TimedWord, word_times
from eclipse_ssml.intonation.stretches import LEAD_IN, sentence_stretches
from eclipse_ssml.intonation.tones import NEW_PARAGRAPH
from eclipse_ssml.languages import CODES, Language, get_language

from .audio import resampled
from .definitions import Definition, find_voice
from .engines import ENGINES
from .speaker import Said, Speaker
from .tuner import TUNES

log = logging.getLogger("eclipse_ssml")
_MOST_OTHER_VOICES = 8
_ROOM_TONE = 1e-4
"""A neural voice has a faint noise in its own pauses. Total silence in ours would stand out as a cut."""


@dataclass
class Chunk:
    """One sentence's sound, with the pause after it. The chunks of one `Voice.speak` follow each other exactly."""

    samples: np.ndarray
    """Mono, float32, from -1 to 1."""
    sample_rate: int
    words: list[TimedWord]
    """Each has `text`, `start` and `end`, in seconds from the start of the first chunk, and its `word`."""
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

    Loading takes time, so keep a voice for all that it is to say. Threads can share it.
    """

    def __init__(
        self,
        definition: Definition,
        rate: str | float = "medium",
        *,
        find: Callable[[str | None, str | None], Definition] = find_named_voice,
        longest: float = math.inf,
    ) -> None:
        """`find` gives the other voices that a text asks for, by a name and a language.

        A sentence that lasts more than `longest` seconds is refused.
        """
        self._find, self._longest = find, longest
        self._speaker, self._speed = Speaker(definition), speech_rate(rate)
        self._others: dict[tuple[str | None, str | None], Speaker] = {(None, None): self._speaker}
        self.name, self.lang = definition.name, definition.language
        self.sample_rate = self._speaker.engine.sample_rate

    @classmethod
    def load(
        cls, name: str | None = None, lang: str | None = None, *, rate: str | float = "medium"
    ) -> "Voice":
        """By any name or path that --voice takes. Without one, eSpeak NG in the language."""
        return cls(find_voice(name, lang), rate)

    def speak(
        self,
        text: Document | Iterable[Paragraph] | Iterable[Sentence],
        *,
        tune: str | None = None,
        plain: bool = False,
        rate: str | float | None = None,
        language: Language | None = None,
    ) -> Iterator[Chunk]:
        """Each sentence as soon as it is ready.

        `tune` is natural or hats; `plain` gives the engine's own prosody. `rate` replaces the one given to `load`.
        """
        if tune not in (None, *TUNES):
            raise EclipseError(f"unknown tune {tune!r}; choose from {', '.join(TUNES)}")
        own = self.lang if self.lang in CODES else CODES[0]
        language = language or get_language(text.language if isinstance(text, Document) else own)
        speed = self._speed if rate is None else speech_rate(rate)
        written = 0
        for sentence, ends_paragraph in _sentences(text):
            words = sentence.words
            if plain:
                parts = self._speaker.say_plainly(words, language, speed)
            else:
                parts = self._say(words, ends_paragraph, language, tune, speed)
            silence = words[0].delivery.pause_before + (
                NEW_PARAGRAPH / speed * sentence.after_blank_line if written else LEAD_IN
            )
            chunk = self._chunk(parts, silence, written / self.sample_rate)
            written += len(chunk.samples)
            yield chunk

    def share_with(self, other: "Voice") -> None:
        """From now on, that voice says the words whose `delivery.voice` is its name."""
        self._others[other.name, None] = other._speaker  # noqa: SLF001

    def reset(self) -> None:
        """Makes the next sound independent of what the voice has said before."""
        for speaker in self._others.values():
            speaker.reset()

    def _say(
        self, words: Sequence[Word], ends_paragraph: bool, language: Language, tune: str | None, speed: float
    ) -> Iterator[Said]:
        rate, fits = self._speaker.definition.rate * speed, self._speaker_of(words[0]).engine.fits
        stretches = sentence_stretches(words, language, rate, ends_paragraph, fits)
        for speaker, own in groupby(stretches, lambda stretch: self._speaker_of(stretch.words[0])):
            spoken = language if speaker is self._speaker else speaker.definition.known_language or language
            for said in speaker.say(list(own), tune or speaker.default_tune(spoken), speed):
                yield replace(
                    said, samples=resampled(said.samples, speaker.engine.sample_rate, self.sample_rate)
                )

    def _chunk(self, parts: Iterable[Said], silence: float, start: float) -> Chunk:
        rate = self.sample_rate
        sounds, words = [np.zeros(round(silence * rate), np.float32)], []
        for said in parts:
            clock = start + sum(map(len, sounds)) / rate
            if clock - start > self._longest:
                raise EclipseError(f"a sentence lasts longer than the limit of {self._longest:.0f} seconds")
            timed = [
                TimedWord(word, round(clock + first, 3), round(clock + last, 3))
                for word, (first, last) in zip(
                    said.words, word_times(said.phones, len(said.words)), strict=True
                )
            ]
            for phone in said.phones:
                timed[phone.word].phones.append(
                    replace(phone, start=clock + phone.start, end=clock + phone.end)
                )
            words += timed
            sounds.append(said.samples)
        marks = [mark for timed in words for mark in timed.marks]
        samples = np.concatenate(sounds, dtype=np.float32)
        if self._speaker.engine.takes_lengths:
            samples += _ROOM_TONE * np.random.default_rng(0).standard_normal(len(samples), np.float32)
        return Chunk(samples.clip(-1, 1), rate, words, start, marks)

    def _speaker_of(self, word: Word) -> Speaker:
        """The voice that <voice> or <lang> asks for, where we have it."""
        asked = word.delivery.voice, word.delivery.lang
        if not (speaker := self._others.get(asked)):
            if len(self._others) > _MOST_OTHER_VOICES:
                self._others = {(None, None): self._speaker}
            try:
                definition = self._find_other(*asked)
                speaker = self._speaker if definition == self._speaker.definition else Speaker(definition)
            except EclipseError as error:
                log.warning("%s speaks on, because %s", self.name, str(error).partition(";")[0])
                speaker = self._speaker
            self._others[asked] = speaker
        return speaker

    def _find_other(self, name: str | None, lang: str | None) -> Definition:
        own = self._speaker.definition
        if name:  # An engine's name stands for its voice in the language at hand.
            return self._find(name, lang or (own.language if name in ENGINES else None))
        code = get_language(lang or own.language).code
        if code == own.language:
            return own
        with suppress(EclipseError):
            return self._find(f"{own.engine}-{code}", code)
        return self._find(None, code)


def _sentences(
    text: Document | Iterable[Paragraph] | Iterable[Sentence],
) -> Iterator[tuple[Sentence, bool]]:
    """Each with whether it ends a paragraph."""
    for part in text.paragraphs if isinstance(text, Document) else text:
        if isinstance(part, Paragraph):
            yield from ((own, own is part.sentences[-1]) for own in part.sentences if own.words)
        elif part.words:
            yield part, False
