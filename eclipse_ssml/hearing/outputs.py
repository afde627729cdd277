"""What was heard, for Praat and as a picture."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from eclipse_ssml.document import Boundary, phrases
from eclipse_ssml.intonation.contour import pitch_targets
from eclipse_ssml.intonation.hat_shape import HatShape, fitted_shape
from eclipse_ssml.intonation.tones import ending_of
from eclipse_ssml.languages import get_language
from eclipse_ssml.phonetics.phones import Interval, TimedWord, syllabify
from eclipse_ssml.speech.exports.textgrid import write_textgrid
from eclipse_ssml.speech.plot import LONGEST, Beside, plot_pitch

from .listener import Hearing
from .recording import FRAME


def as_textgrid(hearing: Hearing) -> str:
    """Words that were not read stand only in the remarks."""
    remarks = [
        Interval(own.start, max(own.end, own.start + FRAME), own.what) for own in hearing.disagreements
    ]
    sentences = [[timed for timed in sentence if timed.word.time] for sentence in hearing.sentences]
    return write_textgrid(sentences, hearing.frames.seconds, get_language(hearing.document.language), remarks)


def plot_hearing(hearing: Hearing, path: Path, format: str) -> None:
    """The reader's pitch and marks, beside our prediction with its hats."""
    hertz = hearing.frames.hertz[: round(LONGEST / FRAME)]
    words = [timed for sentence in hearing.sentences for timed in sentence if timed.start < LONGEST]
    base = np.percentile(hertz[hertz > 0], 15) if hertz.any() else 0
    predicted = [replace(timed, word=word) for timed, word in zip(words, hearing.predicted, strict=False)]
    shape = fitted_shape(get_language(hearing.document.language).code)
    times, heights = np.array(list(_hats(predicted, shape))).reshape(-1, 2).T
    beside = Beside(hearing.predicted, times, base * 2 ** (heights / 12))
    plot_pitch(np.arange(len(hertz)) * FRAME, hertz, words, path, format, beside)


def _hats(timed: list[TimedWord], shape: HatShape) -> Iterator[tuple[float, float]]:
    for span in phrases([own.word for own in timed], Boundary.MEDIUM):
        words = [timed[number].word for number in span]
        if phones := [
            replace(phone, word=number - span.start) for number in span for phone in timed[number].phones
        ]:
            syllables = [syllable for syllable, _ in syllabify(phones, words)]
            yield from pitch_targets(words, syllables, ending_of(words[-1]), shape)
            yield np.nan, np.nan
