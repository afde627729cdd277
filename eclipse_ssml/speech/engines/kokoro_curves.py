"""The pitch and the energy that Kokoro has predicted, changed to follow our tune."""

from collections.abc import Sequence

import numpy as np

from eclipse_ssml.phonetics.phones import Phone

from . import NewPitch

_FRAME = 0.0125
_LOWEST_PITCH = 55
"""Its pitch glides down to nothing where there is silence."""
_LOWEST_PART = 0.65
"""The part of its usual pitch below which the voice creaks."""
_WEAKEST_VOICE, _SILENCE = 3.5, 7
"""How far under its usual energy a sound is still clearly voiced, and still heard at all."""
_ENDING, _ENERGY_KEPT_AT_THE_END = 0.4, 0.75
_LAST_BREATH = [-0.25, -0.15, 0.05, 0.09], [0, 1.5, 1.5, 0]
"""Seconds from where the voice ends, and the energy added there. The decoder creaks when it sees the silence coming."""


def steer(
    pitch: np.ndarray, energy: np.ndarray, phones: Sequence[Phone], new_pitch: NewPitch
) -> tuple[np.ndarray, np.ndarray]:
    hertz, levels = pitch.ravel(), energy.ravel()
    times = (np.arange(len(hertz)) + 0.5) * _FRAME
    # The model's pitch runs on through s and t, where nobody hears it.
    is_voiced = np.zeros(len(times), bool)
    for phone in (phone for phone in phones if phone.sonorant):
        is_voiced[slice(*np.searchsorted(times, [phone.start, phone.end]))] = True
    is_pitched = is_voiced & (hertz > _LOWEST_PITCH)
    if not is_pitched.any():
        return pitch, energy
    lack = np.median(levels[is_pitched]) - levels
    is_voiced &= lack < _SILENCE
    is_clear = is_pitched & (lack < _WEAKEST_VOICE) & (hertz >= _LOWEST_PART * np.median(hertz[is_pitched]))
    wanted = new_pitch(phones, times, np.where(hertz > _LOWEST_PITCH, hertz, 0), is_clear)
    wanted = np.where(hertz > _LOWEST_PITCH, wanted, hertz)
    # A sentence dies away in creak, in which no final fall is heard. More energy keeps its voice clear.
    end = times[is_voiced][-1]
    kept = (is_voiced & (times > end - _ENDING)) * _ENERGY_KEPT_AT_THE_END * lack.clip(0, 4)
    levels = levels + np.convolve(kept, np.ones(3) / 3, "same") + np.interp(times - end, *_LAST_BREATH)
    return wanted.astype(np.float32).reshape(pitch.shape), levels.astype(np.float32).reshape(energy.shape)
