"""Paired comparisons. A judgement is two systems, in the order heard, and a score that is positive for the second."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations
from statistics import NormalDist, fmean

from eclipse_ssml.errors import EclipseError

Judgement = tuple[str, str, float]


def scheffe(judgements: Sequence[Judgement]) -> dict[str, float]:
    """Each system's merit (Scheffé, 1952). His yardstick would take one person's answers for independent ones."""
    systems, cells = _cells(judgements)

    def preference(system: str, other: str) -> float:
        """Each order counts for half, which cancels a liking for whatever comes second."""
        orders = ((1, cells.get((other, system))), (-1, cells.get((system, other))))
        return fmean(sign * fmean(scores) for sign, scores in orders if scores)

    merits = {s: sum(preference(s, other) for other in systems if other != s) / len(systems) for s in systems}
    return {system: round(merits[system], 3) for system in sorted(systems, key=lambda own: -merits[own])}


def thurstone(judgements: Sequence[Judgement]) -> dict[str, float]:
    """Case V, from the direction of each judgement alone. A zero counts half for each."""
    systems, cells = _cells(judgements)

    def deviate(system: str, other: str) -> float:
        scores = [*cells.get((other, system), ()), *(-score for score in cells.get((system, other), ()))]
        wins = sum(1 if score > 0 else 0.5 if score == 0 else 0 for score in scores)
        # A unanimous pair would lie infinitely far apart.
        return NormalDist().inv_cdf(min(max(wins, 0.5), len(scores) - 0.5) / len(scores))

    return {
        s: round(sum(deviate(s, other) for other in systems if other != s) / len(systems), 3) for s in systems
    }


def _cells(judgements: Sequence[Judgement]) -> tuple[list[str], dict[tuple[str, str], list[float]]]:
    cells = defaultdict(list)
    for first, second, score in judgements:
        cells[first, second].append(score)
    systems = sorted({system for pair in cells for system in pair})
    if not systems or any(pair not in cells and pair[::-1] not in cells for pair in combinations(systems, 2)):
        raise EclipseError("not every pair of systems has been judged yet")
    return systems, dict(cells)
