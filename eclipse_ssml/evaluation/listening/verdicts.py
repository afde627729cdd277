"""A listening test's result in words, and the figures for its plot."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean
from typing import Any

import numpy as np

from .store import Answer

_CONFIDENCE = 0.95
_FEW = 5


def in_words(report: dict[str, Any], answers: Sequence[Answer]) -> dict[str, Any]:
    if "incomplete" in report:
        return {"verdict": f"There is no result yet: {report['incomplete']}.", "plot": None}
    verdict, plot = {"paired": _paired, "rating": _rating, "phrasing": _phrasing, "annotation": _annotation}[
        report["kind"]
    ](report, answers)
    if report["participants"] < _FEW:
        verdict += f" This rests on fewer than {_FEW} people."
    return {"verdict": verdict, "plot": plot}


def _plot(
    axis: str, values: dict[str, float], margins: dict[str, float | None] | None = None
) -> dict[str, Any]:
    points = [
        {"label": name, "value": value, "margin": (margins or {}).get(name)} for name, value in values.items()
    ]
    return {"axis": axis, "points": points}


def _winner(first: str, second: str, is_tied: bool, chance: float | None) -> str:
    if is_tied:
        return f"{first} and {second} are level."
    if chance is None:
        return f"{first} is ahead of {second}, but there are too few answers to say how surely."
    odds = "less than 1 in 1,000" if chance < 0.001 else f"about {chance:.1%}"
    if chance < 1 - _CONFIDENCE:
        return f"{first} wins. If it were no better than {second}, the chance of so large a lead would be {odds}."
    return f"There is no clear winner. {first} is ahead of {second}, but by luck alone the chance of that is {odds}."


def _paired(report: dict[str, Any], answers: Sequence[Answer]) -> tuple[str, dict[str, Any]]:
    from scipy.stats import studentized_range

    merits, yardstick = report["scheffe"]["merits"], report["scheffe"]["yardstick"]
    (first, highest), (second, next_highest) = list(merits.items())[:2]
    chance = None
    if yardstick:
        freedom = len(answers) - len({(answer.trial.first, answer.trial.second) for answer in answers})
        spread = yardstick / studentized_range.ppf(_CONFIDENCE, len(merits), freedom)
        chance = float(studentized_range.sf((highest - next_highest) / spread, len(merits), freedom))
    elif yardstick == 0:  # Everyone gave the same answer.
        chance = 2 * 0.5 ** len(answers)
    axis = "Scheffé's merit. Two systems differ surely if their lines do not overlap."
    margins = dict.fromkeys(merits, yardstick and yardstick / 2)
    return _winner(first, second, highest == next_highest, chance), _plot(axis, merits, margins)


def _rating(report: dict[str, Any], answers: Sequence[Answer]) -> tuple[str, dict[str, Any]]:
    """It uses a paired t-test over the trials that one person heard from both systems."""
    from scipy.stats import t

    ratings = dict(sorted(report["ratings"].items(), key=lambda item: -item[1]["mean"]))
    means = {name: own["mean"] for name, own in ratings.items()}
    margins = {
        name: own["deviation"]
        and float(t.ppf((1 + _CONFIDENCE) / 2, own["n"] - 1)) * own["deviation"] / own["n"] ** 0.5
        for name, own in ratings.items()
    }
    plot = _plot("The mean rating of the whole, from 0 to 3, with its 95% interval.", means, margins)
    if len(means) == 1:
        return "{} is rated {} out of 3.".format(*next(iter(means.items()))), plot
    first, second = list(means)[:2]
    heard: dict[tuple[int, int], dict[str | None, int]] = defaultdict(dict)
    for answer in answers:
        heard[answer.participant, answer.trial.sentence][answer.trial.first] = np.atleast_1d(answer.value)[0]
    leads = np.array([own[first] - own[second] for own in heard.values() if first in own and second in own])
    chance = None
    if len(leads) > 1:
        error = leads.std(ddof=1) / len(leads) ** 0.5
        chance = (
            float(2 * t.sf(abs(leads.mean()) / error, len(leads) - 1))
            if error
            else min(1, 2 * 0.5 ** leads.astype(bool).sum())
        )
    return _winner(first, second, means[first] == means[second], chance), plot


def _phrasing(report: dict[str, Any], answers: Sequence[Answer]) -> tuple[str, dict[str, Any]]:
    judged = {
        name: own["good"] + own["acceptable"] + own["unacceptable"] for name, own in report["systems"].items()
    }
    good = {name: round(100 * own["good"] / max(judged[name], 1)) for name, own in report["systems"].items()}
    ranked = dict(sorted(good.items(), key=lambda item: -item[1]))
    listing = ", ".join(f"{name} {share}% of {judged[name]}" for name, share in ranked.items())
    return f"Sentences whose phrasing most judges call good: {listing}.", _plot(
        "The percentage called good.", dict(ranked)
    )


def _annotation(report: dict[str, Any], answers: Sequence[Answer]) -> tuple[str, dict[str, Any]]:
    kappas = {name: value for name, value in report["kappa"].items() if isinstance(value, float)}
    verdict = f"The {report['annotators']} annotators agree with a mean kappa of {fmean(kappas.values() or [0]):.2f}."
    return verdict, _plot("Kappa: 0 is chance, and 1 is full agreement.", kappas)
