"""Finds an engine's own silences and takes them out, so that ours can have their exact length."""

from dataclasses import replace

import numpy as np

from .audio import levels_of
from .engines import Recording

SPILL = 0.12
"""How far a sound may reach beyond the times that the engine gives for it."""
QUIET = 0.02
FRAME = 0.005


def tighten(recording: Recording) -> Recording:
    """The recording without the silence at its edges, and without the pauses that the engine put between the phones."""
    rate, size = recording.sample_rate, round(FRAME * recording.sample_rate)
    levels = levels_of(recording.samples, size)
    if recording.phones:  # A click far from the phones is no speech.
        levels[: max(0, round((recording.phones[0].start - SPILL) / FRAME))] = 0
        levels[round((recording.phones[-1].end + SPILL) * rate / size) :] = 0
    if not recording.phones or not levels.any():
        return Recording(recording.samples[:0], rate, [])
    loud = np.flatnonzero(levels > QUIET * levels.max())
    first, last = int(loud[0]) * size, int(loud[-1] + 1) * size
    pieces, phones, clock = [], [], 0
    for phone in recording.phones:
        start = first if phone is recording.phones[0] else max(first, round(phone.start * rate))
        end = last if phone is recording.phones[-1] else min(last, round(phone.end * rate))
        pieces.append(recording.samples[start:end])
        phones.append(phone.between(clock / rate, (clock + len(pieces[-1])) / rate))
        clock += len(pieces[-1])
    return replace(recording, samples=np.concatenate(pieces), phones=phones)


def faded_out(samples: np.ndarray, sample_rate: int) -> np.ndarray:
    fade = np.linspace(1, 0, min(len(samples), round(FRAME * sample_rate)), dtype=np.float32)
    samples[len(samples) - len(fade) :] *= fade
    return samples
