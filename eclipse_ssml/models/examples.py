"""Marked text as a learner gets it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from eclipse_ssml.document import Boundary

from .base import Passage

ACCENT, BOUNDARY, MEDIUM, STRONG = range(4)
"""The questions about a word: an accent; a boundary; if so, at least a medium one; if so, a strong one."""


@dataclass
class Example:
    passage: Passage
    labels: np.ndarray
    """For each word its boundary and its accent."""
    prominent: np.ndarray
    """The same as the accents, unless the corpus also labels lesser prominence."""
    group: str
    """Examples of one group, a text or a speaker, stay in one fold."""

    @property
    def inner(self) -> np.ndarray:
        """The words that do not end a sentence."""
        return np.array([word is not s.words[-1] for s in self.passage.sentences for word in s.words])


def targets(examples: Sequence[Example]) -> tuple[np.ndarray, np.ndarray]:
    """The answer to each of the four questions, and the words of which each is asked."""
    boundary = np.concatenate([example.labels[:, 0] for example in examples])
    inner = np.concatenate([example.inner for example in examples])
    answers = [np.concatenate([e.prominent for e in examples]), *(boundary >= b for b in Boundary if b)]
    asked = [np.ones_like(inner), inner, inner & answers[1], inner & answers[2]]
    return np.array(answers).T, np.array(asked).T
