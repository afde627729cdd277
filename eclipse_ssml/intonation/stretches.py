"""A sentence as the stretches between its pauses."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from eclipse_ssml.document import Word, strongest_cut
from eclipse_ssml.errors import EclipseError

from .tones import Ending, ending_of

LONGEST_BREATH = 500
"""In characters. A neural voice's memory grows with the square of what it says at once."""
LEAD_IN = 0.05

Fits = Callable[[Sequence[Word]], bool]
"""Whether an engine can say these words at once."""


@dataclass
class Stretch:
    """The words between two pauses, and the seconds of silence after them."""

    words: Sequence[Word]
    pause: float

    @property
    def ending(self) -> Ending:
        return ending_of(self.words[-1])


def is_short(words: Sequence[Word]) -> bool:
    return sum(len(word.said) for word in words) <= LONGEST_BREATH


def stretches(words: Sequence[Word], rate: float, fits: Fits = is_short) -> Iterator[Stretch]:
    start = 0
    for end, word in enumerate(words, 1):
        if word.ends_clause or end == len(words):
            yield from (Stretch(part, part[-1].pause_at(rate)) for part in in_breaths(words[start:end], fits))
            start = end


def in_breaths(words: Sequence[Word], fits: Fits) -> Iterator[Sequence[Word]]:
    """The words, cut at their strongest boundaries if they are too many to hand to an engine at once."""
    if fits(words):
        yield words
    elif len(words) == 1:
        raise EclipseError(
            f"the word {words[0].text[:30]!r}… is longer than the limit of {LONGEST_BREATH} characters for speech"
        )
    else:
        cut = strongest_cut(words)
        yield from in_breaths(words[:cut], fits)
        yield from in_breaths(words[cut:], fits)
