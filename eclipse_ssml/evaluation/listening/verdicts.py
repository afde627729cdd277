"""A listening test's result in words, and the figures for its plots."""

from collections import Counter
from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Any, NamedTuple

from .leads import LEVEL, Contest, fewest_people, leads, winner
from .scales import Scale

Finding = dict[str, Any]


class _Axis(NamedTuple):
    title: str
    lowest: int
    highest: int
    meaning: str


_RATING = "The rating, from 0 (bad) to 3 (good)."
_AXES = {
    "preference": _Axis("Preference", -3, 3, "How much better the first is than the second."),
    "whole": _Axis("The whole", 0, 3, _RATING),
    "accents": _Axis("The accents", 0, 3, _RATING),
    "phrasing": _Axis("The phrasing", 0, 3, _RATING),
    "judgement": _Axis("The phrasing", 0, 2, "The judgement, from 0 (unacceptable) to 2 (good)."),
    "agreement": _Axis("Nearness to the annotators", 0, 100, "The percentage of marks that are the same."),
}


def about_scale(name: str, scale: Scale, found: Sequence[Contest], names: Mapping[str, str]) -> Finding:
    title, lowest, highest, meaning = _AXES[name]
    rows = {names[system]: own for system, own in scale.means.items()} or {
        f"{names[one]} against {names[other]}": leads(own) for (one, other), own in scale.differences.items()
    }
    points = [_point(label, own) for label, own in rows.items() if own]
    if found:
        verdict = _verdict(found, names)
    else:
        verdict = " ".join(
            f"{point['label']} scores {point['value']:g} out of {highest}." for point in points
        )
    plot = _plot(
        f"{meaning} The pale dots are people, and the dark one is their mean.", lowest, highest, points
    )
    return {"title": title, "verdict": verdict, "plot": plot}


def about_majorities(systems: Mapping[str, Mapping[str, int]], names: Mapping[str, str]) -> Finding:
    listing = ", ".join(
        f"{names[system]} {own['good']} of {own['good'] + own['acceptable'] + own['unacceptable']}"
        for system, own in systems.items()
    )
    return {"title": "Sentences that most judges call good", "verdict": f"{listing}.", "plot": None}


def about_agreement(annotators: int, kappas: Mapping[str, float]) -> Finding:
    points = [{"label": name, "value": value, "people": []} for name, value in kappas.items()]
    return {
        "title": "Agreement",
        "verdict": f"The {annotators} annotators agree with a mean kappa of {fmean(kappas.values()):.2f}.",
        "plot": _plot("Kappa: 0 is chance, and 1 is full agreement.", -1, 1, points),
    }


def _point(label: str, values: Sequence[float]) -> dict[str, Any]:
    """`people` has each value that occurs, with how many gave it."""
    people = Counter(round(value, 2) for value in values)
    return {"label": label, "value": round(fmean(values), 2), "people": sorted(people.items())}


def _plot(axis: str, lowest: int, highest: int, points: list[dict[str, Any]]) -> dict[str, Any] | None:
    return {"axis": axis, "lowest": lowest, "highest": highest, "points": points} if points else None


def _verdict(found: Sequence[Contest], names: Mapping[str, str]) -> str:
    people, fewest = max(contest.people for contest in found), fewest_people(len(found))
    if not people:
        return "Nobody has judged a sentence in every system yet."
    if people < fewest:
        tallies = (_tally(contest, names) for contest in found if contest.people)
        return " ".join([*tallies, f"It takes at least {fewest} people to name a winner."])
    best = winner(found)
    headline = f"The winner is {names[best]}." if best else "There is no clear winner."
    return " ".join(
        [headline, *(f"{_tally(contest, names)} {_sureness(contest, names)}" for contest in found)]
    )


def _tally(contest: Contest, names: Mapping[str, str]) -> str:
    who = "One person" if contest.people == 1 else f"{contest.people} people"
    return (
        f"{who} favoured {names[contest.ahead]} {_times(contest.better)}, "
        f"{names[contest.behind]} {_times(contest.worse)}, and neither {_times(contest.level)}."
    )


def _times(count: int) -> str:
    return "once" if count == 1 else f"{count} times"


def _sureness(contest: Contest, names: Mapping[str, str]) -> str:
    if not contest.lead:
        return "Neither is ahead."
    lead = f"The lead of {contest.lead:.2g} for {names[contest.ahead]}"
    odds = "less than 0.1%" if contest.chance < 0.001 else f"{contest.chance:.1%}"
    sureness = "is clear" if contest.chance <= LEVEL else "may be luck"
    return f"{lead} {sureness}: equal systems differ as much in {odds} of tests."
