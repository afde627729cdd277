"""What each engine obeys. docs/ssml.md gives the source of each fact."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import IntEnum, StrEnum, auto
from functools import cached_property

from eclipse_ssml.document import Boundary
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.languages import CODES, get_language

Markup = tuple[str, dict[str, str]]


class Shape(IntEnum):
    """What a whole word is to sound like, for engines that cannot reach a syllable."""

    LOW = auto()
    ACCENT = auto()
    PLATEAU = auto()
    """A word between the two accents of a flat hat."""
    HELD_ACCENT = auto()
    """An accented word just before a weak boundary. HELD is an unaccented word in that place."""
    HELD = auto()
    RISING_ACCENT = auto()
    """RISING is for a word before a continuation rise, and FALLING for one before the final fall."""
    RISING = auto()
    FALLING_ACCENT = auto()
    FALLING = auto()
    ASKING = auto()
    """The last word of a yes/no question, if it has no accent."""


class Loss(StrEnum):
    ACCENTS = "accents"
    FLAT_HATS = "flat hats"
    WEAK = "weak boundaries"
    STRENGTHS = "the difference between medium and strong boundaries"
    BOUNDARIES = "boundaries without punctuation"
    PRONUNCIATIONS = "pronunciations in IPA"


@dataclass(frozen=True)
class Dialect:
    shapes: Mapping[Shape, Markup] = field(default_factory=dict)
    main_accent: Markup | None = None
    """The markup for a phrase's last accent, in place of that of its shape."""
    flat_hat: Markup | None = None
    """The markup that goes around a whole flat hat."""
    contour: bool = False
    """Whether the pitch between two pauses is drawn with <prosody contour>."""
    most_markup: float | None = None
    """Where markup is billed: how much of it there may be for each character of text."""
    timed_breaks: bool = True
    """Whether a break is given by its time, not by its strength."""
    weak_pause: float = 0.08
    break_at_sentence_end: bool = False
    punctuation_pauses: bool = True
    """Whether punctuation and </s> bring a pause of their own, to which a break would be added."""
    is_espeak: bool = False
    """In eSpeak NG, only punctuation picks a tune, and the input is read line by line."""
    takes_sub: bool = True
    """Whether the engine knows <sub>. If not, the spoken forms stand in the text itself."""
    standard_root: bool = True
    """Whether the document has an XML declaration, a version and a namespace."""
    sentence_tags: bool = True
    is_xml: bool = True
    is_azure: bool = False
    vendor: str | None = None
    """Whose tables in `vendor_phones.toml` hold the phones that a <phoneme> may have."""
    needs_syllables: bool = False
    """Whether a stress mark reaches the right syllable only if all syllables are marked."""
    max_bytes: int = 10_000_000
    """The limit for one request. The default, for engines without a limit, keeps a chapter whole."""
    max_text: int = 10_000_000
    loses: frozenset[Loss] = frozenset()

    @cached_property
    def only_accent(self) -> Markup | None:
        """The one markup of a dialect that treats all accents alike, and leaves other words alone."""
        accent = self.shapes.get(Shape.ACCENT)
        return accent if accent and self.shapes == _accents(accent) else None

    def has_break(self, boundary: Boundary) -> bool:
        is_lost = Loss.BOUNDARIES in self.loses or (boundary == Boundary.WEAK and not self.weak_pause)
        return bool(boundary) and not is_lost


def _accents(markup: Markup) -> dict[Shape, Markup]:
    return dict.fromkeys((Shape.ACCENT, Shape.HELD_ACCENT, Shape.RISING_ACCENT, Shape.FALLING_ACCENT), markup)


def _prosody(**attributes: str) -> Markup:
    return "prosody", attributes


def _loses(*losses: Loss) -> frozenset[Loss]:
    return frozenset(losses)


