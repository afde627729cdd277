"""Teaches which sound each frame has. One reader's alignment starts it, and its own alignments do the rest."""

from collections.abc import Iterator, Sequence

import numpy as np
import torch
from torch.nn import functional

from eclipse_ssml.hearing import whisper
from eclipse_ssml.hearing.alignment import fits_along, kinds_of
from eclipse_ssml.hearing.frames import fits_of
from eclipse_ssml.hearing.network import Network
from eclipse_ssml.hearing.path import best_path
from eclipse_ssml.hearing.sounds import KINDS, SILENCE
from eclipse_ssml.training.neural.descent import Descent

from .lessons import Lesson
from .networks import Learner, batches

_PASSES = (3, 2, 2, 6)
_LEAST_FIT = -2.5
"""A clip that fits its text less well than this, on average, is left out."""


def fit_sounds(lessons: Sequence[Lesson], random: np.random.Generator) -> Network:
    learner = Learner([whisper.WIDTH, 192, 192, 2 * KINDS], [1, 3, 1], dropout=0.15)
    given = [(lesson.states, lesson.given) for lesson in lessons if lesson.given is not None]
    others = [lesson for lesson in lessons if lesson.given is None]
    for number, passes in enumerate(_PASSES):
        found = aligned(others if number else [], learner.network())
        examples = given + [(lesson.states, _kinds_along(path, lesson)) for lesson, path in found]
        order = batches(len(examples), 12, passes, random)
        descent = Descent(learner, 2e-3, len(order))
        for batch in order:
            states, kinds = zip(*(examples[own] for own in batch), strict=True)
            wanted = torch.from_numpy(np.concatenate(kinds))
            descent.step(
                functional.cross_entropy(learner(states).reshape(-1, KINDS), wanted, label_smoothing=0.01)
            )
    return learner.network()


def aligned(lessons: Sequence[Lesson], network: Network) -> Iterator[tuple[Lesson, np.ndarray]]:
    """Those that sound like their text, each with its `best_path`."""
    for lesson in lessons:
        fits = fits_of(lesson.states.astype(np.float32), network)
        spoken = lesson.speech.text.spoken
        path = best_path(fits, list(map(kinds_of, spoken)), is_sure=True)
        if path.max() >= 0 and fits_along(fits, path, spoken)[path >= 0].mean() > _LEAST_FIT:
            yield lesson, path


def _kinds_along(path: np.ndarray, lesson: Lesson) -> np.ndarray:
    kinds = [kind for own in lesson.speech.text.spoken for kind in kinds_of(own)]
    return np.array([*kinds, SILENCE, SILENCE])[path]
