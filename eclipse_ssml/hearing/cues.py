"""What is measured in each syllable of a sentence: pitch, length and energy, all against the sentence's own."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from eclipse_ssml.document import Word
from eclipse_ssml.phonetics.phones import Phone, Syllable, syllabify

from .frames import Frames
from .recording import FRAME

_FARTHEST, _LARGEST_JUMP = 11, 4.5
"""In semitones, from the sentence's median and from the frames around. The rest are creak, or the tracker's errors."""
_FAINTEST = 28
"""So many decibels under the loud frames, a pitch is not heard."""
_VOWEL_KINDS = ("iɪyʏuʊ", "aɑæɒɐ", "əɨ", "ɪʏʊɛɔʌ")
"""High, low, reduced and lax vowels differ in length, energy and pitch, whatever their accent."""


@dataclass
class Utterance:
    syllables: list[Syllable]
    times: np.ndarray
    tones: np.ndarray
    """The semitones at these times, which are those with a clear pitch."""
    lengths: np.ndarray
    """For each syllable, the log seconds of its onset, its vowel and its coda."""
    levels: np.ndarray
    """The decibels in each one's vowel, low in the spectrum and high."""
    shapes: np.ndarray
    """What each is made of."""

    @classmethod
    def of(cls, words: Sequence[Word], phones: Sequence[Phone], frames: Frames) -> "Utterance":
        """The phones count their words within `words`. There must be some."""
        syllables, lengths, levels, shapes = [], [], [], []
        for syllable, own in syllabify(phones, words):
            vowels = [phone for phone in own if phone.vowel] or own[:1]
            start, end = vowels[0].start, vowels[-1].end
            onset, letters = own.index(vowels[0]), "".join(phone.symbol for phone in vowels)
            syllables.append(syllable)
            lengths.append([start - syllable.start, end - start, syllable.end - end])
            levels.append(frames.levels[_frames(start, end, frames)].max(0))
            kinds = [letters[0] in kind for kind in _VOWEL_KINDS]
            shapes.append(
                [*kinds, len(letters) > 1, min(onset, 3) / 2, min(len(own) - onset - len(vowels), 3) / 2]
            )
        return cls(
            syllables,
            *_clear_pitch(phones, frames),
            np.log(np.array(lengths) + 0.03),
            np.array(levels),
            np.array(shapes),
        )

    def tones_at(self, times: np.ndarray) -> np.ndarray:
        """Above the sentence's median."""
        return (
            np.interp(times, self.times, self.tones - np.median(self.tones)) if len(self.times) else 0 * times
        )

    def cues(self) -> np.ndarray:
        """A row for each syllable."""
        start, vowel, voice_end, end, word, stressed = np.array(
            [(own.start, own.vowel, own.voice_end, own.end, own.word, own.stressed) for own in self.syllables]
        ).T
        tones = self.tones_at(
            np.column_stack([start, np.linspace(vowel + FRAME, voice_end - FRAME, 5, axis=1)])
        )
        voiced = (np.searchsorted(self.times, voice_end) - np.searchsorted(self.times, vowel)) * FRAME
        pauses = np.log1p(np.append(start[1:] - end[:-1], 1).clip(0, 0.4) / 0.05)
        ends_word = np.diff(word, append=-1) != 0
        columns = [
            tones / 4,
            np.diff(tones.ravel(), prepend=tones[0, 0]).reshape(tones.shape) / (1 + tones.std() / 2),
            (tones.mean(1) - tones.mean()) / (1 + tones.std()),
            (voiced / (voice_end - vowel + FRAME)).clip(0, 1),
            2 * (self.lengths - np.append(self.lengths[:, 1], np.log(0.11)).mean()),
            (self.levels - self.levels.mean(0)) / [5, 7],
            self.shapes,
            *(stressed, ends_word, np.roll(ends_word, 1), pauses, np.roll(pauses, 1), np.ones(len(start))),
        ]
        return np.column_stack(columns).clip(-4, 4).astype(np.float32)


def _frames(start: float, end: float, frames: Frames) -> slice:
    first = min(round(start / FRAME), len(frames.hertz) - 1)
    return slice(first, max(first + 1, min(round(end / FRAME), len(frames.hertz))))


def _clear_pitch(phones: Sequence[Phone], frames: Frames) -> tuple[np.ndarray, np.ndarray]:
    spans = (_frames(phone.start, phone.end, frames) for phone in phones if phone.sonorant)
    own = np.unique(np.array([frame for span in spans for frame in range(span.start, span.stop)], int))
    own = own[frames.hertz[own] > 0]
    if len(own):
        tones, levels = 12 * np.log2(frames.hertz[own]), frames.levels[own].max(1)
        is_near = (abs(tones - np.median(tones)) < _FARTHEST) & (
            abs(tones - _running_median(tones, 21)) < _LARGEST_JUMP
        )
        own = own[is_near & (levels > np.percentile(levels, 90) - _FAINTEST)]
    return (own + 0.5) * FRAME, _running_median(12 * np.log2(frames.hertz[own]), 3) if len(own) else np.zeros(
        0
    )


def _running_median(values: np.ndarray, size: int) -> np.ndarray:
    return np.median(np.lib.stride_tricks.sliding_window_view(np.pad(values, size // 2, "edge"), size), 1)
