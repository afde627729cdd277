"""Speech as hearing gets it in use: several sentences in a row, from other throats, rooms and microphones."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import numpy as np
from scipy.signal import fftconvolve, resample_poly

from eclipse_ssml.hearing import whisper
from eclipse_ssml.hearing.frames import Frames, levels_of, pitch_of
from eclipse_ssml.hearing.recording import FRAME, HOP, RATE
from eclipse_ssml.hearing.sounds import SILENCE, kinds_in

from .speeches import Speech

_USUAL_SPEED = 20


@dataclass
class Lesson:
    speech: Speech
    states: np.ndarray
    frames: Frames
    """Its `fits` are still to come."""
    given: np.ndarray | None
    """Each frame's kind of sound, where the corpus has an alignment."""


def make_lessons(speeches: Sequence[Speech], random: np.random.Generator) -> Iterator[Lesson]:
    for _, group in groupby(speeches, lambda speech: speech.speaker):
        waiting = list(group)
        while waiting:
            count = random.choice([1, 1, 2, 3, 3])
            yield from _heard_together(waiting[:count], random)
            del waiting[:count]


def _heard_together(speeches: Sequence[Speech], random: np.random.Generator) -> Iterator[Lesson]:
    speed = _USUAL_SPEED + int(random.choice([-3, -2, -1, 0, 0, 0, 1, 2, 3]))
    leads = [int(random.choice([0, 0, 6, 20, 50])) for _ in speeches]
    parts = []
    for speech, lead in zip(speeches, leads, strict=True):
        samples = resample_poly(speech.samples, _USUAL_SPEED, speed)
        tail = -len(samples) % (2 * HOP) + random.choice([0, 10, 30]) * HOP
        parts.append(np.pad(samples / abs(samples).max(), (lead * HOP, tail)))
    samples = _elsewhere(np.concatenate(parts), random).astype(np.float32)
    powers = whisper.spectrum(samples)
    states, hertz, levels = (
        whisper.states(powers).astype(np.float16),
        pitch_of(samples, len(powers)),
        levels_of(powers),
    )
    edges = np.cumsum([0, *(len(part) // HOP for part in parts)])
    for speech, lead, (start, end) in zip(speeches, leads, pairwise(edges), strict=True):
        given = np.full(end - start, SILENCE) if speech.aligned else None
        for phone in speech.aligned:
            kinds = kinds_in(phone.label)
            cuts = lead + np.rint(
                np.linspace(phone.start, phone.end, len(kinds) + 1) * _USUAL_SPEED / speed / FRAME
            )
            for kind, span in zip(kinds, pairwise(cuts.astype(int)), strict=True):
                given[slice(*span)] = kind  # type: ignore[index]
        frames = Frames(np.zeros(0), hertz[start:end], levels[start:end])
        yield Lesson(
            replace(speech, samples=samples[:0].copy()), states[start // 2 : end // 2], frames, given
        )


def _elsewhere(samples: np.ndarray, random: np.random.Generator) -> np.ndarray:
    if random.random() < 0.3:
        room = random.standard_normal(RATE // 2) * np.exp(
            -np.arange(RATE // 2) / RATE / random.uniform(0.02, 0.08)
        )
        room *= random.uniform(0.1, 0.6) / np.linalg.norm(room)
        samples = samples + fftconvolve(samples, room)[: len(samples)]
    spectrum, hertz = np.fft.rfft(samples), np.fft.rfftfreq(len(samples), 1 / RATE)
    spectrum *= 10 ** (np.interp(hertz, [0, 300, 1000, 3000, 8000], random.normal(0, 3, 5)) / 20)
    if random.random() < 0.25:
        spectrum *= hertz < random.uniform(3400, 6000)
    noise = np.fft.irfft(np.fft.rfft(random.standard_normal(len(samples))) / (hertz + 50) ** random.random())
    samples = np.fft.irfft(spectrum)
    samples += noise * samples.std() / noise.std() * 10 ** (-random.uniform(12, 70) / 20)
    return samples / abs(samples).max() * 10 ** (-random.uniform(0, 30) / 20)
