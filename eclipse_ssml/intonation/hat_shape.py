"""The sizes and times of the hats, as languages/hats.toml has them."""

import tomllib
from dataclasses import dataclass
from functools import cache

from eclipse_ssml.languages import FOLDER


@dataclass(frozen=True)
class HatShape:
    """Heights are in semitones above the base line, and times in seconds."""

    first_height: float
    downstep: float
    """Each further accent before a phrase's last has this part of the height of the one before."""
    nuclear_height: float
    """The height of a phrase's last accent."""
    early_peak: float
    """Where an earlier accent peaks, as a part of the way from its vowel's start to its voicing's end."""
    nuclear_peak: float
    rise_time: float
    fall_time: float
    declination: float
    """How fast the base line sinks, in semitones a second."""
    final_low: float
    continuation: float
    weak_lengthening: float
    """How much longer the last rhyme is at a boundary without a pause. Before a pause, an engine does that itself."""
    least_height: float
    """The least height of an accent. It is set by hand: a reader also marks a low accent in ways that we cannot."""


@cache
def fitted_shape() -> HatShape:
    return HatShape(**tomllib.loads((FOLDER / "hats.toml").read_text(encoding="utf-8")))
