"""Puts our timing and pitch on an engine's sound, by Praat's overlap-add."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from eclipse_ssml.errors import require
from eclipse_ssml.intonation.plan import Plan

from .engines import Recording

PRAAT = threading.Lock()
SPILL = 0.12
"""How far a sound may reach beyond the times that the engine gives for it."""
_QUIET = 0.02
_FRAME = 0.005
_MARGIN = 0.08


def tighten(recording: Recording) -> Recording:
    """Without the silence at the edges, and without the pauses that the engine put between the phones."""
    rate, size = recording.sample_rate, round(_FRAME * recording.sample_rate)
    frames = recording.samples[: len(recording.samples) // size * size].reshape(-1, size)
    levels = np.sqrt((frames**2).mean(1))
    if recording.phones:  # A click far from the phones is no speech.
        levels[: max(0, round((recording.phones[0].start - SPILL) / _FRAME))] = 0
        levels[round((recording.phones[-1].end + SPILL) * rate / size) :] = 0
    if not recording.phones or not levels.any():
        return Recording(recording.samples[:0], rate, [])
    loud = np.flatnonzero(levels > _QUIET * levels.max())
    first, last = loud[0] * size, (loud[-1] + 1) * size
    pieces, phones, clock = [], [], 0
    for phone in recording.phones:
        start = first if phone is recording.phones[0] else max(first, round(phone.start * rate))
        end = last if phone is recording.phones[-1] else min(last, round(phone.end * rate))
        pieces.append(recording.samples[start:end])
        phones.append(replace(phone, start=clock / rate, end=(clock + len(pieces[-1])) / rate))
        clock += len(pieces[-1])
    return Recording(np.concatenate(pieces), rate, phones)


def track_pitch(samples: np.ndarray, sample_rate: int) -> tuple[np.ndarray, np.ndarray]:
    """Times and hertz, with zero where there is no voice."""
    with PRAAT:
        pitch = _sound(samples, sample_rate).to_pitch(0.01, 60, 500)
        return pitch.xs() - _MARGIN, pitch.selected_array["frequency"]


def base_pitch(recording: Recording) -> float:
    """For a voice whose definition gives none: the low part of its own tune."""
    hertz = track_pitch(recording.samples, recording.sample_rate)[1]
    return float(np.percentile(hertz[hertz > 0], 15)) if hertz.any() else 0.0


def retune(recording: Recording, plan: Plan) -> np.ndarray:
    """`recording` has been tightened, and `plan` made for its phones."""
    if not plan.length:
        return recording.samples
    praat = require("parselmouth", "speech").praat
    old = np.array([0, *(phone.end for phone in recording.phones)]) + _MARGIN
    new = np.array([0, *(phone.end for phone in plan.phones)])
    lowest = min(hertz for _, hertz in plan.targets)
    with PRAAT, _predictable(praat):
        sound = _sound(recording.samples, recording.sample_rate)
        manipulation = praat.call(
            sound, "To Manipulation", 0.01, max(45, 0.55 * lowest), max(300, 2.8 * lowest)
        )
        pitch = praat.call("Create PitchTier", "pitch", 0, sound.xmax)
        for time, hertz in plan.targets:
            praat.call(pitch, "Add point", float(np.interp(time, new, old)), hertz)
        duration = praat.call("Create DurationTier", "duration", 0, sound.xmax)
        praat.call(duration, "Add point", 0, 1)
        for start, end, length in zip(old, old[1:], np.diff(new), strict=False):
            if end - start > 1e-3 and abs(length - (end - start)) > 1e-6:
                factor = length / (end - start)
                for time, value in (
                    (start + 1e-5, 1),
                    (start + 2e-5, factor),
                    (end - 2e-5, factor),
                    (end - 1e-5, 1),
                ):
                    praat.call(duration, "Add point", time, value)
        praat.call([pitch, manipulation], "Replace pitch tier")
        praat.call([duration, manipulation], "Replace duration tier")
        samples = praat.call(manipulation, "Get resynthesis (overlap-add)").values[0]
    start, size = round(_MARGIN * recording.sample_rate), round(plan.length * recording.sample_rate)
    samples = np.pad(samples, (0, size))[start : start + size].astype(np.float32)
    fade = np.linspace(0, 1, min(size, round(_FRAME * recording.sample_rate)), dtype=np.float32)
    samples[size - len(fade) :] *= fade[::-1]
    return samples


@contextmanager
def _predictable(praat: Any) -> Iterator[None]:
    """Overlap-add draws random numbers. Others in this process get unpredictable ones again afterwards."""
    praat.run("random_initializeWithSeedUnsafelyButPredictably (1)")
    try:
        yield
    finally:
        praat.run("random_initializeSafelyAndUnpredictably ()")


def _sound(samples: np.ndarray, sample_rate: int) -> Any:
    """With silence around it, because Praat cannot analyse the very edges."""
    return require("parselmouth", "speech").Sound(
        np.pad(samples, round(_MARGIN * sample_rate)).astype(float), sample_rate
    )
