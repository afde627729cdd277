"""The answers to a listening test: as CSV, and analysed as the papers do."""

import csv
import io
from collections import Counter, defaultdict
from collections.abc import Sequence
from statistics import fmean, stdev
from typing import Any

import numpy as np

from eclipse_ssml.document import Accent, Boundary, Word
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.evaluation.agreement import against_judges, consensus, kappas
from eclipse_ssml.evaluation.comparisons import scheffe, thurstone
from eclipse_ssml.writing.marked import mark_word

from .design import RATED, VERDICTS
from .store import Answer, Store
from .verdicts import in_words


def to_csv(store: Store) -> str:
    file = io.StringIO()
    writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
    more = RATED[1:] if store.kind == "rating" and store.rates_parts else ()
    writer.writerow(
        ["participant", "position", "task", "sentence", "text", "first", "second", "answer", "time", *more]
    )
    for answer in store.answers():
        task, number, first, second = answer.trial
        words = store.sentences[number]
        value = _as_marked(words, answer.value) if task in ("place", "annotate") else answer.value
        value, *parts = value if isinstance(value, list) else [value]
        text = " ".join(map("".join, words))
        row = [answer.participant, answer.position, task, number + 1, text, first, second, value, answer.time]
        writer.writerow(map(_inert, row + (parts or [""] * len(more))))
    return "\ufeff" + file.getvalue()  # The byte order mark makes Excel read UTF-8.


def _inert(cell: Any) -> Any:
    """A spreadsheet would run text that starts like a formula."""
    return "'" + cell if isinstance(cell, str) and cell.lstrip().startswith(tuple("=+-@")) else cell


def _as_marked(words: Sequence[Sequence[str]], marks: Sequence[Sequence[int]]) -> str:
    return " ".join(
        mark_word(Word(text, 0, 0, before, after, Accent.POINTED if accent else None, Boundary(boundary)))
        for (before, text, after), (boundary, accent) in zip(words, marks, strict=True)
    )


def analyse(store: Store) -> dict[str, Any]:
    answers = store.answers()
    summary = {
        "kind": store.kind,
        "participants": len({a.participant for a in answers}),
        "answers": len(answers),
    } | store.attendance()
    method = {"paired": _paired, "rating": _rating, "phrasing": _phrasing, "annotation": _annotation}[
        store.kind
    ]
    try:
        report = summary | method(store, answers)
    except EclipseError as error:
        report = summary | {"incomplete": str(error)}
    return report | in_words(report, answers)


def _paired(store: Store, answers: list[Answer]) -> dict[str, Any]:
    judgements = [(str(a.trial.first), str(a.trial.second), a.value) for a in answers]
    return {"scheffe": scheffe(judgements), "thurstone": thurstone(judgements)}


def _rating(store: Store, answers: list[Answer]) -> dict[str, Any]:
    if not answers:
        raise EclipseError("nobody has given a rating yet")
    report = {}
    for place, part in enumerate(RATED):
        ratings: dict[str, list[int]] = {system: [] for system in store.systems}
        for answer in answers:
            ratings[str(answer.trial.first)] += np.atleast_1d(answer.value)[place : place + 1].tolist()
        if any(ratings.values()):
            report[part if place else "ratings"] = {
                system: {
                    "mean": round(fmean(own), 2),
                    "deviation": round(stdev(own), 2) if own[1:] else None,
                    "n": len(own),
                }
                for system, own in ratings.items()
                if own
            }
    return report


def _phrasing(store: Store, answers: list[Answer]) -> dict[str, Any]:
    """A phrasing is good, or unacceptable, if more than half of its judges say so."""
    placed, verdicts = defaultdict(list), defaultdict(list)
    for answer in answers:
        if answer.trial.task == "place":
            placed[answer.trial.sentence].append([boundary > 0 for boundary, _ in answer.value[:-1]])
        else:
            verdicts[answer.trial.first, answer.trial.sentence].append(answer.value)
    if not placed:
        raise EclipseError("nobody has placed any breaks yet")
    support = np.concatenate([np.mean(own, axis=0) for own in placed.values()])
    systems = {}
    for system in store.systems:
        breaks = np.array([boundary > 0 for n in placed for boundary, _ in store.marks[n, system][:-1]], bool)
        majorities = Counter(
            next((verdict for verdict in VERDICTS if 2 * own.count(verdict) > len(own)), "acceptable")
            for (judged, _), own in verdicts.items()
            if judged == system
        )
        systems[system] = against_judges(breaks, support) | {
            verdict: majorities[verdict] for verdict in VERDICTS
        }
    return {"systems": systems}


def _annotation(store: Store, answers: list[Answer]) -> dict[str, Any]:
    own = defaultdict(list)
    for answer in answers:
        own[answer.participant].append(answer.value)
    finished = [np.concatenate(marks) for marks in own.values() if len(marks) == len(store.sentences)]
    if len(finished) < 2:
        raise EclipseError("fewer than two annotators have finished")
    agreed = iter(consensus(np.array(finished)).tolist())
    lines = [_as_marked(words, [next(agreed) for _ in words]) for words in store.sentences]
    return {"annotators": len(finished), "kappa": kappas(np.array(finished)), "consensus": lines}
