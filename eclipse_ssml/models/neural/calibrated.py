"""From a network's log odds to marks, by thresholds that were calibrated on text set aside for that."""

import math
from dataclasses import dataclass

import numpy as np

from eclipse_ssml.document import Accent, Boundary
from eclipse_ssml.models.base import ACCENT, BOUNDARY, MEDIUM, STRONG, Passage, ScoringModel

PROMINENCE = 4
"""The column of log odds after the four questions'."""
RECENCY_STEPS = [4, 10, 20, 40, 80, 200, 600, 2_000]
_DENSITY_ODDS = 5.0
"""The log odds for each factor e in a density or the rate. Breaks in a sentence then follow the factor's root."""


@dataclass
class Calibration:
    shifts: list[float]
    """Added to the four log odds, so that they give true chances."""
    accent_threshold: float
    boundary_threshold: float


def chance(odds: np.ndarray) -> np.ndarray:
    return 1 / (1 + np.exp(-odds.astype(float)))


def recency(passage: Passage) -> np.ndarray:
    """For each word, how long ago it was last heard, in steps."""
    return np.searchsorted(RECENCY_STEPS, [distance for s in passage.mentions for distance, _ in s], "right")


@dataclass(eq=False)
class Calibrated(ScoringModel):
    """Its odds answer the four questions, and then give the prominence."""

    explains_with_parser = True

    weights: dict[str, np.ndarray]
    calibrations: dict[str, Calibration]
    """There is one for each language."""

    def phrase(self, passage: Passage) -> None:
        calibration, words = self.calibrations[passage.language.code], passage.words
        odds = passage.boundary_odds[:, :PROMINENCE] + calibration.shifts
        threshold = calibration.boundary_threshold + _DENSITY_ODDS * math.log(passage.style.phrase_scale)
        for index in np.flatnonzero(odds[:, BOUNDARY] > threshold).tolist():
            pauses, ends = odds[index, MEDIUM] > 0, odds[index, STRONG] > 0
            words[index].boundary = (
                Boundary.WEAK if not pauses else Boundary.STRONG if ends else Boundary.MEDIUM
            )
        last_words = {id(sentence.words[-1]) for sentence in passage.sentences}
        for sentence in passage.sentences:
            sentence.words[-1].boundary = Boundary.STRONG
        if passage.style.explain:
            for word, likelihood in zip(words, chance(odds[:, BOUNDARY]).tolist(), strict=True):
                if id(word) in last_words:
                    word.boundary_probability, word.why = 1.0, (*word.why, "end_of_sentence")
                else:
                    word.boundary_probability = round(likelihood, 3)
                    word.why += _likely("boundary", bool(word.boundary), likelihood)

    def accent(self, passage: Passage) -> None:
        calibration, words = self.calibrations[passage.language.code], passage.words
        odds = passage.accent_odds[:, ACCENT] + calibration.shifts[ACCENT]
        threshold = calibration.accent_threshold - _DENSITY_ODDS * math.log(passage.style.accent_density)
        for index in np.flatnonzero(odds > threshold).tolist():
            words[index].accent = Accent.POINTED
        for word, prominence in zip(
            words, chance(passage.accent_odds[:, PROMINENCE]).round(3).tolist(), strict=True
        ):
            word.prominence = prominence
        _give_each_sentence_an_accent(passage, odds)
        if passage.style.explain:
            for word, likelihood in zip(words, chance(odds).tolist(), strict=True):
                word.accent_probability = round(likelihood, 3)
                if not word.accent_constraint:
                    word.why += _likely("accent", bool(word.accent), likelihood)


def _likely(mark: str, chosen: bool, likelihood: float) -> tuple[str, ...]:
    if chosen:
        return (f"{mark}: {likelihood:.0%} likely",)
    return (f"no {mark}: {1 - likelihood:.0%} likely",) if likelihood > 0.25 else ()


def _give_each_sentence_an_accent(passage: Passage, odds: np.ndarray) -> None:
    """A tune needs an accent. It goes to the likeliest word that is free to take it."""
    start = 0
    for sentence in passage.sentences:
        words = sentence.words
        if not any(word.accent_constraint.value if word.accent_constraint else word.accent for word in words):
            free = [index for index, word in enumerate(words) if not word.accent_constraint]
            if free:
                word = words[free[odds[start:][free].argmax()]]
                word.accent, word.why = Accent.POINTED, (*word.why, "likeliest_accent_of_the_sentence")
        start += len(words)
