"""Fits the `HatShape` to real readers: to the accents, boundaries and tones that are heard in their recordings."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace

import numpy as np
from scipy.optimize import least_squares

from eclipse_ssml.document import Boundary, Word
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.frontend import Frontend
from eclipse_ssml.hearing.cues import Utterance
from eclipse_ssml.hearing.listener import Hearing, Text, listen
from eclipse_ssml.hearing.network import Networks
from eclipse_ssml.hearing.recording import decoded
from eclipse_ssml.intonation.contour import pitch_targets
from eclipse_ssml.intonation.hat_shape import BASE_PERCENTILE, HatShape
from eclipse_ssml.intonation.stretches import stretches
from eclipse_ssml.intonation.tones import Ending
from eclipse_ssml.phonetics.phones import Phone, Syllable, syllabify
from eclipse_ssml.reading import open_source
from eclipse_ssml.reading.source import Source

from .data import shuffled
from .readers import read_clips

_CLIPS_A_READER, _FEWEST_PITCHES = 150, 40
_HEIGHTS = {
    "declination": (0, 12),
    "unfinished": (-4, 6),
    "start_height": (-4, 6),
    "first_height": (0, 12),
    "middle_height": (0, 12),
    "last_height": (0, 12),
    "held": (-4, 8),
    "continuation": (0, 12),
    "final_low": (-6, 2),
}
_TIMES = {"peak": (-1, 2), "last_peak": (-1, 2), "rise_time": (0.05, 0.5), "fall_time": (0.05, 0.8)}
"""The bounds of each value. The search starts in the middle."""
_ACCENTS, _ACCENT_GAIN = ("first_height", "middle_height", "last_height"), 1.4
"""A reader also marks her accents in ways that we cannot, so ours get more of the movement. This is set by hand."""


@dataclass
class Reading:
    """A sentence with the marks that were heard. Its phones count their words within `words`."""

    words: list[Word]
    phones: list[Phone]
    times: np.ndarray
    tones: np.ndarray

    def __post_init__(self) -> None:
        self.syllables = syllabify(self.phones, self.words)
        self._stretches: list[tuple[list[Syllable], Ending]] = []
        first = 0
        for stretch in stretches(self.words, 1):
            span = range(first, first := first + len(stretch.words))
            if syllables := [syllable for syllable, _ in self.syllables if syllable.word in span]:
                self._stretches.append((syllables, stretch.ending))

    def drawn(self, shape: HatShape) -> np.ndarray:
        targets = [target for own in self._stretches for target in pitch_targets(self.words, *own, shape)]
        return np.interp(self.times, *np.array(targets).T)


def hear_readers(frontend: Frontend, networks: Networks) -> Iterator[Reading]:
    by_reader = defaultdict(list)
    for clip in (clip for clip in read_clips(frontend.language) if not clip.is_set_aside):
        by_reader[clip.reader].append(clip)
    for clip in (clip for own in by_reader.values() for clip in shuffled(own)[:_CLIPS_A_READER]):
        text = Text.read(open_source(Source("", "text", texts=clip.text)), frontend)
        try:
            hearing = listen(decoded(clip.path), text, networks)
        except EclipseError:  # A few clips are empty, or of another text.
            continue
        if not hearing.disagreements:
            yield from readings_in(hearing)


def readings_in(hearing: Hearing) -> Iterator[Reading]:
    for sentence in hearing.sentences:
        words = [timed.word for timed in sentence]
        if phones := [replace(own, word=n) for n, timed in enumerate(sentence) for own in timed.phones]:
            utterance = Utterance.of(words, phones, hearing.frames)
            if len(utterance.times) >= _FEWEST_PITCHES:
                yield Reading(words, phones, utterance.times, utterance.tones)


def fit_hat_shape(readings: Sequence[Reading]) -> HatShape:
    bounds, lengthening = _HEIGHTS | _TIMES, _lengthening(readings)
    heard = _centred([own.tones for own in readings])

    def shape(values: np.ndarray) -> HatShape:
        named = dict(zip(bounds, values.tolist(), strict=True))
        return HatShape(base=0, weak_lengthening=lengthening, **named)

    def drawn(values: np.ndarray) -> np.ndarray:
        return _centred([own.drawn(shape(values)) for own in readings])

    lowest, highest = np.array(list(bounds.values())).T
    size = highest - lowest
    # All values are searched between 1 and 2, so that one relative step suits them all.
    found = least_squares(
        lambda parts: drawn(lowest + (parts - 1) * size) - heard,
        np.full(len(bounds), 1.5),
        bounds=(1, 2),
        diff_step=0.01,
        ftol=1e-3,
    )
    values = lowest + (found.x - 1) * size
    values[[name in _ACCENTS for name in bounds]] *= _ACCENT_GAIN
    # A mean of many melodies is flatter than any of them. Ours is to move as much as a reader's does.
    values[: len(_HEIGHTS)] *= heard.std() / drawn(values).std()
    tones = np.concatenate([own.drawn(shape(values)) for own in readings])
    return replace(shape(values), base=-float(np.percentile(tones, BASE_PERCENTILE)))


def _centred(sentences: Sequence[np.ndarray]) -> np.ndarray:
    return np.concatenate([tones - tones.mean() for tones in sentences])


def _lengthening(readings: Sequence[Reading]) -> float:
    """The last rhyme before a boundary without a pause, against the same phones in words without a boundary."""
    lengths: dict[Boundary, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for reading in readings:
        for number, (syllable, phones) in {pair[0].word: pair for pair in reading.syllables}.items():
            if len((word := reading.words[number]).text) > 3 and not word.ends_clause:
                for phone in (phone for phone in phones if phone.sonorant and phone.start >= syllable.vowel):
                    lengths[word.boundary][phone.symbol].append(phone.end - phone.start)
    usual = {symbol: np.mean(own) for symbol, own in lengths[Boundary.NONE].items()}
    held = lengths[Boundary.WEAK].items()
    return float(np.mean([length / usual[s] for s, own in held if s in usual for length in own]))


def as_toml(shape: HatShape, readers: Sequence[str]) -> str:
    lines = ["# intonation/hat_shape.py explains each value. The rebuild has fitted them to:"]
    lines += [f"# {reader}" for reader in readers]
    return "\n".join(lines + [f"{name} = {value:.2f}" for name, value in asdict(shape).items()]) + "\n"
