"""The natural tune: a voice's own melody, changed only where it disagrees with the marks. All is in semitones."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from eclipse_ssml.document import Accent, Word
from eclipse_ssml.phonetics.phones import Syllable

from .tones import Ending

_ACCENT = 3.5
"""How far an accent must stand above the unaccented words beside it."""
_HARMLESS_PEAK = 2.0
_FOCUS_ABOVE_REST = 2.5
_KEPT_AFTER_FOCUS = 0.4
_STATEMENT_END, _QUESTION_END = -3.0, 5.0
_RISE, _FALL, _ENDING = 0.13, 0.11, 0.26
_STEEPEST_FALL = 80
"""Semitones a second."""


@dataclass
class _Heard:
    """A word that has voiced frames."""

    word: Word
    index: int
    frames: slice
    top: tuple[float, float]
    """From when to when its accent would peak."""
    is_low: bool = False
    """It has no accent, and is not inside a flat hat."""


class Melody:
    """The voiced frames of what is spoken at once. `endings` has the last word of each stretch."""

    def __init__(
        self,
        words: Sequence[Word],
        syllables: Sequence[Syllable],
        endings: Mapping[int, Ending],
        times: np.ndarray,
        tones: np.ndarray,
    ) -> None:
        self._times, self._endings, self._own = times, endings, tones
        self._tones = self._own.copy()
        self._words = self._find_words(words, syllables)

    def corrections(self) -> np.ndarray:
        """What to add to each frame."""
        if self._words:
            self._press_down_false_peaks()
            self._end_phrases()  # Both before and after the accents, since each may undo the other.
            for _ in range(2):  # One accent's slopes may raise the ground of the next.
                self._lift_missed_accents()
            self._fill_flat_hats()
            self._bring_into_focus()
            self._end_phrases()
            self._keep_below_focus()
        return self._tones - self._own

    def _press_down_false_peaks(self) -> None:
        for before, heard, after in zip(
            [None, *self._words], self._words, [*self._words[1:], None], strict=False
        ):
            if heard.is_low and self._endings.get(heard.index) not in (Ending.QUESTION, Ending.CONTINUATION):
                beside = [self._level(other) for other in (before, after) if other]
                ceiling = min(max(beside, default=np.inf), self._base(heard) + 1) + _HARMLESS_PEAK
                own = self._tones[heard.frames]
                self._add_smoothly(heard.frames, 0.8 * np.minimum(ceiling - own, 0))

    def _lift_missed_accents(self) -> None:
        for heard in (heard for heard in self._words if heard.word.accent):
            # High neighbours give way a little, so that the accent need not go higher than the voice would.
            for other in self._neighbours(heard):
                excess = self._level(other) - max(self._peak(heard) - _ACCENT, np.median(self._own) - 1)
                if excess > 0 and self._endings.get(other.index) is not Ending.QUESTION:
                    self._add_smoothly(other.frames, -0.6 * excess)
            if (height := self._base(heard) + _ACCENT) > self._peak(heard):
                self._raise_top(heard, height - max(self._peak(heard) - 1, self._top(heard)))

    def _fill_flat_hats(self) -> None:
        accents = [heard for heard in self._words if heard.word.accent]
        for rise, fall in zip(accents, accents[1:], strict=False):
            if rise.word.accent is Accent.FLAT_RISE:
                between = (self._times > rise.top[1]) & (self._times < fall.top[0])
                plateau = min(self._peak(rise), self._peak(fall))
                self._add_smoothly(between, np.maximum(plateau - self._tones[between], 0))

    def _bring_into_focus(self) -> None:
        if not (focused := self._focused):
            return
        middle = np.median(self._tones)
        after = slice(focused[-1].frames.stop, None)
        self._add_smoothly(after, (1 - _KEPT_AFTER_FOCUS) * np.minimum(middle - 1 - self._tones[after], 0))
        # Rather lower the other peaks afterwards than go beyond the voice's range.
        others = [self._peak(heard) for heard in self._words if not heard.word.delivery.focus]
        highest = np.clip(max(others, default=0), middle + _ACCENT + 1, middle + _QUESTION_END)
        for heard in focused:
            self._raise_top(heard, highest + _FOCUS_ABOVE_REST - self._top(heard))

    def _keep_below_focus(self) -> None:
        peaks = [self._peak(heard) for heard in self._focused]
        if not peaks:
            return
        ceiling = max(min(peaks) - _FOCUS_ABOVE_REST, np.median(self._tones) + 1)
        for heard in (heard for heard in self._words if not heard.word.delivery.focus):
            if self._endings.get(heard.index) is not Ending.QUESTION:
                self._add_smoothly(heard.frames, np.minimum(ceiling - self._tones[heard.frames], 0))

    @property
    def _focused(self) -> list[_Heard]:
        return [heard for heard in self._words if heard.word.delivery.focus and heard.word.accent]

    def _end_phrases(self) -> None:
        middle = float(np.median(self._tones))
        for index, ending in self._endings.items():
            said = [heard for heard in self._words if heard.index <= index]
            if not said or ending not in (Ending.FALL, Ending.QUESTION):
                continue
            stop = said[-1].frames.stop
            times, tones = self._times[:stop], self._tones[:stop]
            accent = max((heard.top[0] + 0.04 for heard in said if heard.word.accent), default=0.0)
            start = min(max(accent, times[-1] - _ENDING), times[max(0, stop - 2)])
            if ending is Ending.FALL:
                _fall(times, tones, start, middle + _STATEMENT_END)
            else:
                _rise(times, tones, start, middle + _QUESTION_END)

    def _raise_top(self, heard: _Heard, lack: float) -> None:
        start, end = heard.top
        ramp = np.interp(self._times, [start - _RISE, start, end, end + _FALL], [0, 1, 1, 0])
        self._tones += max(lack, 0) * (1 - np.cos(np.pi * ramp)) / 2

    def _top(self, heard: _Heard) -> float:
        is_on_top = (self._times >= heard.top[0] - 0.04) & (self._times <= heard.top[1] + 0.06)
        return float(np.percentile(self._tones[is_on_top], 80))

    def _add_smoothly(self, frames: slice | np.ndarray, change: np.ndarray | float) -> None:
        changes = np.zeros(len(self._tones) + 4)
        changes[2:-2][frames] = change
        self._tones += np.convolve(changes, np.array([1, 2, 3, 2, 1]) / 9, "valid")

    def _neighbours(self, heard: _Heard) -> list[_Heard]:
        low = (other for other in self._words if other.is_low and other is not heard)
        return sorted(low, key=lambda other: abs(other.index - heard.index))[:2]

    def _base(self, heard: _Heard) -> float:
        beside = [self._tones[other.frames] for other in self._neighbours(heard)]
        return float(np.median(np.concatenate(beside)) if beside else np.percentile(self._tones, 25))

    def _level(self, heard: _Heard) -> float:
        return float(np.median(self._tones[heard.frames]))

    def _peak(self, heard: _Heard) -> float:
        tones = np.sort(self._tones[heard.frames])
        return float(tones[-min(2, len(tones))])

    def _find_words(self, words: Sequence[Word], syllables: Sequence[Syllable]) -> list[_Heard]:
        found, in_flat_hat = [], False
        for stressed in (syllable for syllable in syllables if syllable.stressed):
            own, word = [other for other in syllables if other.word == stressed.word], words[stressed.word]
            frames = slice(*np.searchsorted(self._times, [own[0].start, own[-1].end]).tolist())
            if frames.stop - frames.start >= 2:
                voiced = self._times[frames]
                wanted = stressed.vowel + 0.3 * min(stressed.voice_end - stressed.vowel, 0.2)
                start = float(voiced[abs(voiced[:-1] - wanted).argmin()])
                found.append(
                    _Heard(
                        word, stressed.word, frames, (start, start + 0.04), not (word.accent or in_flat_hat)
                    )
                )
            if word.accent or word.boundary:
                in_flat_hat = word.accent is Accent.FLAT_RISE and not word.boundary
        return found


def _fall(times: np.ndarray, tones: np.ndarray, start: float, goal: float) -> None:
    """It is low well before the voice ends. A fall that would be too steep for a throat starts earlier."""
    reached = (start + times[-1]) / 2
    height = np.interp(start, times, tones)
    limit = np.interp(times, [start, reached], [max(height, goal), goal], left=np.inf)
    limit = np.minimum(limit, goal + _STEEPEST_FALL * np.maximum(reached - times, 0))
    np.minimum(tones, limit, out=tones)
    # The fall never rises again.
    tones[times >= start] = np.minimum.accumulate(tones[times >= start])


def _rise(times: np.ndarray, tones: np.ndarray, start: float, goal: float) -> None:
    frames, reached = times >= start, start + 0.8 * (times[-1] - start)
    limit = np.interp(
        times, [start, reached], [min(np.interp(start, times, tones), goal), goal], left=-np.inf
    )
    np.maximum(tones, limit, out=tones)
    tones[frames] = np.maximum.accumulate(tones[frames])
