"""The one analysis of every kind of test: each person's lead for a system, and a paired test over the people.

One person's answers are no independent votes, so each person counts once.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

import numpy as np

LEVEL = 0.05
"""How often equal systems may be called different."""


class Difference(NamedTuple):
    """By how much a person found one system better than another, in one sentence."""

    person: int
    gain: float
    order: int = 0
    """In a pair of sounds, it is 1 if that system came second, and -1 if it came first."""


Differences = Mapping[tuple[str, str], Sequence[Difference]]
"""For each pair of systems, the gains of the first over the second."""


@dataclass
class Contest:
    ahead: str
    behind: str
    lead: float
    people: int
    better: int
    """In how many answers the system that is ahead was the better one. The next two count the other answers."""
    level: int
    worse: int
    chance: float
    """That luck gives equal systems so large a lead, with Holm's correction for the number of pairs."""


def leads(differences: Sequence[Difference]) -> list[float]:
    """Each order counts for half, which cancels a liking for the second sound.

    Whoever heard only one order shares a lead with someone who heard only the other, or else is left out.
    """
    gains: dict[int, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    for person, gain, order in differences:
        gains[person][order].append(gain)
    by_tilt = defaultdict(list)
    for orders in gains.values():
        by_tilt[sum(orders)].append(fmean(map(fmean, orders.values())))
    return by_tilt[0] + [fmean(two) for two in zip(by_tilt[1], by_tilt[-1], strict=False)]


def chance_of(own_leads: Sequence[float]) -> float:
    """Between equal systems, any lead could as well have had the other sign. A tie is no evidence."""
    decided = [lead for lead in own_leads if round(lead, 9)]
    if len(decided) < 2:
        return 1.0
    from scipy.stats import permutation_test

    result = permutation_test(
        [decided],
        lambda signed, axis: abs(signed.sum(axis)).round(9),
        permutation_type="samples",
        alternative="greater",
        vectorized=True,
        batch=1000,
        random_state=0,
    )
    return float(result.pvalue)


def contests(differences: Differences) -> list[Contest]:
    found = [_contest(*pair, own) for pair, own in differences.items()]
    corrected = 0.0
    for rank, contest in enumerate(sorted(found, key=lambda contest: contest.chance)):
        contest.chance = corrected = min(1.0, max(corrected, contest.chance * (len(found) - rank)))
    return found


def _contest(one: str, other: str, differences: Sequence[Difference]) -> Contest:
    own_leads = leads(differences)
    lead = round(fmean(own_leads or [0]), 3)
    better, level, worse = tally(differences)
    if lead < 0:
        one, other, better, worse = other, one, worse, better
    people = len({difference.person for difference in differences})
    return Contest(one, other, abs(lead), people, better, level, worse, chance_of(own_leads))


def tally(differences: Sequence[Difference]) -> list[int]:
    """How many are gains, ties and losses."""
    signs = np.sign([difference.gain for difference in differences])
    return [int((signs == sign).sum()) for sign in (1, 0, -1)]


def winner(found: Sequence[Contest]) -> str | None:
    """The system that is surely better than every other."""
    for system in {contest.ahead for contest in found}:
        own = [contest for contest in found if system in (contest.ahead, contest.behind)]
        if all(contest.ahead == system and contest.chance <= LEVEL for contest in own):
            return system
    return None


def fewest_people(pairs: int) -> int:
    """With fewer, even a unanimous preference may be luck."""
    return int(np.ceil(np.log2(2 * pairs / LEVEL)))
