"""Makes the sound of any part of a sentence that Kokoro has planned. Parts that meet join without a seam."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from eclipse_ssml.phonetics.phones import Phone
from eclipse_ssml.speech.audio import levels_of

from .script import FRAME as VOICING_FRAME
from .script import Script, voicing_of

RATE = 24_000
FRAME = 600
"""The samples in one frame of a symbol. The pitch and the energy have two values for each."""
_STEP = 6
"""The decoder takes a multiple of so many frames."""
_SOUND_CONTEXT, _FEATURE_CONTEXT = 3, 9
"""The frames on each side that a sample depends on, and the further frames that those depend on."""
_PADDING = _SOUND_CONTEXT + _FEATURE_CONTEXT + 2 * _STEP
_LONGEST_PART = 4 * RATE
"""Longer parts take more memory, and are no faster."""
_LEVEL_FRAME = 120
_VOWELS_ENERGY_RANGE, _SILENCE = 5, 10
"""How far the energy lies under that of the loudest vowels: at most in a vowel, and at least in a silence."""
_SPARE = 0.03
_STOPS = "ptkbdɡʧʤ"
_LOUDEST = 0.27
"""A voice whose loudest frames pass this level is turned down, or its accents would clip."""
_HARMONICS = -0.00815, -0.01852, -0.01826, -0.01784, -0.00987, 0.00826, 0.00874, -0.03907, -0.05477
_OFFSET, _BREATH, _HISS, _LOWEST_VOICE = -0.02945, 0.0023, 0.0256, 10
"""With the harmonics, these are the source that Kokoro was trained with. Its published graph leaves out the noise."""
_WINDOW, _HOP = np.hanning(21)[:-1], 5


@dataclass(frozen=True)
class Timbre:
    """What the decoder's channels usually hold for one voice, and how loud that voice gets."""

    style: np.ndarray
    """A voice has one for each length of sentence, which makes up for its share of silence. Only this one fits."""
    means: np.ndarray
    deviations: np.ndarray
    energy: np.ndarray
    """That of its louder vowels. Every sentence is brought to it, or a short one would shout and a slow one fade."""
    loudest: np.ndarray


