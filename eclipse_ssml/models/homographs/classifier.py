"""Two linear steps. The first tells which word class a place in a sentence calls for, and has learned that from
all words. The second chooses a homograph's sense from that, and from the company that this homograph keeps.
"""

from dataclasses import dataclass
from functools import cache
from zlib import crc32

import numpy as np

from eclipse_ssml.languages import get_language
from eclipse_ssml.languages.model_file import opened

from .cues import Surroundings

STEP = 1 / 32
"""The large tables hold whole numbers of this size."""
_LEAST_CHANCE = 0.002


@dataclass
class CueWeights:
    classes: np.ndarray
    """For each hashed cue to the grammar, a weight for each word class."""
    company: np.ndarray
    """A weight for each hashed pair of a sense and a cue."""
    senses: dict[str, list[int]]
    """For each homograph, its senses' rows in `by_class`."""
    by_class: np.ndarray
    """For each sense, a weight for each word class, and a bias."""

    def scores(self, form: str, around: Surroundings) -> np.ndarray:
        classes = self.classes.take([cue % len(self.classes) for cue in around.grammar()], 0).sum(0) * STEP
        scores = self.by_class.take(self.senses[form], 0) @ evidence(classes)
        company = np.array(around.company())
        for number in range(1, len(scores)):
            scores[number] += self.company[places(form, number, company, len(self.company))].sum() * STEP
        return scores


@dataclass
class StateWeights:
    """What an encoder's state of the word adds. It fits only the encoder that it was trained with."""

    encoder: str
    classes: np.ndarray
    """From a state to the word classes."""
    axes: np.ndarray
    """The directions in which the states of homographs differ most."""
    centre: np.ndarray
    senses: dict[str, list[int]]
    weights: np.ndarray
    """For each sense, the weights of `features`, and last that of its score from the cues."""

    def features(self, states: np.ndarray) -> np.ndarray:
        centred = own_state(states) - self.centre
        return np.concatenate(
            [evidence(centred @ self.classes[:-1] + self.classes[-1]), centred @ self.axes], -1
        )

    def scores(self, form: str, states: np.ndarray, from_cues: np.ndarray) -> np.ndarray:
        weights = self.weights[self.senses[form]]
        return weights[:, :-1] @ self.features(states) + weights[:, -1] * from_cues


def own_state(states: np.ndarray) -> np.ndarray:
    """The mean of the states of a word's first and last pieces."""
    first, last, _ = np.split(states.astype(np.float32), 3, axis=-1)
    return (first + last) / 2


def evidence(scores: np.ndarray) -> np.ndarray:
    """The classes' log chances, with a floor so that no single step can overrule all else, and then a one."""
    chances = np.exp(scores - scores.max(-1, keepdims=True))
    logs = np.log(chances / chances.sum(-1, keepdims=True) + _LEAST_CHANCE)
    return np.concatenate([logs / 2 + 2, np.ones_like(logs[..., :1])], -1)


def places(form: str, sense_number: int, cues: np.ndarray, size: int) -> np.ndarray:
    return (cues + crc32(f"{form} {sense_number}".encode())) % size


@cache
def cue_weights(code: str) -> CueWeights:
    with opened(get_language(code).folder / "homographs.model", code) as file:
        return CueWeights(**file.state)


@cache
def state_weights(code: str) -> StateWeights:
    with opened(get_language(code).folder / "homographs-best.model", code) as file:
        return StateWeights(**file.state)
