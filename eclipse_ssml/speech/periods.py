"""The periods of a voice, and a quick way to find them in a sound whose pitch is level."""

from dataclasses import dataclass

import numpy as np

from .praat import STEP, track_pulses

_FAINTEST = 0.04
"""A frame with less than this part of the usual power is not heard as having a pitch."""
_WEAKEST_FUNDAMENTAL = 0.2
"""As a part of its usual strength. Hiss and bursts have less than this."""
_MOST_FLUTTER = 0.04
_LOWEST, _HIGHEST = 55, 400
_STEADY = 0.8
"""How well a level hum correlates with itself, one period later."""


@dataclass
class Periods:
    times: np.ndarray
    """Of the frames, which are `STEP` apart."""
    hertz: np.ndarray
    """Zero where there is no voice."""
    powers: np.ndarray
    pulses: np.ndarray
    """The time of each period."""

    @property
    def is_clear(self) -> np.ndarray:
        """Which frames have a pitch that is loud enough to be heard as one."""
        is_voiced = self.hertz > 0
        usual = np.median(self.powers[is_voiced]) if is_voiced.any() else 0
        return is_voiced & (self.powers > _FAINTEST * usual)

    def ratios(self, hertz: np.ndarray) -> np.ndarray:
        """How much higher each period must be for the frames to get this pitch. Uneven periods stay uneven."""
        return self._at_pulses(hertz) / self._at_pulses(self.hertz)

    def even_ratios(self, hertz: np.ndarray) -> np.ndarray:
        """The same, but each period gets exactly the length that this pitch has."""
        ratios = np.ones(len(self.pulses))
        ratios[:-1] = self._at_pulses(hertz)[:-1] * np.diff(self.pulses)
        return ratios

    def _at_pulses(self, hertz: np.ndarray) -> np.ndarray:
        is_voiced = self.hertz > 0
        return (
            np.interp(self.pulses, self.times[is_voiced], hertz[is_voiced]) if len(self.pulses) else hertz[:0]
        )


def periods_of(
    samples: np.ndarray, rate: int, level_period: int | None, floor: float, ceiling: float
) -> Periods:
    """Unless the sound has one known period, its pitch is looked for between these hertz."""
    if level_period:
        return _level_periods(samples, rate, level_period)
    times, hertz, pulses = track_pulses(samples, rate, floor, ceiling)
    sums = np.append(0, np.square(samples, dtype=float).cumsum())
    edges = np.rint((times[:, None] + [-STEP, STEP]) * rate).astype(int).clip(0, len(samples))
    return Periods(times, hertz, np.diff(sums[edges]).ravel(), pulses)


def steady_period(samples: np.ndarray, sample_rate: int) -> int | None:
    """In samples, if this hum keeps to one pitch."""
    shortest, longest = sample_rate // _HIGHEST, sample_rate // _LOWEST
    likeness = np.correlate(np.pad(samples, (0, longest)), samples) if len(samples) else np.zeros(1)
    if not likeness[0]:
        return None
    alike = shortest + np.flatnonzero(likeness[shortest:] > _STEADY * likeness[0])
    # Two periods are as much alike as one, so only the first peak counts.
    return int(max(alike[alike < 1.5 * alike[0]], key=likeness.__getitem__)) if len(alike) else None


def _level_periods(samples: np.ndarray, sample_rate: int, period: int) -> Periods:
    """The pitch is known, so the fundamental's strength tells the voice, and its phase the pulses."""
    rows = np.zeros((len(samples) // period + 3, period), np.float32)
    rows.ravel()[period : period + len(samples)] = samples
    squares = rows**2
    fundamental, powers = _fundamental(rows), squares.sum(1)
    strengths, numbers = abs(fundamental), np.arange(len(fundamental))
    usual = strengths @ strengths / (strengths.sum() or 1)
    is_voiced = strengths > _WEAKEST_FUNDAMENTAL * usual
    voiced, seconds = np.flatnonzero(is_voiced), period / sample_rate
    times = np.arange(0, len(samples) / sample_rate, STEP)
    if not len(voiced):
        return Periods(times, 0 * times, 0 * times, times[:0])
    # A frame without voice takes its neighbour's phase, so that it cannot pull at the first pulse or the last.
    nearest = voiced[np.searchsorted((voiced[:-1] + voiced[1:]) / 2, numbers)]
    # The pulses are put at the place in the cycle where most of the power is.
    to_peak = np.vdot(fundamental, _fundamental(squares))
    turns = np.angle(fundamental[nearest] * to_peak) / (2 * np.pi)
    drifts = (np.diff(turns) + 0.5) % 1 - 0.5
    cycles = np.append(turns[0], 1 + drifts).cumsum()
    pulses = np.interp(np.arange(np.ceil(cycles[0]), cycles[-1]), cycles, numbers)
    flutter = np.interp(times / seconds, numbers[1:] - 0.5, np.where(abs(drifts) < _MOST_FLUTTER, drifts, 0))
    frames = np.rint(times / seconds).astype(int)
    hertz = is_voiced[frames] * (1 + flutter) / seconds
    is_heard = is_voiced[np.rint(pulses).astype(int)] & hertz.any()
    return Periods(times, hertz, powers[frames] + powers[frames + 1], pulses[is_heard] * seconds)


def _fundamental(rows: np.ndarray) -> np.ndarray:
    """Its strength and phase at the border between each two rows. A window of two periods shuts out all overtones."""
    angles = np.arange(rows.shape[1]) * (2 * np.pi / rows.shape[1])
    wave, rise = np.exp(-1j * angles), np.sin(angles / 4) ** 2
    halves = np.column_stack([wave * rise, wave * (1 - rise)]).astype(np.complex64)
    sums = (rows @ halves.view(np.float32)).view(np.complex64)
    return sums[:-1, 0] + sums[1:, 1]
