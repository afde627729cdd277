"""Trains `fast`: `best` marks much unlabelled text, and the student learns its answers."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from tqdm import tqdm

from eclipse_ssml.files import replacing
from eclipse_ssml.frontend import Frontend
from eclipse_ssml.models.base import Context, Passage
from eclipse_ssml.models.neural.calibrated import PROMINENCE
from eclipse_ssml.models.neural.encoder import AdaptedRoberta
from eclipse_ssml.models.neural.student import Student
from eclipse_ssml.training.data import Data
from eclipse_ssml.training.examples import targets

from .calibration import calibrate
from .student import Lesson, fit_student, main_axes

_HINTS = 32
_LABEL_PULL = 0.7
"""Log odds by which a label moves the teacher's answer."""


def distil(teacher: AdaptedRoberta, data: Data, work: Path) -> Student:
    """`work` keeps the teacher's answers, which take one core some 20 minutes for a million words."""
    labelled = data.examples(data.training_texts())
    lessons = teach(teacher, [example.passage for example in labelled], work / f"{data.code}-labelled.npy")
    for lesson, example in zip(lessons, labelled, strict=True):
        answers, asked = targets([example])
        lesson.odds[:, :PROMINENCE] += _LABEL_PULL * (2 * answers - 1) * asked
    reader = Frontend(data.code, "punctuation")
    for name, texts in data.unlabelled().items():
        lessons += teach(teacher, list(reader.passages(texts, until="score")), work / f"{name}.npy")
    _keep_main_axes(lessons)
    student = fit_student(lessons, checkpoint=work / f"{data.code}-student.checkpoint")
    calibrate(student, data.examples(data.reference("calibration")))
    return student


def teach(teacher: AdaptedRoberta, passages: Sequence[Passage], store: Path) -> list[Lesson]:
    if not passages:
        return []
    ends = np.cumsum([len(passage.words) for passage in passages])
    if not store.exists() or len(np.load(store, mmap_mode="r")) != ends[-1]:
        rows, context = [], Context()
        for passage in tqdm(passages, store.stem, unit="text", leave=False):
            states = teacher.word_states(passage, context)
            odds = teacher.odds_of(states, passage.language.code)
            rows.append(np.hstack([odds, teacher.hidden("marks", states)]).astype(np.float16))
        with replacing(store) as draft, draft.open("wb") as file:
            np.save(file, np.vstack(rows))
    return [
        Lesson(passage, own[:, : PROMINENCE + 1], own[:, PROMINENCE + 1 :])
        for passage, own in zip(passages, np.split(np.load(store), ends[:-1]), strict=True)
    ]


def _keep_main_axes(lessons: Sequence[Lesson]) -> None:
    """Each axis counts by the root of its size, so that the lesser ones are learned too."""
    sample = np.vstack([lesson.hints for lesson in lessons[::10]]).astype(np.float32)
    mean = sample.mean(0)
    axes = main_axes(sample - mean, _HINTS)
    axes = axes / np.sqrt(((sample - mean) @ axes).std(0))
    axes /= ((sample - mean) @ axes).std()
    for lesson in lessons:
        lesson.hints = (lesson.hints - mean) @ axes
