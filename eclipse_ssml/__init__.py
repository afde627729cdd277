"""Pitch accents and phrase boundaries for speech synthesis."""

from typing import TYPE_CHECKING, Any

from .document import Accent, Boundary, Constraint, Document, Paragraph, Section, Sentence, Tone, Word
from .errors import EclipseError, load_entry
from .frontend import Frontend, analyse
from .writing import to_json, to_marked, to_ssml

if TYPE_CHECKING:
    from .apps.one_call import hear, speak
    from .speech.voice import Voice

__version__ = "0.2.0"

__all__ = [
    "Accent",
    "Boundary",
    "Constraint",
    "Document",
    "EclipseError",
    "Frontend",
    "Paragraph",
    "Section",
    "Sentence",
    "Tone",
    "Voice",
    "Word",
    "analyse",
    "hear",
    "speak",
    "to_json",
    "to_marked",
    "to_ssml",
]


def __getattr__(name: str) -> Any:
    """Speech needs NumPy, so it is imported only when it is asked for."""
    if name in ("Voice", "hear", "speak"):
        return load_entry(__name__, "speech.voice:Voice" if name == "Voice" else f"apps.one_call:{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
