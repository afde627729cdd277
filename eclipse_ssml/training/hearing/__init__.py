"""Trains hearing's two networks."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import torch

from eclipse_ssml.frontend import Frontend
from eclipse_ssml.hearing.network import Networks
from eclipse_ssml.training.data import Data

from .lessons import Lesson, make_lessons
from .marks import fit_marks, utterances
from .sounds import aligned, fit_sounds
from .speeches import our_speech, real_speech


def fit_hearing(corpora: Sequence[Data], best: Path) -> Networks:
    """`best` gives the odds of the real readers' marks."""
    torch.manual_seed(0)
    random, lessons = np.random.default_rng(0), list[Lesson]()
    for data in corpora:
        lessons += make_lessons([*real_speech(Frontend(data.code, best)), *our_speech(data, random)], random)
    sounds = fit_sounds(lessons, random)
    return Networks(sounds, fit_marks(*utterances(list(aligned(lessons, sounds))), random))
