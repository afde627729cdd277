"""Teaches which marks a syllable has.

It first learns where the marks are known: from our voices, and from real sentences with a redrawn melody. With the
text's odds it then labels the real readers, and learns from those too.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import torch
from scipy.special import expit
from torch.nn import functional

from eclipse_ssml.document import Tone
from eclipse_ssml.hearing.alignment import timed_phones
from eclipse_ssml.hearing.cues import Utterance
from eclipse_ssml.hearing.marks import TONES, heard_odds
from eclipse_ssml.hearing.network import Network
from eclipse_ssml.training.neural.descent import Descent

from .lessons import Lesson
from .melodies import redrawn
from .networks import Learner, batches

_FIRST_PASSES, _PASSES, _FEWEST_PITCHES = 12, 40, 15


@dataclass
class Labelled:
    utterance: Utterance
    chances: np.ndarray
    """Of each word's accent and boundary; NaN where that is not to be learned."""
    tones: dict[int, Tone]

    def answers(self) -> np.ndarray:
        """For each syllable: the two chances, and the number of a tone."""
        syllables = self.utterance.syllables
        answers = np.full((len(syllables), 3), np.nan, np.float32)
        for word, last in {own.word: number for number, own in enumerate(syllables)}.items():
            answers[last, 1:] = (
                self.chances[word, 1],
                TONES.index(self.tones[word]) if word in self.tones else np.nan,
            )
        for number, own in enumerate(syllables):
            answers[number, 0] = self.chances[own.word, 0] if own.stressed else np.nan
        return answers


def utterances(
    found: Sequence[tuple[Lesson, np.ndarray]],
) -> tuple[list[Labelled], list[tuple[Utterance, np.ndarray]]]:
    """Those of our voices with their marks, and the real ones with the text's odds."""
    ours, real = [], []
    for lesson, path in found:
        text, words = lesson.speech.text, lesson.speech.text.document.words
        utterance = Utterance.of(words, timed_phones(path, text.spoken), lesson.frames)
        if len(utterance.times) < _FEWEST_PITCHES:
            continue
        if lesson.speech.is_real:
            real.append((utterance, text.priors))
        else:
            marks = np.array([(bool(word.accent), bool(word.boundary)) for word in words], float)
            ours.append(
                Labelled(utterance, marks, {n: word.tone for n, word in enumerate(words) if word.tone})
            )
    return ours, real


def fit_marks(
    ours: list[Labelled], real: Sequence[tuple[Utterance, np.ndarray]], random: np.random.Generator
) -> Network:
    predicted = [Labelled(utterance, expit(priors), {}) for utterance, priors in real]
    only_boundaries = [replace(own, chances=own.chances * [np.nan, 1]) for own in predicted]
    first = _fit(ours + only_boundaries, predicted, _FIRST_PASSES, random)
    heard = [
        Labelled(own, expit(heard_odds(own, first, priors)[:, :2] + priors / 2), {}) for own, priors in real
    ]
    return _fit(ours + heard, heard, _PASSES, random)


def _fit(
    known: Sequence[Labelled], to_redraw: Sequence[Labelled], passes: int, random: np.random.Generator
) -> Network:
    def example(number: int) -> tuple[np.ndarray, np.ndarray]:
        if number < len(fixed):
            return fixed[number]
        own = to_redraw[number - len(fixed)]
        utterance, accents, tones = redrawn(own.utterance, own.chances, random)
        return utterance.cues(), Labelled(utterance, accents[:, None] * [1, np.nan], tones).answers()

    fixed = [(own.utterance.cues(), own.answers()) for own in known]
    learner = Learner([fixed[0][0].shape[1], 64, 64, 64, 2 + len(TONES)], [3, 3, 5, 1], dropout=0.15)
    order = batches(len(known) + len(to_redraw), 32, passes, random)
    descent = Descent(learner, 4e-3, len(order))
    for batch in order:
        cues, parts = zip(*map(example, batch), strict=True)
        scores, answers = learner(cues), torch.from_numpy(np.vstack(parts))
        asked = ~answers[:, :2].isnan()
        marks = functional.binary_cross_entropy_with_logits(
            scores[:, :2][asked], answers[:, :2][asked], reduction="sum"
        )
        tones = functional.cross_entropy(
            scores[:, 2:], answers[:, 2].nan_to_num(-100).long(), reduction="sum"
        )
        descent.step((marks + tones) / len(scores))
    return learner.network()
