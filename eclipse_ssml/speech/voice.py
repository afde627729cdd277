"""The public door to speech: a document in, and sound with word times out, a sentence at a time."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from eclipse_ssml.document import Document, Paragraph, Word
from eclipse_ssml.frontend import Frontend, speech_rate
from eclipse_ssml.intonation.phones import TimedWord, Token, word_times
from eclipse_ssml.intonation.plan import LEAD_IN, in_breaths, stretches
from eclipse_ssml.languages import Language, get_language

from .audio import to_file
from .definitions import Definition, find_voice
from .tuner import Tuner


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


@dataclass
class _Piece:
    """Some words' sound, and when each word is heard in it."""

    samples: np.ndarray
    words: list[Word]
    times: list[tuple[float, float]]
    ends_sentence: bool


class Voice:
    """A synthesiser's voice that follows a document's accents and boundaries.

        voice = Voice.load("piper-ljspeech")
        for chunk in voice.speak(analyse("The ferry will not sail.", lang="en")):
            play(chunk.samples, chunk.sample_rate)

    Loading takes time, so keep a voice for all that it is to say.
    """

    def __init__(self, definition: Definition, rate: str | float = "medium") -> None:
        self._definition = definition
        self._rate = definition.rate * speech_rate(rate)
        self._engine = definition.start(self._rate)
        self.name, self.lang = definition.name, definition.language
        self.sample_rate = self._engine.say([], level=True).sample_rate

    @classmethod
    def load(
        cls, name: str | None = None, lang: str | None = None, *, rate: str | float = "medium"
    ) -> "Voice":
        """By any name or path that --voice takes. Without one, eSpeak NG in the language."""
        return cls(find_voice(name, lang), rate)

    def speak(
        self, text: Document | Iterable[Paragraph], *, plain: bool = False, language: Language | None = None
    ) -> Iterator[Chunk]:
        """Each sentence as soon as it is ready. With `plain`, in the engine's own prosody."""
        language = language or get_language(text.language if isinstance(text, Document) else self.lang)
        paragraphs = text.paragraphs if isinstance(text, Document) else text
        rate = self.sample_rate
        sounds = [np.zeros(round(LEAD_IN * rate), np.float32)]
        words: list[TimedWord] = []
        start, written = 0, len(sounds[0])
        for piece in self._in_own_prosody(paragraphs) if plain else self._with_hats(paragraphs, language):
            for word, times in zip(piece.words, piece.times, strict=True):
                words.append(TimedWord(word, *(round(written / rate + time, 3) for time in times)))
            sounds.append(piece.samples.clip(-1, 1))
            written += len(piece.samples)
            if piece.ends_sentence:
                yield Chunk(np.concatenate(sounds, dtype=np.float32), rate, words, start / rate)
                sounds, words, start = [], [], written

    def reset(self) -> None:
        """Makes the next sound independent of what the voice has said before."""
        self._engine.reset()

    def _in_own_prosody(self, paragraphs: Iterable[Paragraph]) -> Iterator[_Piece]:
        for sentence in (sentence.words for paragraph in paragraphs for sentence in paragraph.sentences):
            for span in in_breaths(sentence, range(len(sentence))):
                words = sentence[span.start : span.stop]
                # Between double brackets, eSpeak NG would read phonemes.
                recording = self._engine.say(
                    [Token(re.sub(r"\[(?=\[)", "[ ", word.written)) for word in words]
                )
                times = word_times(recording.phones, len(words))
                yield _Piece(recording.samples, words, times, span.stop == len(sentence))

    def _with_hats(self, paragraphs: Iterable[Paragraph], language: Language) -> Iterator[_Piece]:
        tuner = Tuner(self._definition.pitch, self._definition.range)
        for stretch in stretches(paragraphs, language, self._rate):
            samples, plan = tuner.tune(stretch, self._engine.say(stretch.tokens, level=True))
            samples = np.pad(samples, (0, round(stretch.pause * self.sample_rate)))
            yield _Piece(
                samples, stretch.words, word_times(plan.phones, len(stretch.words)), stretch.ends_sentence
            )


def speak(
    text: str | Document,
    path: str | Path,
    lang: str | None = None,
    voice: str | Voice | None = None,
    *,
    format: str = "text",
    **options: Any,
) -> list[TimedWord]:
    """Speaks a text into a .wav, .flac or .ogg file, and gives the words' times.

    The language is the voice's, unless it is named. The options are those of `Frontend`.
    """
    lang = lang or (text.language if isinstance(text, Document) else None)
    if not isinstance(voice, Voice):
        voice = Voice.load(voice, lang, rate=options.get("rate", "medium"))
    frontend = Frontend(lang or voice.lang, lazy=True, **options)
    paragraphs = text.paragraphs if isinstance(text, Document) else frontend.stream(text, format=format)
    words = []
    with to_file(Path(path), voice.sample_rate) as write:
        for chunk in voice.speak(paragraphs, language=frontend.language):
            write(chunk.samples)
            words += chunk.words
    return words
