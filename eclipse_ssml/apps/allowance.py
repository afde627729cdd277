"""How much sound one request may ask for. A few bytes of breaks, slow rates or expansions can ask for hours."""

import re
from collections.abc import Iterable, Iterator
from typing import TypeVar

from eclipse_ssml.document import Paragraph, Sentence, Word
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.speech.voice import Chunk

MAX_SENTENCE_SECONDS = 10 * 60
"""A sentence is held whole, also where the sound streams."""
MAX_HELD_SECONDS = 30 * 60
"""The limit for an answer that is held whole."""
MAX_STREAMED_SECONDS = 4 * 60 * 60
_LETTERS_A_SECOND = 15
_READ_BY_NAME = re.compile(r"[^ -/:-\u036f\u1e00-\u1eff\u2010-\u2027]")
"""An engine says a word or two for a digit, a symbol or a letter of another script."""
_LETTERS_IN_A_NAME = 10

Part = TypeVar("Part", Paragraph, Sentence)


class TooLong(EclipseError):
    pass


def check_length(length: int, limit: int) -> None:
    if length > limit:
        raise TooLong(f"the text is longer than the limit of {limit} characters")


def expected_seconds(word: Word, speed: float) -> float:
    """Roughly how long the word takes, with its pauses."""
    delivery, rate = word.delivery, speed * word.delivery.rate
    said = word.pronunciation or word.said
    letters = len(said) + 1 + _LETTERS_IN_A_NAME * len(_READ_BY_NAME.findall(said))
    return delivery.pause_before + letters / _LETTERS_A_SECOND / rate + word.pause_at(speed)


def within_limit(parts: Iterable[Part], speed: float, limit: float) -> Iterator[Part]:
    """Refuses the paragraph or sentence that would pass a limit, before its sound is made."""
    total = 0.0
    for part in parts:
        for sentence in part.sentences if isinstance(part, Paragraph) else [part]:
            seconds = sum(expected_seconds(word, speed) for word in sentence.words)
            total += seconds
            _check_seconds("a sentence", seconds, MAX_SENTENCE_SECONDS)
            _check_seconds("the sound", total, limit)
        yield part


def cut_off(chunks: Iterable[Chunk], limit: float) -> Iterator[Chunk]:
    """Stops sound that turns out longer than was expected, as when an engine spells a word."""
    for chunk in chunks:
        _check_seconds("the sound", chunk.start + len(chunk.samples) / chunk.sample_rate, limit)
        yield chunk


def in_short_parts(sentence: Sentence, speed: float) -> Iterator[Sentence]:
    """Cuts a sentence that would be too long to hold, for a screen reader, which may refuse nothing."""
    start, seconds = 0, 0.0
    for end, word in enumerate(sentence.words, 1):
        seconds += expected_seconds(word, speed)
        if seconds > MAX_SENTENCE_SECONDS / 4 or end == len(sentence.words):
            yield Sentence(sentence.words[start:end])
            start, seconds = end, 0.0


def _check_seconds(what: str, seconds: float, limit: float) -> None:
    if seconds > limit:
        raise TooLong(f"{what} would last longer than the limit of {limit / 60:.0f} minutes")
