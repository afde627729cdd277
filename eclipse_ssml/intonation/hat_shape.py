"""The sizes and times of the hats, as each language's hats.toml has them."""

import tomllib
from dataclasses import dataclass
from functools import cache

from eclipse_ssml.languages import FOLDER

BASE_PERCENTILE = 15
"""So much of a voice's speech lies under its base pitch."""


@dataclass(frozen=True)
class HatShape:
    """Heights are in semitones above the base line, and times in seconds. All are fitted to readers."""

    base: float
    """Where the base line ends, above the voice's base pitch."""
    declination: float
    """How far the base line sinks between two pauses, if they are far apart."""
    unfinished: float
    """How much higher the base line lies if the sentence goes on after the pause."""
    start_height: float
    """That of the syllables before the first accent."""
    first_height: float
    """That of the first accent after a pause."""
    middle_height: float
    last_height: float
    """That of the last accent before a final fall."""
    peak: float
    """Where an accent peaks, as a part of the way from its vowel's start to its voicing's end."""
    last_peak: float
    rise_time: float
    fall_time: float
    held: float
    """The height of the last syllable at a level boundary."""
    continuation: float
    final_low: float
    weak_lengthening: float
    """How much longer the last rhyme is at a boundary without a pause. Before a pause, an engine does that itself."""


@cache
def fitted_shape(language: str = "") -> HatShape:
    """A language that has no readers gets the shape of all readers together."""
    own = FOLDER / language / "hats.toml"
    return HatShape(**tomllib.loads((own if own.exists() else FOLDER / "hats.toml").read_text("utf-8")))
