"""Each sentence's sound, made once and kept under a hash of all that shapes it."""

import hashlib
import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from eclipse_ssml import __version__
from eclipse_ssml.apps.workers import windowed, worker_pool
from eclipse_ssml.document import Sentence
from eclipse_ssml.files import DRAFTS
from eclipse_ssml.intonation.stretches import LEAD_IN
from eclipse_ssml.speech.audio import limited, to_file
from eclipse_ssml.speech.definitions import Definition
from eclipse_ssml.speech.voice import Voice

from .chapters import Chapter

_BEFORE_CHAPTER, _AFTER_CHAPTER = 0.8, 1.5
_LOUDNESS, _HIGHEST_PEAK = 10 ** (-19 / 20), 10 ** (-3 / 20)
"""The level of speech, and its ceiling, within what audiobook shops ask."""
_FEWEST_FOR_WORKERS = 12


@dataclass
class Line:
    """A sentence in its place: the silence before its sound and after it, in seconds."""

    sentence: Sentence
    path: Path
    before: float = 0.0
    after: float = 0.0


@dataclass(frozen=True)
class Narrator:
    voice: Definition
    quote_voice: Definition | None
    tune: str | None
    rate: float
    language: str

    def lines(self, chapter: Chapter, folder: Path) -> list[Line]:
        sentences = [sentence for paragraph in chapter.paragraphs for sentence in paragraph.sentences]
        lines = [Line(sentence, folder / f"{self._key(sentence)}.flac") for sentence in sentences]
        if lines:
            lines[0].before, lines[-1].after = _BEFORE_CHAPTER, _AFTER_CHAPTER
        return lines

    @cached_property
    def _identity(self) -> str:
        return repr((__version__, self))

    def _key(self, sentence: Sentence) -> str:
        said = [
            (w.written, w.accent, w.boundary, w.tone, w.pause, w.spoken, w.pronunciation, w.quoted)
            for w in sentence.words
        ]
        return hashlib.sha256(json.dumps([self._identity, said]).encode()).hexdigest()[:32]


def render_all(
    narrator: Narrator, lines: Iterable[Line], count: int, jobs: int, progress: Callable[[int], object]
) -> None:
    """`count` is how many of the lines have no sound yet."""
    missing = (line for line in lines if not line.path.exists())
    if jobs == 1 or count < _FEWEST_FOR_WORKERS:
        for line in missing:
            progress(render(narrator, line))
        return
    with worker_pool(jobs, "spawn") as pool:
        for _, words in windowed(lambda line: pool.submit(render, narrator, line), missing, lambda: 2 * jobs):
            progress(words)


def render(narrator: Narrator, line: Line) -> int:
    """The words' times go in the file's comment, so that a sentence is there whole or not at all."""
    voice = Voice(narrator.voice, narrator.rate, quote_voice=narrator.quote_voice)
    (chunk,) = voice.speak([line.sentence], tune=narrator.tune)
    samples = _at_even_loudness(chunk.samples[round(LEAD_IN * chunk.sample_rate) :], chunk.sample_rate)
    times = [[round(time - LEAD_IN, 3) for time in (w.start, w.end)] for w in chunk.words]
    with to_file(line.path, chunk.sample_rate, comment=json.dumps(times)) as write:
        write(samples if len(samples) else np.zeros(1))
    return len(chunk.words)


def _at_even_loudness(samples: np.ndarray, rate: int) -> np.ndarray:
    size = rate // 20
    energies = (samples[: len(samples) // size * size].reshape(-1, size) ** 2).mean(1)
    if not energies.any():
        return samples
    level = np.sqrt(energies[energies > 0.01 * energies.max()].mean())
    return limited(samples * min(_LOUDNESS / level, 10), _HIGHEST_PEAK)


def forget_other_sounds(folder: Path, kept: set[str]) -> None:
    for path in [*folder.glob("*.flac"), *folder.glob(DRAFTS)]:
        if path.stem not in kept:
            path.unlink()