class PlannedSound:
    def __init__(self, decoder: Any, sounds: np.ndarray, pitch: np.ndarray, energy: np.ndarray) -> None:
        self.length, self._planned_energy, self._decoder = sounds.shape[2] * FRAME, energy.ravel(), decoder
        self._usual_energy = np.percentile(energy[energy > energy.max() - _VOWELS_ENERGY_RANGE], 70)
        self._sounds, self._pitch, self._energy = (
            np.pad(own, [(0, 0), (0, 0), (values * _PADDING,) * 2], "edge")
            for own, values in ((sounds, 1), (pitch, 2), (energy, 2))
        )
        self._phases = 2 * np.pi * self._pitch.ravel().cumsum(dtype=float) * FRAME / 2 / RATE
        self._noise = np.random.default_rng(0).standard_normal(self._sounds.shape[2] * FRAME, np.float32)

    def measure(self, style: np.ndarray) -> Timbre:
        unknown = np.ones(next(own.shape for own in self._decoder.get_inputs() if own.name == "means"), "f")
        timbre = Timbre(style, unknown, unknown, np.array(self._usual_energy), unknown)
        samples, means, deviations = self._run(
            0, self.length // FRAME // _STEP * _STEP, timbre, measuring=True
        )
        return replace(
            timbre, means=means, deviations=deviations, loudest=levels_of(samples, _LEVEL_FRAME).max()
        )

    def silences(self, start: float, end: float) -> np.ndarray:
        """The start and end of each that is planned between these times, or else of the quietest moment."""
        step = FRAME / 2 / RATE
        first = min(int(start / step), len(self._planned_energy) - 1)
        energy = self._planned_energy[first : max(first, int(end / step)) + 1]
        is_silent = energy <= max(energy.min(), self._usual_energy - _SILENCE)
        runs = np.flatnonzero(np.diff(is_silent, prepend=False, append=False)).reshape(-1, 2)
        return (first + runs) * step

    def samples(self, start: int, end: int, within: range, timbre: Timbre) -> np.ndarray:
        """As `Planned.make`."""
        parts, size = [], math.ceil((end - start) / math.ceil((end - start) / _LONGEST_PART))
        while start < end:
            first = max(start // FRAME - _SOUND_CONTEXT, within.start // FRAME)
            last = min(min(end, start + size) / FRAME + _SOUND_CONTEXT, within.stop / FRAME)
            count = _STEP * math.ceil((last - first) / _STEP)
            samples = self._run(first, count, timbre)[0][start - first * FRAME :]
            parts.append(
                samples if start + len(samples) >= within.stop else samples[: -_SOUND_CONTEXT * FRAME]
            )
            start += len(parts[-1])
        return np.concatenate(parts)

    def _run(self, first: int, count: int, timbre: Timbre, measuring: bool = False) -> list[np.ndarray]:
        first += _PADDING
        start, end = first - _FEATURE_CONTEXT, first + count + _FEATURE_CONTEXT
        inputs = {
            "sounds": self._sounds[:, :, start:end],
            "pitch": self._pitch[:, :, 2 * start : 2 * end],
            "energy": self._energy[:, :, 2 * start : 2 * end]
            + np.float32(timbre.energy - self._usual_energy),
            "source": self._source(first * FRAME, (first + count) * FRAME),
            "first": np.array([2 * _FEATURE_CONTEXT]),
            "last": np.array([2 * (_FEATURE_CONTEXT + count)]),
            "style": timbre.style,
            "means": timbre.means,
            "deviations": timbre.deviations,
            "measuring": np.array([measuring]),
        }
        return list(self._decoder.run(None, inputs))

    def _source(self, start: int, end: int) -> np.ndarray:
        """The spectrum of a buzz at the planned pitch. Its phase runs on through the whole sentence."""
        places, step = np.arange(start - len(_WINDOW) // 2, end + len(_WINDOW) // 2), FRAME // 2
        phases = np.interp(places, step * np.arange(len(self._phases)) + (step - 1) / 2, self._phases)
        phases = (phases % (2 * np.pi)).astype(np.float32)
        buzz = sum(weight * np.sin(number * phases) for number, weight in enumerate(_HARMONICS, 1))
        is_voiced, noise = self._pitch.ravel()[places // step] > _LOWEST_VOICE, self._noise[places]
        wave = np.tanh(np.where(is_voiced, buzz + _BREATH * noise, _HISS * noise) + _OFFSET)
        # A product of matrices would be quicker, but leaves NumPy's threads spinning on the decoder's cores.
        spectrum = np.fft.rfft(np.lib.stride_tricks.sliding_window_view(wave, len(_WINDOW))[::_HOP] * _WINDOW)
        return np.concatenate([abs(spectrum), np.angle(spectrum)], 1, dtype=np.float32)


@dataclass
class PlannedSentence:
    """Kokoro's kind of `Planned`."""

    sound: PlannedSound
    timbre: Timbre
    script: Script
    edges: np.ndarray
    """When each symbol starts, and the last one ends."""
    sample_rate: int = RATE

    def __post_init__(self) -> None:
        self.phones, self.loudest = (
            self.script.timed_as_told(self.edges),
            min(float(self.timbre.loudest), _LOUDEST),
        )
        self._made, self._reached = np.zeros(self.sound.length, np.float32), 0

    def make(self, start: int, end: int, within: range) -> np.ndarray:
        samples = self.sound.samples(start, end, within, self.timbre) * (
            self.loudest / float(self.timbre.loudest)
        )
        inside = samples[max(0, -start) : max(0, len(self._made) - start)]
        self._made[max(0, start) :][: len(inside)] = inside
        self._reached = start + len(samples)
        return samples

    def heard(self) -> list[Phone]:
        voicing = voicing_of(self._made, RATE)
        voicing[int(self._reached / RATE / VOICING_FRAME) :] = 0  # What is still to be made says nothing yet.
        return self.script.timed(self.edges, voicing)

    def silent_around(self, own: slice) -> tuple[float, float]:
        before, after = self._pause_before(own.start), self._pause_before(own.stop)
        return max(before[0], before[1] - _SPARE), min(after[1], after[0] + _SPARE)

    def _pause_before(self, phone: int) -> np.ndarray:
        """A t or a k has a silence of its own, before its release."""
        start = self.phones[phone - 1].end if phone else 0
        end = self.phones[phone].start if phone < len(self.phones) else len(self._made) / RATE
        silences = self.sound.silences(start, end)
        follows_stop = phone and self.phones[phone - 1].symbol[0] in _STOPS
        return silences[-1 if follows_stop else np.diff(silences).argmax()]
