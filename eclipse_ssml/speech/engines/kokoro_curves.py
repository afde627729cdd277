"""The pitch and the energy that Kokoro has predicted, changed to follow our tune."""

from collections.abc import Sequence

import numpy as np

from eclipse_ssml.phonetics.phones import Phone

from . import NewPitch

_FRAME = 0.0125
_LOWEST_PITCH = 55
"""Its pitch glides down to nothing where there is silence."""
_ENERGY_FOR_A_SEMITONE = 0.04
_LOWEST_PART, _LOWEST_END = 0.65, 0.84
"""The parts of its usual pitch below which the voice creaks: inside a sentence, and at its end."""
_WEAKEST_VOICE, _SILENCE = 3.5, 7
"""How far under its usual energy a sound is still clearly voiced, and still heard at all."""
_ENDING, _HELD_FRAMES = 0.4, 12
_ENERGY_KEPT_AT_THE_END = 0.75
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
    # A sentence dies away in creak, for which the model has no pitch and little energy. We give it both.
    last = np.flatnonzero(is_voiced)[-1]
    is_ending = is_voiced & (times > times[last] - _ENDING)
    lowest = _LOWEST_PART * np.median(hertz[is_pitched])
    hertz = np.where(is_ending, np.maximum(hertz, lowest), hertz)
    is_clear = is_voiced & (lack < _WEAKEST_VOICE) & (hertz >= lowest)
    wanted = new_pitch(phones, times, np.where(hertz > _LOWEST_PITCH, hertz, 0), is_clear)
    wanted[is_ending] = wanted[is_ending].clip(_LOWEST_END * np.median(wanted[is_clear]))
    semitones = 12 * np.log2(np.divide(wanted, hertz, out=np.ones(len(times)), where=is_clear))
    levels = levels + _ENERGY_FOR_A_SEMITONE * semitones.clip(-5, 5)
    levels += np.convolve(is_ending * _ENERGY_KEPT_AT_THE_END * lack.clip(0, 4), np.ones(3) / 3, "same")
    wanted = np.where(hertz > _LOWEST_PITCH, wanted, hertz)
    levels += np.interp(times - times[last], *_LAST_BREATH)
    wanted[last : last + _HELD_FRAMES] = wanted[last]
    return wanted.astype(np.float32).reshape(pitch.shape), levels.astype(np.float32).reshape(energy.shape)
