"""The sentences of a test, as each system marks and speaks them."""

import logging
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, combinations
from pathlib import Path

import numpy as np

from eclipse_ssml.document import Document, Paragraph, Sentence, unmarked
from eclipse_ssml.errors import naming
from eclipse_ssml.evaluation.report import check_same_words
from eclipse_ssml.evaluation.scores import labels
from eclipse_ssml.frontend import Frontend
from eclipse_ssml.languages import Language
from eclipse_ssml.models import is_model
from eclipse_ssml.reading import open_source
from eclipse_ssml.reading.corpus import read_corpus
from eclipse_ssml.reading.source import Source
from eclipse_ssml.reading.text import split_lines
from eclipse_ssml.speech.audio import limited, to_wav
from eclipse_ssml.speech.voice import Voice
from eclipse_ssml.writing import to_marked

from .store import Stimulus

log = logging.getLogger("eclipse_ssml")
_EDGE, _LOUDNESS = 0.15, 0.1
PLAIN = "plain"
"""The engine's own prosody."""


def read_items(source: Source, language: Language) -> list[Paragraph]:
    """Each line is one item."""
    items = []
    with naming(source.label):
        for line in chain.from_iterable(split_lines(source.text_pieces())):
            batches = open_source(Source("", source.format, texts=line)).batches(language)
            if sentences := Document(language.code, list(chain.from_iterable(batches))).sentences:
                items.append(unmarked(Paragraph(sentences, starts_text=True)))
    return items


def make_stimuli(
    items: Sequence[Paragraph], systems: Sequence[str], lang: str, voice: Voice | None
) -> Iterator[Stimulus]:
    marked = {system: _marked(items, system, lang) for system in systems}
    alike: Counter[tuple[str, str]] = Counter()
    for number in range(len(items)):
        own = {system: Document(lang, [marked[system][number]]) for system in systems}
        sounds = _blind_sounds(own, voice) if voice else {}
        alike.update(
            pair
            for pair in combinations(systems, 2)
            if PLAIN not in pair and to_marked(own[pair[0]]) == to_marked(own[pair[1]])
        )
        for system in systems:
            yield Stimulus(number, system, labels(own[system].words).tolist(), sounds.get(system))
    for (one, other), count in alike.items():
        log.warning("%s and %s are identical in %d of the %d items", one, other, count, len(items))


def _blind_sounds(documents: dict[str, Document], voice: Voice) -> dict[str, bytes]:
    """The sounds get the same loudness, length and edges, so that only prosody tells them apart."""

    def spoken(system: str, rate: float = 1.0) -> np.ndarray:
        samples = np.concatenate(
            [c.samples for c in voice.speak(documents[system], plain=system == PLAIN, rate=rate)]
        )
        loud = np.flatnonzero(abs(samples) > 0.01 * abs(samples).max())
        return samples[loud[0] : loud[-1] + 1] if len(loud) else samples[:1]

    sounds = {system: spoken(system) for system in documents}
    if PLAIN in sounds and len(sounds) > 1:  # The engine's own pauses are shorter, so it must speak slower.
        length, rate = np.mean([len(own) for system, own in sounds.items() if system != PLAIN]), 1.0
        for _ in range(2):
            rate = float(np.clip(rate * len(sounds[PLAIN]) / length, 0.6, 1.6))
            sounds[PLAIN] = spoken(PLAIN, rate)
    longest, edge = max(map(len, sounds.values())), round(_EDGE * voice.sample_rate)
    files = {}
    for system, samples in sounds.items():
        level = np.sqrt(np.mean(samples[abs(samples) >= 0.02 * abs(samples).max()] ** 2)) or 1
        padded = np.pad(limited(samples * _LOUDNESS / level), (edge + longest - len(samples), edge))
        files[system] = to_wav(padded, voice.sample_rate)
    return files


def _marked(items: Sequence[Paragraph], system: str, lang: str) -> list[Paragraph]:
    if system == PLAIN or is_model(system) or not Path(system).exists():
        return Frontend(lang, "punctuation" if system == PLAIN else system).mark(map(unmarked, items))
    words = read_corpus(system, lang).words
    with naming(system):
        check_same_words([word for item in items for word in item.words], words)
    own = iter(words)
    marked = (Paragraph([Sentence([next(own) for _ in s.words]) for s in item.sentences]) for item in items)
    return Frontend(lang, lazy=True).take_marks(marked)
