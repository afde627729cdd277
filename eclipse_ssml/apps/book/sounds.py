"""Each sentence's sound, made once and kept under a hash of all that shapes it."""

import hashlib
import json
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from pathlib import Path

import numpy as np

from eclipse_ssml import __version__
from eclipse_ssml.apps.workers import windowed, worker_pool
from eclipse_ssml.document import Paragraph, ParagraphKind, Sentence, Word
from eclipse_ssml.files import DRAFTS, bundled
from eclipse_ssml.intonation.stretches import LEAD_IN
from eclipse_ssml.intonation.tones import NEW_PARAGRAPH
from eclipse_ssml.languages import get_language
from eclipse_ssml.reading.corpus import read_corpus
from eclipse_ssml.speech.audio import limited, to_file
from eclipse_ssml.speech.definitions import Definition
from eclipse_ssml.speech.voice import Voice

from .chapters import Chapter

_BEFORE_HEADING, _AFTER_HEADING, _AFTER_CHAPTER = 0.8, 0.9, 1.5
_LOUDNESS, _HIGHEST_PEAK = 10 ** (-19 / 20), 10 ** (-3 / 20)
"""The level of speech, and its ceiling, within what audiobook shops ask."""
_QUOTES = {"“": "”", '"': '"', "«": "»", "„": "”“", "‘": "’", "'": "'"}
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
        lines: list[Line] = []
        for paragraph in (paragraph for paragraph in chapter.paragraphs if paragraph.sentences):
            if self.quote_voice:
                for word in _quoted(paragraph):
                    word.delivery = replace(word.delivery, voice=self.quote_voice.name)
            own = [Line(sentence, folder / f"{self._key(sentence)}.flac") for sentence in paragraph.sentences]
            is_heading = paragraph.kind == ParagraphKind.HEADING
            own[0].before = _BEFORE_HEADING * is_heading / self.rate
            own[-1].after = (NEW_PARAGRAPH + _AFTER_HEADING * is_heading) / self.rate
            lines += own
        for last in lines[-1:]:
            last.after += _AFTER_CHAPTER
        return lines

    @cached_property
    def _identity(self) -> str:
        return repr((__version__, self))

    def _key(self, sentence: Sentence) -> str:
        said = [
            (w.written, w.accent, w.boundary, w.spoken, w.pronunciation, w.delivery.voice)
            for w in sentence.words
        ]
        return hashlib.sha256(json.dumps([self._identity, said]).encode()).hexdigest()[:32]


def _quoted(paragraph: Paragraph) -> Iterator[Word]:
    """A quotation that is still open at a paragraph's end opens again in the next."""
    closers = ""
    for word in paragraph.words:
        closers = closers or next((_QUOTES[mark] for mark in word.before if mark in _QUOTES), "")
        if closers:
            yield word
            is_apostrophe = word.after in ("’", "'") and word.text.endswith(("s", "in"))
            closers = "" if set(closers) & set(word.after) and not is_apostrophe else closers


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
    language = get_language(narrator.language)
    (chunk,) = _voice(narrator).speak([line.sentence], tune=narrator.tune, language=language)
    samples = _at_even_loudness(chunk.samples[round(LEAD_IN * chunk.sample_rate) :], chunk.sample_rate)
    times = [[round(time - LEAD_IN, 3) for time in (w.start, w.end)] for w in chunk.words]
    with to_file(line.path, chunk.sample_rate, comment=json.dumps(times)) as write:
        write(samples if len(samples) else np.zeros(1))
    return len(chunk.words)


@lru_cache(1)
def _voice(narrator: Narrator) -> Voice:
    voice, *others = (_settled(own, narrator) for own in (narrator.voice, narrator.quote_voice) if own)
    for other in others:
        voice.share_with(other)
    return voice


def _settled(definition: Definition, narrator: Narrator) -> Voice:
    """A voice without a stated pitch takes it from its first words, which must be the same in every worker and run."""
    voice, sample = (
        Voice(definition, narrator.rate),
        bundled("voices") / f"sentences/{definition.language}.marked",
    )
    if not definition.pitch and sample.exists():
        list(voice.speak(read_corpus(sample, definition.language).sentences[:1], tune=narrator.tune))
    return voice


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
