"""Fits a network's shifts and thresholds, on text that was set aside for that."""

import math
from collections.abc import Sequence

import numpy as np

from eclipse_ssml.models.base import ACCENT, BOUNDARY, Context
from eclipse_ssml.models.neural.calibrated import Calibrated, Calibration, chance
from eclipse_ssml.training.examples import Example, targets

_PRIOR_WEIGHT = 20.0
"""How firmly a small sample's shift is held at zero."""


def calibrate(model: Calibrated, examples: Sequence[Example]) -> None:
    """With true chances, F is highest at a threshold of half that F (Lipton, Elkan and Narayanaswamy, 2014)."""
    context = Context()
    odds = np.vstack([model.odds(example.passage, context) for example in examples])
    answers, asked = targets(examples)
    shifts = [_shift(odds[asked[:, n], n], answers[asked[:, n], n]) for n in range(4)]
    thresholds = []
    for question in (ACCENT, BOUNDARY):
        right = answers[:, question]
        guessed = np.where(asked[:, question], odds[:, question] + shifts[question] > 0, right)
        f = (2 * (right & guessed).sum() + 1) / (right.sum() + guessed.sum() + 1)
        thresholds.append(round(math.log(f / (2 - f)), 3))
    model.calibrations[examples[0].passage.language.code] = Calibration(shifts, *thresholds)


def _shift(odds: np.ndarray, answers: np.ndarray) -> float:
    shift = 0.0
    for _ in range(20):
        chances = chance(odds + shift)
        slope = (answers - chances).sum() - _PRIOR_WEIGHT * shift
        shift += float(np.clip(slope / ((chances * (1 - chances)).sum() + _PRIOR_WEIGHT), -1, 1))
    return round(shift, 3)
