"""Pitch measured by Praat."""

import threading
from typing import Any

import numpy as np

from eclipse_ssml.errors import require

STEP = 0.01
_LOCK = threading.Lock()
_MARGIN = 0.08
"""Silence to put around a sound, because Praat cannot analyse the very edges."""


def track_pitch(
    samples: np.ndarray, sample_rate: int, floor: float = 60, ceiling: float = 500
) -> tuple[np.ndarray, np.ndarray]:
    """Times and hertz, with zero where there is no voice."""
    with _LOCK:
        return _frames(_sound(samples, sample_rate).to_pitch(STEP, floor, ceiling))


def track_pulses(
    samples: np.ndarray, sample_rate: int, floor: float, ceiling: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """What `track_pitch` gives, and the time of each period of the voice."""
    call = require("parselmouth", "speech").praat.call
    with _LOCK:
        sound = _sound(samples, sample_rate)
        pitch = sound.to_pitch(STEP, floor, ceiling)
        points = call([sound, pitch], "To PointProcess (cc)")
        has_points = call(points, "Get number of points")
        pulses = call(points, "To Matrix").values[0] - _MARGIN if has_points else np.zeros(0)
        return *_frames(pitch), pulses


def _sound(samples: np.ndarray, sample_rate: int) -> Any:
    padded = np.pad(samples, round(_MARGIN * sample_rate)).astype(float)
    return require("parselmouth", "speech").Sound(padded, sample_rate)


def _frames(pitch: Any) -> tuple[np.ndarray, np.ndarray]:
    return pitch.xs() - _MARGIN, pitch.selected_array["frequency"]
