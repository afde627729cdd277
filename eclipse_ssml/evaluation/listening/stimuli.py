"""The sentences of a test, as each system marks and speaks them."""

from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path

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
from eclipse_ssml.speech.audio import to_wav
from eclipse_ssml.speech.voice import Voice

from .store import Stimulus

PLAIN = "plain"
"""The engine's own prosody."""


def read_items(source: Source, language: Language) -> list[Paragraph]:
    """One item a line."""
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
    for system in systems:
        for number, item in enumerate(_marked(items, system, lang)):
            audio = None
            if voice:
                audio = to_wav(voice.speak(Document(lang, [item]), plain=system == PLAIN), voice.sample_rate)
            yield Stimulus(number, system, labels(item.words).tolist(), audio)


def _marked(items: Sequence[Paragraph], system: str, lang: str) -> list[Paragraph]:
    if system == PLAIN or is_model(system) or not Path(system).exists():
        return Frontend(lang, "punctuation" if system == PLAIN else system).mark(map(unmarked, items))
    words = read_corpus(system, lang).words
    with naming(system):
        check_same_words([word for item in items for word in item.words], words)
    own = iter(words)
    return [Paragraph([Sentence([next(own) for _ in s.words]) for s in item.sentences]) for item in items]
