"""The synthesisers. Each is one file, and one line of ENGINES."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from eclipse_ssml.document import Word
from eclipse_ssml.errors import load_entry
from eclipse_ssml.intonation.plan import Length
from eclipse_ssml.intonation.stretches import is_short
from eclipse_ssml.intonation.tones import expressive_mark, tune_mark
from eclipse_ssml.phonetics.phones import Phone
from eclipse_ssml.speech.definitions import Definition

ENGINES = {
    "espeak": "espeak:Espeak",
    "festival": "festival:Festival",
    "piper": "piper:Piper",
    "kokoro": "kokoro:Kokoro",
}

NewPitch = Callable[[Sequence[Phone], np.ndarray, np.ndarray, np.ndarray], np.ndarray]
"""From an engine's phones, its frames' times, their hertz and which are clearly voiced, to the hertz that we want."""


@dataclass
class Recording:
    """Some words as an engine speaks them. Its pauses are the gaps between the phones."""

    samples: np.ndarray
    sample_rate: int
    phones: list[Phone]
    level_period: int | None = None
    """In samples, if all its voice has one pitch."""


class Planned(Protocol):
    """Some words whose timing and melody are settled, and whose sound is made only where it is asked for."""

    sample_rate: int
    phones: list[Phone]
    """With the times that are planned for them."""
    loudest: float
    """The level of the voice's loudest sounds."""

    def make(self, start: int, end: int, within: range) -> np.ndarray:
        """From the sample `start` to at least `end`. Parts join only `within` these samples, which end in silence."""

    def heard(self) -> list[Phone]:
        """The phones, moved to where the sound that has been made so far has them."""

    def silent_around(self, own: slice) -> tuple[float, float]:
        """The nearest moments of silence before and after these phones."""


@dataclass
class Direction:
    """How to say some words."""

    speed: float = 1.0
    """A factor on the voice's own rate."""
    plain: bool = False
    """In the engine's own prosody, with the writer's punctuation and none of our marks."""
    level: bool = False
    """As flat as it can: the cleanest ground to draw a tune on."""
    lengths: Callable[[Sequence[Phone]], list[Length]] | None = None
    """For a neural engine."""
    new_pitch: NewPitch | None = None
    """For an engine that takes pitch."""


class Engine:
    """Whatever an engine does not take itself is put on its sound afterwards, by overlap-add.

    A neural one says a whole sentence at once, and takes lengths. Others say the words between two pauses.
    What it says never depends on what it has said before.
    """

    is_neural = False
    takes_pitch = False
    sample_rate: int

    def __init__(self, definition: Definition) -> None:
        self.definition = definition

    @classmethod
    def resolve(cls, name: str, code: str | None) -> Definition | None:
        """The voice that has this name among its own. `code` is the language that the user wants of it."""
        return None

    @classmethod
    def check(cls, definition: Definition) -> None:
        """Raises an error that says what the voice lacks. It downloads nothing."""
        cls(definition)

    def say(self, words: Sequence[Word], direction: Direction) -> Recording:
        raise NotImplementedError

    def plan(self, words: Sequence[Word], direction: Direction) -> Planned | None:
        """Only an engine that can make any part of a sentence alone gives a plan."""
        return None

    def fits(self, words: Sequence[Word]) -> bool:
        """Whether it can say so much at once."""
        return is_short(words)

    def marks(self, words: Sequence[Word], direction: Direction) -> list[str]:
        """The punctuation to give it after each word."""
        if direction.plain:
            return [word.after.strip(" \"'”’»)]")[: 1 if self.is_neural else None] for word in words]
        return list(map(expressive_mark if self.is_neural else tune_mark, words))

    def silence(self) -> Recording:
        return Recording(np.zeros(0, np.float32), self.sample_rate, [])


def engine_class(name: str) -> type[Engine]:
    kind: type[Engine] = load_entry(__name__, ENGINES[name])
    return kind
