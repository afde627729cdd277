"""The synthesisers. Each is one file, and one line of ENGINES."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from eclipse_ssml.intonation.phones import Phone, Token
from eclipse_ssml.intonation.plan import Length
from eclipse_ssml.intonation.stretches import is_short

if TYPE_CHECKING:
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


@dataclass
class Direction:
    """How to say some tokens. With the defaults, an engine speaks in its own prosody."""

    speed: float = 1.0
    """A factor on the voice's own rate."""
    level: bool = False
    """As flat as it can: the cleanest ground to draw a tune on."""
    lengths: Callable[[Sequence[Phone]], list[Length]] | None = None
    """For an engine that takes lengths."""
    new_pitch: NewPitch | None = None
    """For an engine that takes pitch."""


class Engine:
    """Whatever an engine does not take itself is put on its sound afterwards, by overlap-add.

    One that takes lengths says a whole sentence at once. Others say the words between two pauses.
    """

    takes_lengths = False
    takes_pitch = False
    sample_rate: int

    def __init__(self, definition: "Definition") -> None:
        self.definition = definition

    @classmethod
    def check(cls, definition: "Definition") -> None:
        """Raises an error that says what the voice lacks. It downloads nothing."""
        cls(definition)

    def say(self, tokens: Sequence[Token], direction: Direction) -> Recording:
        raise NotImplementedError

    def fits(self, tokens: Sequence[Token]) -> bool:
        """Whether it can say so much at once."""
        return is_short(tokens)

    def reset(self) -> None:
        """Forget what was said before."""

    def silence(self) -> Recording:
        return Recording(np.zeros(0, np.float32), self.sample_rate, [])
