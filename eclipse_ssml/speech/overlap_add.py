"""Another pitch by overlap-add, with an exact copy wherever the pitch stays.

Praat's own evens out the periods everywhere, which a natural voice does not take well.
"""

from functools import lru_cache

import numpy as np

_LONGEST_PERIOD, _VOICELESS_STEP = 0.02, 0.005


def repitched(samples: np.ndarray, sample_rate: int, pulses: np.ndarray, ratios: np.ndarray) -> np.ndarray:
    """`pulses` are the times of the voice's periods, and `ratios` how much higher each is to be."""
    marks, ratios = _all_marks(pulses * sample_rate, ratios, len(samples), sample_rate)
    periods = np.diff(marks)
    borders = marks[:-1] + periods / 2
    result = np.zeros(len(samples), np.float32)
    number, clock = 0, 0.0
    while number < len(periods):
        start = round(clock)
        clock += periods[number] / ratios[number]
        end, following = round(clock), int(np.searchsorted(borders, clock))
        if end > len(samples):
            break
        # One period dies away while the next one comes in.
        size = min(end - start, periods[number])
        result[start : start + size] += samples[marks[number] :][:size] * (1 - _fade_in(size))
        size = min(end - start, periods[max(0, following - 1)], marks[following])
        result[end - size : end] += samples[marks[following] - size : marks[following]] * _fade_in(size)
        number = following
    return result


def _all_marks(pulses: np.ndarray, ratios: np.ndarray, size: int, rate: int) -> tuple[np.ndarray, np.ndarray]:
    """Where each period starts, in samples, and its ratio. Voiceless stretches get even steps with a ratio of one."""
    inside = (pulses > 1) & (pulses < size - 1)
    edges = [0, *np.rint(pulses[inside]).astype(int).tolist(), size]
    marks, own_ratios = [], []
    for start, end, ratio in zip(edges, edges[1:], [1, *ratios[inside]], strict=False):
        is_period = end - start < _LONGEST_PERIOD * rate
        steps = 1 if is_period else round((end - start) / (_VOICELESS_STEP * rate))
        marks += [start + (end - start) * step // steps for step in range(steps)]
        own_ratios += [ratio if is_period else 1] * steps
    return np.array([*marks, size]), np.array(own_ratios)


@lru_cache(1_024)
def _fade_in(size: int) -> np.ndarray:
    return (1 - np.cos(np.pi * np.arange(size) / max(size, 1))) / 2
