"""Each sentence's sound, made once and kept under a hash of all that shapes it."""

import hashlib
import json
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, fields
from functools import cached_property, lru_cache
from operator import attrgetter
from pathlib import Path

import numpy as np
import soundfile

from eclipse_ssml import __version__
from eclipse_ssml.apps.workers import windowed, worker_pool
from eclipse_ssml.document import USUAL_DELIVERY, Paragraph, Sentence, Word
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.intonation.stretches import LEAD_IN
from eclipse_ssml.speech.audio import held_under, to_file
from eclipse_ssml.speech.definitions import Definition
from eclipse_ssml.speech.voice import Chunk, Voice, find_named_voice

_LOUDNESS = 10 ** (-19 / 20)
"""The level of speech without its pauses."""
_FAINTEST = -30
"""A word that is asked to be more decibels down than this tells nothing of the voice's own level."""
_FEWEST_FOR_WORKERS = 12
_UNHEARD = {
    "start",
    "end",
    "prominence",
    "why",
    "attachment",
    "preceded_by",
    "phonemes",
    "time",
    "implied",
    "delivery",
}
_heard = attrgetter(
    *(
        own.name
        for own in fields(Word)
        if own.name not in _UNHEARD and not own.name.endswith(("_probability", "_constraint"))
    )
)
"""A new field of Word is heard unless it is listed. The key has the delivery only where it is unusual."""

Timed = tuple[str, float, float]
"""A word as it is written, with its start and its end in seconds."""


@dataclass(frozen=True, slots=True)
class Line:
    """What is remembered of a sentence, so that a book's words are never in memory together."""

    name: str
    """The name of its sound."""
    words: int
    text_hash: int
    """This stays the same when only its marks change."""
    spare_pause: float
    """The seconds of silence after it, or 0 if the author has had a say in them."""
    ends_paragraph: bool


@dataclass(frozen=True)
class Narrator:
    voice: Definition
    quote_voice: Definition | None
    tune: str | None
    rate: float
    language: str

    def lines(self, paragraphs: Iterable[Paragraph]) -> Iterator[tuple[Line, Sentence]]:
        fastest = self.rate * max(voice.rate for voice in (self.voice, self.quote_voice) if voice)
        for paragraph in paragraphs:
            for sentence in (own for own in paragraph.sentences if own.words):
                last = sentence.words[-1]
                pause = last.pause / fastest if last.delivery == USUAL_DELIVERY else 0
                text_hash, is_last = int(hashed(sentence.text)[:6], 16), sentence is paragraph.sentences[-1]
                yield Line(self._key(sentence), len(sentence.words), text_hash, pause, is_last), sentence

    @cached_property
    def _identity(self) -> str:
        return repr((__version__, self))

    def _key(self, sentence: Sentence) -> str:
        asked = [
            (place, word.delivery, _named_voice(word.delivery.voice, word.delivery.lang or self.language))
            for place, word in enumerate(sentence.words)
            if word.delivery != USUAL_DELIVERY
        ]
        return hashed(self._identity, list(map(_heard, sentence.words)), asked)


@lru_cache(64)
def _named_voice(name: str | None, lang: str) -> Definition | None:
    with suppress(EclipseError):
        return find_named_voice(name, lang) if name else None
    return None


def hashed(*parts: object) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:32]


@contextmanager
def unless_damaged(path: Path, *errors: type[Exception]) -> Iterator[None]:
    try:
        yield
    except errors:
        path.unlink(missing_ok=True)
        raise EclipseError("a sound in the work folder was damaged; run the same command again") from None


def forget_others(folder: Path, suffix: str, kept: set[str]) -> None:
    for path in folder.glob("[0-9a-f]" * 32 + suffix):
        if path.stem not in kept:
            path.unlink()


@dataclass(frozen=True)
class Sounds:
    """The folder with the sentences' sounds."""

    folder: Path
    narrator: Narrator

    def path(self, line: Line) -> Path:
        return self.folder / f"{line.name}.flac"

    def read(self, line: Line) -> tuple[np.ndarray, list[Timed]]:
        with self._opened(line) as file:
            return file.read(dtype="float32"), json.loads(file.comment)

    def sample_rate(self, line: Line) -> int:
        with self._opened(line) as file:
            return int(file.samplerate)

    def seconds(self, line: Line) -> float:
        with self._opened(line) as file:
            return float(file.frames / file.samplerate)

    def speak(
        self, lines: Iterable[tuple[Line, Sentence]], count: int, jobs: int, progress: Callable[[int], object]
    ) -> None:
        """`count` is how many lines there are."""
        if jobs == 1 or count < _FEWEST_FOR_WORKERS:
            for own in lines:
                progress(self._speak(*own))
            return
        with worker_pool(jobs, "spawn") as pool:
            for _, words in windowed(lambda own: pool.submit(self._speak, *own), lines, lambda: 2 * jobs):
                progress(words)

    def _speak(self, line: Line, sentence: Sentence) -> int:
        """The words and their times go in the file's comment, so that a sentence is there whole or not at all."""
        voice = Voice(self.narrator.voice, self.narrator.rate, quote_voice=self.narrator.quote_voice)
        (chunk,) = voice.speak([sentence], tune=self.narrator.tune)
        rate = chunk.sample_rate
        samples = held_under(chunk.samples[round(LEAD_IN * rate) :] * _evening_gain(chunk), 0.99, rate)
        words = [
            (w.word.written, round(w.start - LEAD_IN, 3), round(w.end - LEAD_IN, 3)) for w in chunk.words
        ]
        with to_file(self.path(line), rate, comment=json.dumps(words)) as write:
            write(samples if len(samples) else np.zeros(1))
        return line.words

    @contextmanager
    def _opened(self, line: Line) -> Iterator[soundfile.SoundFile]:
        path = self.path(line)
        with unless_damaged(path, soundfile.LibsndfileError, ValueError), soundfile.SoundFile(path) as file:
            yield file


def _evening_gain(chunk: Chunk) -> float:
    """What would bring the sentence to the book's loudness if no word were asked to be louder or softer."""
    size = chunk.sample_rate // 20
    energies = (chunk.samples[: len(chunk.samples) // size * size].reshape(-1, size) ** 2).mean(1)
    asked = np.full(len(energies), -np.inf)
    for timed in chunk.words:
        first, last = (int(time * chunk.sample_rate / size) for time in (timed.start, timed.end))
        frames = asked[max(0, first - 1) : last + 2]
        np.maximum(frames, timed.word.delivery.volume, out=frames)
    energies = energies[asked > _FAINTEST] / 10 ** (asked[asked > _FAINTEST] / 10)
    if not energies.any():
        return 1.0
    return float(min(_LOUDNESS / np.sqrt(energies[energies > 0.01 * energies.max()].mean()), 10))
