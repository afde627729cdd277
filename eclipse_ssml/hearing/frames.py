"""All that is kept of a recording: a few numbers for every hundredth of a second."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from eclipse_ssml.errors import EclipseError
from eclipse_ssml.speech.praat import track_pitch

from . import whisper
from .network import Network
from .recording import FRAME, RATE, windows
from .sounds import KINDS

_WORST_FIT = -9.0
_LOW_BANDS, _HIGH_BANDS = slice(2, 14), slice(14, 62)
"""They meet at 550 Hz. A stressed vowel gains most in the high ones."""
_LOWEST, _HIGHEST = 55, 600


@dataclass
class Frames:
    fits: np.ndarray
    """For each kind of sound, its log chance against that of the likeliest."""
    hertz: np.ndarray
    """Zero without voice."""
    levels: np.ndarray
    """In decibels, low in the spectrum and high."""

    @property
    def seconds(self) -> float:
        return round(len(self.hertz) * FRAME, 2)


def frames_of(pieces: Iterable[np.ndarray], network: Network) -> Frames:
    parts = []
    for samples, own in windows(pieces):
        powers = whisper.spectrum(samples)
        fits = fits_of(whisper.states(powers), network)
        parts.append((fits[own], pitch_of(samples, len(powers))[own], levels_of(powers)[own]))
    if not parts:
        raise EclipseError("it has no sound")
    return Frames(*map(np.concatenate, zip(*parts, strict=True)))


def fits_of(states: np.ndarray, network: Network) -> np.ndarray:
    scores = network(states).reshape(-1, KINDS)
    return (scores - scores.max(1, keepdims=True)).clip(_WORST_FIT).astype(np.float16)


def levels_of(powers: np.ndarray) -> np.ndarray:
    return 10 * np.log10(np.column_stack([powers[:, own].sum(1) for own in (_LOW_BANDS, _HIGH_BANDS)]) + 1e-9)


def pitch_of(samples: np.ndarray, count: int) -> np.ndarray:
    """A first search finds the voice's range. The second, within that, jumps far fewer octaves."""
    times, hertz = track_pitch(samples, RATE, _LOWEST, _HIGHEST)
    if hertz.any():
        low, high = np.percentile(hertz[hertz > 0], [35, 65])
        times, hertz = track_pitch(samples, RATE, max(_LOWEST, 0.6 * low), 2.2 * high)
    return hertz[np.searchsorted(times, np.arange(count) * FRAME).clip(max=len(hertz) - 1)].astype(np.float32)
