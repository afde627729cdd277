"""The marks that the user makes by saying a sentence. The recording is only ever in memory."""

import io
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from eclipse_ssml.apps.allowance import check_length
from eclipse_ssml.apps.server.service import Service
from eclipse_ssml.document import Word
from eclipse_ssml.errors import EclipseError, MissingPart, naming
from eclipse_ssml.hearing.listener import Hearing, Text, listen
from eclipse_ssml.hearing.recording import RATE, decoded
from eclipse_ssml.hearing.whisper import GRAPH
from eclipse_ssml.reading import open_source
from eclipse_ssml.reading.source import Source
from eclipse_ssml.text.corrections import Correction, marks_of

from .drafts import SentFile
from .views import MAX_CHAPTER

MOST_MEGABYTES, MOST_SECONDS = 20, 60
_OVERRUN = 2
"""A browser's recorder stops a little later than it is told to."""
_MOST_OTHER_SPEECH = 1 / 3
_DOWNLOAD_MEGABYTES = 290


class Take(SentFile):
    text: str
    """The sentence as our JSON, with the page's marks."""


def terms() -> dict[str, Any]:
    """The limits, and what must still be fetched."""
    download = {"name": GRAPH.description, "megabytes": _DOWNLOAD_MEGABYTES}
    return {
        "megabytes": MOST_MEGABYTES,
        "seconds": MOST_SECONDS,
        "download": None if GRAPH.find() else download,
    }


def fetch_encoder() -> None:
    GRAPH.fetch()


def heard(service: Service, body: Take) -> dict[str, Any]:
    """Each word's marks as far as they were heard, and the stretches of words that were not."""
    check_length(len(body.text), MAX_CHAPTER)
    with naming(body.name):
        samples = list(_within_limits(body.content()))
    if not GRAPH.find():
        raise MissingPart(f"{GRAPH.description} has not been fetched yet")
    reading = open_source(Source.of_text(body.text, "json"))
    text = Text.read(reading, service.live.choices().frontend_for(reading.language_or, service.live.lang))
    with naming(body.name):
        hearing = listen(iter(samples), text)
        is_heard = _which_are_heard(hearing)
    return {
        "marks": list(_heard_marks(hearing.document.words, is_heard)),
        "unheard": [[word.text for word in own.words] for own in hearing.disagreements if own.words],
    }


def _within_limits(content: bytes) -> Iterator[np.ndarray]:
    if len(content) > MOST_MEGABYTES * 10**6:
        raise EclipseError(f"it is larger than the limit of {MOST_MEGABYTES} MB")
    length = 0
    for piece in decoded(io.BytesIO(content)):
        if (length := length + len(piece)) > (MOST_SECONDS + _OVERRUN) * RATE:
            raise EclipseError(f"it is longer than the limit of {MOST_SECONDS} seconds for one sentence")
        yield piece


def _which_are_heard(hearing: Hearing) -> list[bool]:
    """Some words of a short sentence fit into almost any speech, so most of the text and of the sound must agree."""
    missed = {id(word) for own in hearing.disagreements for word in own.words}
    times = [None if id(word) in missed else word.time for word in hearing.document.words]
    spans = list(filter(None, times))
    agreeing = sum(end - start for start, end in spans)
    other = sum(own.end - own.start for own in hearing.disagreements if own.has_speech)
    if other > _MOST_OTHER_SPEECH * (agreeing + other):
        raise EclipseError("it does not sound like this text")
    if len(spans) < len(missed):
        raise EclipseError("less than half of the sentence can be heard in it")
    return list(map(bool, times))


def _heard_marks(words: Sequence[Word], is_heard: Sequence[bool]) -> Iterator[Correction]:
    """A boundary is heard only between two words that are. A pause at the end or at a slip was not meant."""
    for word, is_own, is_next in zip(words, is_heard, [*is_heard[1:], False], strict=True):
        known = {"accent": is_own, "boundary": is_own and is_next}
        yield {name: mark for name, mark in marks_of(word).items() if known[name]}
