"""Cuts a neural voice's sentence at its own pauses, so that ours can take their place."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from eclipse_ssml.phonetics.phones import Phone

from .audio import levels_of
from .engines import Planned, Recording
from .silences import FRAME, QUIET, SPILL

DYING_AWAY = 0.045
"""The seconds of near silence that are left at each edge. A soft f or th reaches into them."""
_SHORTEST_PHONE = 0.015
_HELD_BACK = 0.3
"""The last seconds of a stretch come in its last part, since only they show where the sound ends."""


def cut_at_pauses(recording: Recording, stretches: Sequence[Sequence[Phone]]) -> list[Recording]:
    """Gives each of `stretches` its part of the sound."""
    rate, size = recording.sample_rate, round(FRAME * recording.sample_rate)
    levels, parts = (
        levels_of(recording.samples, size),
        [Recording(recording.samples[:0], rate, []) for _ in stretches],
    )
    heard = [(part, phones) for part, phones in zip(parts, stretches, strict=True) if phones]
    if not heard or not levels.any():
        return parts
    levels /= levels.max()
    ends = [0.0, *(phones[-1].end - SPILL / 2 for _, phones in heard)]
    starts = [*(phones[0].start + SPILL / 2 for _, phones in heard), len(recording.samples) / rate]
    gaps = [
        _longest_silence(levels, round(end * rate / size), round(start * rate / size))
        for end, start in zip(ends, starts, strict=True)
    ]
    gaps[0] = range(0, gaps[0].stop if levels[gaps[0].start] <= QUIET else 0)
    gaps[-1] = range(gaps[-1].start if levels[gaps[-1].start] <= QUIET else len(levels), len(levels))
    edge = round(DYING_AWAY * rate)
    padded = np.pad(recording.samples, edge)
    for (part, phones), (before, after) in zip(heard, pairwise(gaps), strict=True):
        start, end = before.stop * size, max(before.stop, after.start) * size
        part.samples = _faded(padded[start : end + 2 * edge], edge)
        part.phones = _placed(phones, start / rate, end / rate)
    return parts


def cut_as_made(planned: Planned, own: slice, sizes: Iterator[float]) -> Iterator[tuple[Recording, bool]]:
    """The same for one stretch of phones, in parts of about these sizes, each with whether it is the last.

    Each part has all the phones, timed as well as is known by then, from the start of the first part.
    """
    rate, size, edge = (
        planned.sample_rate,
        round(FRAME * planned.sample_rate),
        round(DYING_AWAY * planned.sample_rate),
    )
    earliest, latest = planned.silent_around(own)
    origin = round(earliest * rate) - edge
    limit = max(origin + 2 * edge + size, round(latest * rate) + edge)
    safe_end = round((min(latest, planned.phones[own][-1].end) - _HELD_BACK) * rate)
    sound, start, given = np.zeros(0, np.float32), None, 0
    while True:
        wanted = origin + len(sound) + round(next(sizes) * rate)
        is_last = wanted >= safe_end
        if origin + len(sound) < limit:
            made = planned.make(origin + len(sound), limit if is_last else wanted, range(origin, limit))
            sound = np.append(sound, made)
        loud = np.flatnonzero(levels_of(sound[edge : limit - origin - edge], size) > QUIET * planned.loudest)
        if start is None:
            start = int(loud[0]) * size if len(loud) else 0
        end = limit - origin - 2 * edge
        if is_last and len(loud):
            end = max(start, given - edge, int(loud[-1] + 1) * size)
        ready = end + 2 * edge if is_last else min(len(sound), safe_end - origin)
        whole = _faded(sound[start:ready], edge, is_last)
        phones = _placed(planned.heard()[own], (origin + edge + start) / rate, (origin + edge + end) / rate)
        yield Recording(whole[max(0, given - start) :], rate, phones), is_last
        if is_last:
            return
        given = ready


def _faded(samples: np.ndarray, edge: int, has_end: bool = True) -> np.ndarray:
    samples, ramp = samples.copy(), np.linspace(0, 3, edge, dtype=np.float32).clip(max=1)
    samples[:edge] *= ramp[: len(samples)]
    if has_end:
        samples[-edge:] *= ramp[::-1]
    return samples


def _placed(phones: Sequence[Phone], start: float, end: float) -> list[Phone]:
    """Within the sound between these times. A phone that was expected in the silence gets a moment at its edge."""
    count = len(phones)
    before_it = (np.arange(count)[:, None] + [0, 1]) * min(_SHORTEST_PHONE, (end - start) / count)
    times = np.clip([[p.start, p.end] for p in phones], start + before_it, end - before_it[::-1, ::-1])
    times[0, 0], times[-1, 1] = start, end
    moved = (times - start + DYING_AWAY).tolist()
    return [phone.between(*span) for phone, span in zip(phones, moved, strict=True)]


def _longest_silence(levels: np.ndarray, first: int, last: int) -> range:
    """The longest of the silences that reach into these frames or, if none does, the quietest frame.

    The `levels` are parts of the voice's loudest.
    """
    first = min(max(first, 0), len(levels) - 1)
    last = max(last, first + 1)
    quiet = np.concatenate([[False], levels <= QUIET, [False]])
    runs = np.flatnonzero(np.diff(quiet)).reshape(-1, 2).tolist()
    quietest = first + int(levels[first:last].argmin())
    reaching = (range(start, end) for start, end in runs if start < last and end > first)
    return max(reaching, key=len, default=range(quietest, quietest))
