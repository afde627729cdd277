"""Another pitch and other lengths by overlap-add, with an exact copy wherever both stay.

Praat's own evens out the periods everywhere, which a natural voice does not take well. It is also far slower.
"""

from bisect import bisect_left
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

_LONGEST_PERIOD, _VOICELESS_STEP = 0.02, 0.008
_UNEVENNESS = 0.4
"""How far a voiceless step may move, as a part of its length. Even steps would make a lengthened hiss buzz."""
_GOLDEN = (5**0.5 - 1) / 2


def overlap_add(
    samples: np.ndarray,
    sample_rate: int,
    pulses: np.ndarray,
    ratios: np.ndarray,
    old_times: Sequence[float] = (),
    new_times: Sequence[float] = (),
) -> np.ndarray:
    """`pulses` are the times of the voice's periods, and `ratios` how much higher each is to be.

    Each of `old_times`, which run from the sound's start to its end, moves to its new time.
    """
    size = round(new_times[-1] * sample_rate) if new_times else len(samples)
    if not size or not len(samples):
        return np.zeros(size, np.float32)
    exact, steps = _all_marks(pulses * sample_rate, ratios, len(samples), sample_rate)
    moved = np.interp(exact / sample_rate, old_times, new_times) * sample_rate if new_times else exact
    sources, places = _walk(moved, steps, size)
    marks, gaps = np.rint(exact).astype(int), np.diff(np.rint(places).astype(int))
    periods, room = np.diff(marks, prepend=0, append=marks[-1]), gaps.max()
    padded, starts = np.pad(samples.astype(np.float32, copy=False), room), marks[sources] + room
    # In each gap, one period dies away while the next one comes in.
    going = _joined(padded, starts[:-1], gaps, periods[sources[:-1] + 1], is_rising=False)
    going += _joined(padded, starts[1:] - gaps, gaps, periods[sources[1:]], is_rising=True)
    return going[:size]


def _all_marks(pulses: np.ndarray, ratios: np.ndarray, size: int, rate: int) -> tuple[np.ndarray, np.ndarray]:
    """Where each period starts and how long it is to be, in samples. Voiceless stretches are cut into short steps."""
    inside = (pulses > 1) & (pulses < size - 1)
    edges = np.concatenate([[0], pulses[inside], [size]])
    is_period = np.diff(edges) < _LONGEST_PERIOD * rate
    counts = np.where(is_period, 1, np.rint(np.diff(edges) / (_VOICELESS_STEP * rate))).astype(int)
    at_edges, numbers = np.append(0, counts.cumsum()), np.arange(counts.sum() + 1)
    shifts = _UNEVENNESS * ((numbers**2 * _GOLDEN) % 1 - 0.5)
    shifts[at_edges] = 0
    marks = np.interp(numbers + shifts, at_edges, edges)
    return marks, np.diff(marks) / np.where(is_period, np.append(1, ratios[inside]), 1).repeat(counts)


def _walk(moved: np.ndarray, steps: np.ndarray, size: int) -> tuple[np.ndarray, list[float]]:
    """Steps through the new sound, taking the nearest mark each time. Gives those marks' numbers and new places."""
    borders, lengths = ((moved[:-1] + moved[1:]) / 2).tolist(), [*steps.tolist(), float(steps[-1])]
    sources, places = [0], [0.0]
    while places[-1] < size:
        places.append(places[-1] + lengths[sources[-1]])
        sources.append(bisect_left(borders, places[-1]))
    return np.array(sources), places


def _joined(
    samples: np.ndarray, starts: np.ndarray, sizes: np.ndarray, periods: np.ndarray, is_rising: bool
) -> np.ndarray:
    """These pieces of the sound in a row, each faded over its own length, or over its period if that is shorter."""
    pieces = [
        samples[start:end] for start, end in zip(starts.tolist(), (starts + sizes).tolist(), strict=True)
    ]
    fades = map(_fade_in if is_rising else _fade_out, sizes.tolist(), np.minimum(sizes, periods).tolist())
    joined = np.concatenate(pieces)
    joined *= np.concatenate(list(fades))
    return joined


@lru_cache(4_096)
def _fade_in(size: int, length: int) -> np.ndarray:
    return _rise(np.arange(length - size, length), length)


@lru_cache(4_096)
def _fade_out(size: int, length: int) -> np.ndarray:
    return 1 - _rise(np.arange(size), length)


def _rise(places: np.ndarray, length: int) -> np.ndarray:
    part = (places / length).clip(0, 1) if length else places >= 0
    return np.sin(np.pi / 2 * part, dtype=np.float32) ** 2
