"""The answers of each kind of test, as differences between its systems."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from statistics import fmean

import numpy as np

from .design import RATED, VERDICTS
from .leads import Difference, Differences
from .store import Answer, Store


@dataclass
class Scale:
    differences: Differences
    means: dict[str, list[float]]
    """Each person's mean score for each system. Pairs of sounds give none."""


def scales_of(store: Store, answers: Sequence[Answer]) -> dict[str, Scale]:
    """The first scale decides which system wins."""
    if store.kind == "paired":
        return {"preference": _compared(store.systems, answers)}
    scores = defaultdict(list)
    for answer in answers:
        for scale, system, score in _scores(store, answer):
            scores[scale].append((answer, system, score))
    return {name: _matched(store.systems, own) for name, own in scores.items()}


def _compared(systems: Sequence[str], answers: Sequence[Answer]) -> Scale:
    differences: dict[tuple[str, str], list[Difference]] = {pair: [] for pair in combinations(systems, 2)}
    for (one, other), own in differences.items():
        for answer in answers:
            if {answer.trial.first, answer.trial.second} == {one, other}:
                order = 1 if answer.trial.second == one else -1
                own.append(Difference(answer.participant, order * answer.value, order))
    return Scale(differences, {})


def _scores(store: Store, answer: Answer) -> Iterator[tuple[str, str, float]]:
    """Each with its scale and its system."""
    task, sentence, judged, _ = answer.trial
    if task == "rate":
        for part, score in zip(RATED, np.atleast_1d(answer.value).tolist(), strict=False):
            yield part, str(judged), score
    elif task == "judge":
        yield "judgement", str(judged), VERDICTS[::-1].index(answer.value)
    elif task == "annotate":
        for system in store.systems:
            is_same = np.array(answer.value, bool) == np.array(store.marks[sentence, system], bool)
            yield "agreement", system, 100 * float(is_same.mean())


def _matched(systems: Sequence[str], scores: Iterable[tuple[Answer, str, float]]) -> Scale:
    """A sentence counts once its judge has scored every system. Else a mild judge who left would lift only some."""
    sentences: dict[tuple[int, int], dict[str, float]] = defaultdict(dict)
    for answer, system, score in scores:
        sentences[answer.participant, answer.trial.sentence][system] = score
    people = defaultdict(list)
    for (person, _), row in sentences.items():
        if len(row) == len(systems):
            people[person].append(row)
    differences = {
        (one, other): [
            Difference(person, row[one] - row[other]) for person in people for row in people[person]
        ]
        for one, other in combinations(systems, 2)
    }
    means = {system: [fmean(row[system] for row in rows) for rows in people.values()] for system in systems}
    return Scale(differences, means)