_POLLY = Dialect(standard_root=False, vendor="polly", max_bytes=6_000, max_text=3_000)
DIALECTS = {
    "w3c": Dialect(
        _accents(("emphasis", {"level": "moderate"})),
        main_accent=("emphasis", {"level": "strong"}),
        flat_hat=_prosody(pitch="+15%"),
        timed_breaks=False,
        break_at_sentence_end=True,
        punctuation_pauses=False,
    ),
    "espeak": Dialect(
        {
            Shape.LOW: _prosody(range="-100%"),
            Shape.ACCENT: _prosody(pitch="+50%"),
            Shape.PLATEAU: _prosody(range="-100%", pitch="+50%"),
            Shape.HELD_ACCENT: _prosody(range="-100%", pitch="+65%", rate="80%"),
            Shape.HELD: _prosody(range="-100%", pitch="+20%", rate="80%"),
            Shape.RISING_ACCENT: _prosody(pitch="+55%"),
            Shape.RISING: _prosody(range="-20%"),
            Shape.FALLING_ACCENT: _prosody(range="+100%", pitch="+10%"),
            Shape.FALLING: _prosody(range="-40%", pitch="-15%"),
            Shape.ASKING: _prosody(range="+70%"),
        },
        weak_pause=0,
        punctuation_pauses=False,
        is_espeak=True,
    ),
    "polly": replace(
        _POLLY,
        shapes=_accents(_prosody(pitch="+25%"))
        | {Shape.PLATEAU: _prosody(pitch="+20%"), Shape.HELD_ACCENT: _prosody(pitch="+25%", rate="90%")},
    ),
    "polly-neural": replace(
        _POLLY, shapes=_accents(_prosody(rate="90%", volume="+3dB")), loses=_loses(Loss.FLAT_HATS)
    ),
    "polly-generative": replace(_POLLY, loses=_loses(Loss.ACCENTS, Loss.PRONUNCIATIONS)),
    # A request may give ten minutes of sound, which slow speech fills with about 6,000 characters.
    "azure": Dialect(
        contour=True,
        most_markup=1.3,
        sentence_tags=False,
        is_azure=True,
        vendor="azure",
        needs_syllables=True,
        max_bytes=64_000,
        max_text=6_000,
    ),
    "google": Dialect(standard_root=False, vendor="google", max_bytes=5_000, loses=_loses(Loss.ACCENTS)),
    "rhvoice": Dialect(
        timed_breaks=False,
        weak_pause=0,
        takes_sub=False,
        loses=_loses(Loss.ACCENTS, Loss.WEAK, Loss.PRONUNCIATIONS),
    ),
    # Flite reads a rate as a factor, and a volume as a percentage of the level in decibels. Above 100 its samples
    # overflow, so the other words are made softer.
    "flite": Dialect(
        dict.fromkeys(Shape, _prosody(volume="92"))
        | _accents(_prosody(rate="0.85"))
        | {Shape.HELD: _prosody(rate="0.75", volume="92"), Shape.HELD_ACCENT: _prosody(rate="0.7")},
        timed_breaks=False,
        weak_pause=0,
        takes_sub=False,
        standard_root=False,
        loses=_loses(Loss.FLAT_HATS, Loss.STRENGTHS, Loss.PRONUNCIATIONS),
    ),
    "pico": Dialect(
        _accents(("pitch", {"level": "130"})) | {Shape.PLATEAU: ("pitch", {"level": "122"})},
        weak_pause=0.05,
        takes_sub=False,
        sentence_tags=False,
        is_xml=False,
        max_bytes=30_000,
        loses=_loses(Loss.PRONUNCIATIONS),
    ),
    "gruut": Dialect(break_at_sentence_end=True, punctuation_pauses=False, loses=_loses(Loss.ACCENTS)),
}


def _obeys_emphasis(voice: str) -> bool:
    return any(voice in get_language(code).settings.get("azure_emphasis", ()) for code in CODES)


def get_dialect(name: str, voice: str | None = None) -> Dialect:
    if name not in DIALECTS:
        raise EclipseError(f"unknown dialect {name!r}; choose from {', '.join(DIALECTS)}")
    dialect = DIALECTS[name]
    if name == "azure" and voice and _obeys_emphasis(voice):
        return replace(
            dialect, contour=False, shapes=_accents(("emphasis", {})), loses=_loses(Loss.FLAT_HATS)
        )
    if name == "azure" and is_azure_hd(voice):
        return replace(
            dialect, contour=False, loses=_loses(Loss.ACCENTS, Loss.BOUNDARIES, Loss.PRONUNCIATIONS)
        )
    return dialect


def is_azure_hd(voice: str | None) -> bool:
    return "DragonHD" in (voice or "") or "NeuralHD" in (voice or "")
