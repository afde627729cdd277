"""Pitch measured and changed by Praat."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from eclipse_ssml.errors import require

_LOCK = threading.Lock()
_MARGIN = 0.08
"""Silence to put around a sound, because Praat cannot analyse the very edges."""
_STEP = 0.01
_FAINTEST = 0.04
"""A frame with less than this part of the usual power is not heard as having a pitch."""


def track_pitch(samples: np.ndarray, sample_rate: int, floor: float = 60) -> tuple[np.ndarray, np.ndarray]:
    """Times and hertz, with zero where there is no voice."""
    analysis = Analysis(samples, sample_rate, floor, 500)
    return analysis.times, analysis.hertz


class Analysis:
    """A sound with its pitch, which overlap-add can give another pitch and other lengths."""

    def __init__(self, samples: np.ndarray, sample_rate: int, floor: float, ceiling: float) -> None:
        self._parselmouth, self._rate = require("parselmouth", "speech"), sample_rate
        with _LOCK:
            padded = np.pad(samples, round(_MARGIN * sample_rate)).astype(float)
            self._sound = self._parselmouth.Sound(padded, sample_rate)
            self._pitch = self._sound.to_pitch(_STEP, floor, ceiling)
            self.times: np.ndarray = self._pitch.xs() - _MARGIN
            self.hertz: np.ndarray = self._pitch.selected_array["frequency"]

    def is_clear(self) -> np.ndarray:
        """Which frames have a pitch that is loud enough to be heard as one."""
        sums = np.concatenate([[0], np.square(self._sound.values[0]).cumsum()])
        edges = np.rint((self.times[:, None] + _MARGIN + [-_STEP, _STEP]) * self._rate).astype(int)
        powers, is_voiced = np.diff(sums[edges.clip(0, len(sums) - 1)]).ravel(), self.hertz > 0
        usual = np.median(powers[is_voiced]) if is_voiced.any() else 0
        return is_voiced & (powers > _FAINTEST * usual)

    def pulses(self) -> np.ndarray:
        """The time of each period of the voice."""
        call = self._parselmouth.praat.call
        with _LOCK:
            points = call([self._sound, self._pitch], "To PointProcess (cc)")
            has_points = call(points, "Get number of points")
            return call(points, "To Matrix").values[0] - _MARGIN if has_points else np.zeros(0)

    def changed(
        self, hertz: np.ndarray, old_times: Sequence[float], new_times: Sequence[float]
    ) -> np.ndarray:
        """`hertz` is the new pitch at `times`. Each of `old_times`, which start at zero, moves to its new time."""
        call, size = self._parselmouth.praat.call, round(new_times[-1] * self._rate)
        with _LOCK, _predictable(self._parselmouth.praat):
            manipulation = call([self._sound, self._pitch], "To Manipulation")
            matrix = call(self._pitch, "To Matrix")
            matrix.values[0] = hertz
            call([call(call(matrix, "To Pitch"), "Down to PitchTier"), manipulation], "Replace pitch tier")
            call([self._durations(old_times, new_times), manipulation], "Replace duration tier")
            samples = call(manipulation, "Get resynthesis (overlap-add)").values[0]
        start = round(_MARGIN * self._rate)
        return np.pad(samples, (0, size))[start : start + size].astype(np.float32)

    def _durations(self, old_times: Sequence[float], new_times: Sequence[float]) -> Any:
        call = self._parselmouth.praat.call
        tier = call("Create DurationTier", "duration", 0, self._sound.xmax)
        call(tier, "Add point", 0, 1)
        old = np.array(old_times) + _MARGIN
        for start, end, length in zip(old, old[1:], np.diff(new_times), strict=False):
            if end - start > 1e-3 and abs(length - (end - start)) > 1e-6:
                factor = length / (end - start)
                for time, value in (
                    (start + 1e-5, 1),
                    (start + 2e-5, factor),
                    (end - 2e-5, factor),
                    (end - 1e-5, 1),
                ):
                    call(tier, "Add point", time, value)
        return tier


@contextmanager
def _predictable(praat: Any) -> Iterator[None]:
    """Overlap-add draws random numbers. Others in this process get unpredictable ones again afterwards."""
    praat.run("random_initializeWithSeedUnsafelyButPredictably (1)")
    try:
        yield
    finally:
        praat.run("random_initializeSafelyAndUnpredictably ()")
