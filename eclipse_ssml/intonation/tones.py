"""Which pause ends a phrase, and which punctuation makes an engine choose its tone."""

from collections.abc import Sequence

from eclipse_ssml.document import Boundary, Tone, Word
from eclipse_ssml.languages import Language
from eclipse_ssml.reading.questions import asks_yes_or_no, tone_at

_PAUSES = {Boundary.MEDIUM: 0.35, Boundary.STRONG: 0.5}
_PARAGRAPH_PAUSE = 0.9
NEW_PARAGRAPH = _PARAGRAPH_PAUSE - _PAUSES[Boundary.STRONG]
"""What to add before a paragraph, if the sentence before it could not know that it was the last."""


def pause_after(boundary: Boundary, rate: float = 1.0, ends_paragraph: bool = False) -> float:
    return (
        _PARAGRAPH_PAUSE if ends_paragraph and boundary == Boundary.STRONG else _PAUSES.get(boundary, 0.0)
    ) / rate


def tune_punctuation(words: Sequence[Word], index: int, language: Language) -> str:
    """The mark that makes a reader choose the tune of this word's boundary."""
    if words[index].boundary < Boundary.MEDIUM:
        return ""
    if asks_yes_or_no(words, index, language):
        return "?"
    return "." if tone_at(words, index, language) == Tone.FALL else ","
