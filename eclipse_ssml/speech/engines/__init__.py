"""The synthesisers. Each is one file, and one line of ENGINES."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from eclipse_ssml.intonation.phones import Phone, Token

if TYPE_CHECKING:
    from eclipse_ssml.speech.definitions import Definition

ENGINES = {
    "espeak": "espeak:Espeak",
    "festival": "festival:Festival",
    "piper": "piper:Piper",
}


@dataclass
class Recording:
    """Some words as an engine speaks them. Its pauses are the gaps between the phones."""

    samples: np.ndarray
    sample_rate: int
    phones: list[Phone]


class Engine:
    """Whatever an engine does not take itself is put on its sound afterwards, by overlap-add."""

    takes_lengths = False
    takes_pitch = False

    def __init__(self, definition: "Definition") -> None:
        self.definition = definition

    @classmethod
    def check(cls, definition: "Definition") -> None:
        """Raises an error that says what the voice lacks. It downloads nothing."""
        cls(definition)

    def say(self, tokens: Sequence[Token], level: bool = False) -> Recording:
        """In its own prosody. With `level`, as flat as it can: the cleanest ground to draw a tune on."""
        raise NotImplementedError

    def reset(self) -> None:
        """Forget what was said before."""
