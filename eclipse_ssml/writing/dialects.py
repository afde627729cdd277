"""What each engine obeys. docs/ssml.md gives the source of each fact."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum, auto

from eclipse_ssml.errors import EclipseError

Markup = tuple[str, dict[str, str]]


class Tone(IntEnum):
    """What a whole word is to sound like, for engines that cannot reach a syllable."""

    LOW = auto()
    ACCENT = auto()
    PLATEAU = auto()
    """Between the two accents of a flat hat."""
    HELD_ACCENT = auto()
    """An accent just before a weak boundary; HELD is a word there without one."""
    HELD = auto()
    RISING_ACCENT = auto()
    """The same two before a continuation rise, and before the final fall."""
    RISING = auto()
    FALLING_ACCENT = auto()
    FALLING = auto()
    ASKING = auto()
    """The last word of a yes/no question, if it has no accent."""


@dataclass(frozen=True)
class Dialect:
    tones: Mapping[Tone, Markup] = field(default_factory=dict)
    contour: bool = False
    """Draw each phrase's pitch with <prosody contour>."""
    timed_breaks: bool = True
    """Give a break's time, not its strength."""
    weak_pause: float = 0.08
    punctuation_pauses: bool = True
    """Punctuation and </s> bring a pause of their own, to which a break would be added."""
    tune_from_punctuation: bool = False
    """Only punctuation picks a tune, and the engine reads line by line."""
    standard_root: bool = True
    """An XML declaration, the version and the namespace."""
    needs_voice: bool = False
    max_bytes: int = 10_000_000
    """For one request. The default, for engines without a limit, keeps a chapter whole."""
    max_text: int = 10_000_000


def _accents(markup: Markup) -> dict[Tone, Markup]:
    return dict.fromkeys((Tone.ACCENT, Tone.HELD_ACCENT, Tone.RISING_ACCENT, Tone.FALLING_ACCENT), markup)


def _prosody(**attributes: str) -> Markup:
    return "prosody", attributes


DIALECTS = {
    "w3c": Dialect(_accents(("emphasis", {})), timed_breaks=False, punctuation_pauses=False),
    "espeak": Dialect(
        {
            Tone.LOW: _prosody(range="-100%", pitch="+5%"),
            Tone.ACCENT: _prosody(range="+0%", pitch="+50%"),
            Tone.PLATEAU: _prosody(range="-100%", pitch="+50%"),
            Tone.HELD_ACCENT: _prosody(range="-100%", pitch="+65%", rate="80%"),
            Tone.HELD: _prosody(range="-100%", pitch="+25%", rate="80%"),
            Tone.RISING_ACCENT: _prosody(range="-20%", pitch="+60%"),
            Tone.RISING: _prosody(range="-20%", pitch="+0%"),
            Tone.FALLING_ACCENT: _prosody(range="+100%", pitch="+10%"),
            Tone.FALLING: _prosody(range="-40%", pitch="-15%"),
            Tone.ASKING: _prosody(range="+60%", pitch="+5%"),
        },
        weak_pause=0,
        punctuation_pauses=False,
        tune_from_punctuation=True,
    ),
    "polly": Dialect(
        _accents(_prosody(pitch="+25%"))
        | {Tone.PLATEAU: _prosody(pitch="+20%"), Tone.HELD_ACCENT: _prosody(pitch="+25%", rate="90%")},
        standard_root=False,
        max_bytes=6_000,
        max_text=3_000,
    ),
    "polly-neural": Dialect(
        _accents(_prosody(rate="90%", volume="+3dB")), standard_root=False, max_bytes=6_000, max_text=3_000
    ),
    # A request may give ten minutes of sound, which slow speech fills with about 6,000 characters.
    "azure": Dialect(contour=True, needs_voice=True, max_bytes=64_000, max_text=6_000),
    "google": Dialect(standard_root=False, max_bytes=5_000),
}


def get_dialect(name: str) -> Dialect:
    if name not in DIALECTS:
        raise EclipseError(f"unknown dialect {name!r}; choose from {', '.join(DIALECTS)}")
    return DIALECTS[name]
