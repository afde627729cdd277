"""The answers to a listening test: as CSV, and analysed."""

import csv
import io
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from statistics import fmean, stdev
from typing import Any

import numpy as np

from eclipse_ssml.document import Accent, Boundary, Word
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.evaluation.agreement import against_judges, consensus, kappas
from eclipse_ssml.evaluation.comparisons import scheffe, thurstone
from eclipse_ssml.languages import COMMANDS_CODE, get_language
from eclipse_ssml.writing.marked import mark_word

from .design import HEARD_KINDS, RATED, VERDICTS
from .leads import contests, tally, winner
from .scales import scales_of
from .store import Answer, Store
from .verdicts import about_agreement, about_majorities, about_scale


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
    """`winner` and `comparisons` come from the test over people. The papers' figures, at the end, only describe."""
    answers = store.answers()
    names = system_names(store, get_language(COMMANDS_CODE).data("listening"))
    scales = scales_of(store, answers) if answers else {}
    found = {name: contests(scale.differences) for name, scale in scales.items()}
    findings = [about_scale(name, scale, found[name], names) for name, scale in scales.items()]
    try:
        figures = _FIGURES[store.kind](store, answers)
    except EclipseError as error:
        figures = {"incomplete": str(error)}
    if "systems" in figures and scales:
        findings.append(about_majorities(figures["systems"], names))
    if "kappa" in figures:
        findings.insert(0, about_agreement(figures["annotators"], figures["kappa"]))
    if not findings:
        reason = figures.get("incomplete", "nobody has judged a system")
        findings = [{"title": "No result yet", "verdict": f"{reason.capitalize()}.", "plot": None}]
    return {
        "verdict": " ".join(f"{finding['title']}: {finding['verdict']}" for finding in findings),
        "winner": winner(next(iter(found.values()), [])),
        "kind": store.kind,
        "participants": len({answer.participant for answer in answers}),
        "answers": len(answers),
        **store.attendance(),
        "names": names,
        "comparisons": {name: list(map(asdict, own)) for name, own in found.items()},
        **figures,
        "findings": findings,
    }


def system_names(store: Store, words: Mapping[str, Any]) -> dict[str, str]:
    """An organiser knows the systems by the names that they gave, but gave none for a ready-made test."""
    if not store.is_ready_made:
        return {system: system for system in store.systems}
    theirs = words["voices_own" if store.kind in HEARD_KINDS else "punctuation_alone"]
    return dict(zip(store.systems, (words["ours"], theirs), strict=True))


def own_result(store: Store, key: str) -> dict[str, Any]:
    """For each scale, in how many sentences one person favoured our prosody, the other system, and neither."""
    scales = scales_of(store, store.finish(key))
    tallies = {name: tally(*scale.differences.values()) for name, scale in scales.items()}
    return {
        "names": list(system_names(store, get_language(store.language).data("listening")).values()),
        "tallies": [[better, worse, level] for better, level, worse in tallies.values()],
    }


def _paired(store: Store, answers: list[Answer]) -> dict[str, Any]:
    judgements = [(str(a.trial.first), str(a.trial.second), a.value) for a in answers]
    return {"scheffe": {"merits": scheffe(judgements)}, "thurstone": thurstone(judgements)}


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


_FIGURES = {"paired": _paired, "rating": _rating, "phrasing": _phrasing, "annotation": _annotation}
