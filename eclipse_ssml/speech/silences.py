"""Finds an engine's own silences and takes them out, so that ours can have their exact length."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .engines import Recording

SPILL = 0.12
"""How far a sound may reach beyond the times that the engine gives for it."""
DYING_AWAY = 0.045
"""The seconds of near silence that `cut_at_pauses` leaves at each edge. A soft f or th reaches into them."""
_QUIET = 0.02
_FRAME = 0.005
_SHORTEST_PHONE = 0.015


def _levels(samples: np.ndarray, size: int) -> np.ndarray:
    return np.sqrt((samples[: len(samples) // size * size].reshape(-1, size) ** 2).mean(1))


def tighten(recording: Recording) -> Recording:
    """The recording without the silence at its edges, and without the pauses that the engine put between the phones."""
    rate, size = recording.sample_rate, round(_FRAME * recording.sample_rate)
    levels = _levels(recording.samples, size)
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


def cut_at_pauses(recording: Recording, stretches: Sequence[Recording]) -> list[Recording]:
    """Gives each of `stretches`, which hold only their phones, its part of the sound."""
    rate, size = recording.sample_rate, round(_FRAME * recording.sample_rate)
    levels = _levels(recording.samples, size)
    heard = [stretch for stretch in stretches if stretch.phones]
    if not heard or not levels.any():
        return [Recording(recording.samples[:0], rate, []) for _ in stretches]
    ends = [0.0, *(stretch.phones[-1].end - SPILL / 2 for stretch in heard)]
    starts = [*(stretch.phones[0].start + SPILL / 2 for stretch in heard), len(recording.samples) / rate]
    gaps = [
        _longest_silence(levels, round(end * rate / size), round(start * rate / size))
        for end, start in zip(ends, starts, strict=True)
    ]
    gaps[0] = range(0, gaps[0].stop if _is_quiet(levels, gaps[0]) else 0)
    gaps[-1] = range(gaps[-1].start if _is_quiet(levels, gaps[-1]) else len(levels), len(levels))
    edge = round(DYING_AWAY * rate)
    padded, ramp = np.pad(recording.samples, edge), np.linspace(0, 3, edge, dtype=np.float32).clip(max=1)
    for stretch, before, after in zip(heard, gaps, gaps[1:], strict=False):
        start, end = before.stop * size, max(before.stop, after.start) * size
        stretch.samples = padded[start : end + 2 * edge].copy()
        stretch.samples[:edge] *= ramp
        stretch.samples[-edge:] *= ramp[::-1]
        # A phone that was expected in the silence gets a moment at the edge of the sound.
        count = len(stretch.phones)
        before_it = (np.arange(count)[:, None] + [0, 1]) * min(_SHORTEST_PHONE, (end - start) / rate / count)
        times = np.clip(
            [[p.start, p.end] for p in stretch.phones],
            start / rate + before_it,
            end / rate - before_it[::-1, ::-1],
        )
        times[0, 0], times[-1, 1] = start / rate, end / rate
        moved = (times - start / rate + DYING_AWAY).tolist()
        stretch.phones = [replace(p, start=a, end=b) for p, (a, b) in zip(stretch.phones, moved, strict=True)]
    return list(stretches)


def _is_quiet(levels: np.ndarray, frames: range) -> bool:
    return bool(levels[frames.start] <= _QUIET * levels.max())


def _longest_silence(levels: np.ndarray, first: int, last: int) -> range:
    """The longest of the silences that reach into these frames or, if none does, the quietest frame."""
    first = min(max(first, 0), len(levels) - 1)
    last = max(last, first + 1)
    quiet = np.concatenate([[False], levels <= _QUIET * levels.max(), [False]])
    runs = np.flatnonzero(np.diff(quiet)).reshape(-1, 2).tolist()
    quietest = first + int(levels[first:last].argmin())
    reaching = (range(start, end) for start, end in runs if start < last and end > first)
    return max(reaching, key=len, default=range(quietest, quietest))


def faded_out(samples: np.ndarray, sample_rate: int) -> np.ndarray:
    fade = np.linspace(1, 0, min(len(samples), round(_FRAME * sample_rate)), dtype=np.float32)
    samples[len(samples) - len(fade) :] *= fade
    return samples
