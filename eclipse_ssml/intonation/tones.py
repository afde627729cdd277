"""A word's tone as a pitch movement, and as the punctuation that makes an engine choose it."""

import re
from enum import Enum, auto

from eclipse_ssml.document import Boundary, Tone, Word


class Ending(Enum):
    """What the voice does at the end of a phrase."""

    FALL = auto()
    QUESTION = auto()
    CONTINUATION = auto()
    HELD = auto()
    NONE = auto()


_ENDINGS = {
    None: Ending.NONE,
    Tone.FALL: Ending.FALL,
    Tone.RISE: Ending.CONTINUATION,
    Tone.LEVEL: Ending.HELD,
}
_TUNE_MARKS = {Ending.QUESTION: "?", Ending.FALL: "."}
_EXPRESSIVE_MARKS = {"!": re.compile("!"), "…": re.compile(r"…|\.\."), "—": re.compile("[—―–]|--| -")}


def ending_of(word: Word) -> Ending:
    """A question's rise goes higher than one that says that more will come."""
    asks = word.tone == Tone.RISE and ("?" in word.after or word.boundary == Boundary.STRONG)
    return Ending.QUESTION if asks else _ENDINGS[word.tone]


def tune_mark(word: Word) -> str:
    """For an engine that knows three tunes: a statement's, a question's and that of a clause that goes on."""
    return _TUNE_MARKS.get(ending_of(word), ",") if word.ends_clause else ""


def expressive_mark(word: Word) -> str:
    """For an engine that has also learned how an exclamation, an ellipsis and a dash sound."""
    plain = tune_mark(word)
    if plain in ("", "?"):
        return plain
    return next((mark for mark, written in _EXPRESSIVE_MARKS.items() if written.search(word.after)), plain)
