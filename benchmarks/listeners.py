"""How often a listening test names a winner, with simulated listeners: python -m benchmarks.listeners [TESTS]"""

import random
import sys
from collections.abc import Iterator, Sequence
from types import SimpleNamespace
from typing import Any, NamedTuple

from eclipse_ssml.evaluation.listening.design import KINDS, VERDICTS, Trial, plan_trials
from eclipse_ssml.evaluation.listening.leads import LEVEL, contests
from eclipse_ssml.evaluation.listening.scales import scales_of
from eclipse_ssml.evaluation.listening.store import Answer

SENTENCES, WORDS = 8, 3
MILDNESS, TASTE, NOISE = 0.6, 0.3, 0.7
"""In steps of the scale, how much people differ over all, over each system, and from one answer to the next."""


class Panel(NamedTuple):
    people: int = 10
    leaving: float = 0.0
    """The share of the people who stop, each after any number of answers."""
    bias: float = 0.0
    """What a sentence gains by being heard for the second time, in steps."""
    merit: float = 0.0
    """What the first system gains, in steps."""
    systems: Sequence[str] = "AB"


def answers_of(person: int, kind: str, panel: Panel, chance: random.Random) -> Iterator[Answer]:
    mildness = chance.gauss(0, MILDNESS)
    liking = {system: chance.gauss(0, TASTE) for system in panel.systems}
    liking[panel.systems[0]] += panel.merit
    trials = [t for t in plan_trials(kind, SENTENCES, list(panel.systems), person) if t.task != "place"]
    if chance.random() < panel.leaving:
        trials = trials[: chance.randrange(len(trials))]
    heard: set[int] = set()

    def felt(system: Any, is_second: bool) -> float:
        return liking[system] + panel.bias * is_second + chance.gauss(0, NOISE)

    def value(trial: Trial) -> Any:
        if trial.task == "compare":
            return _step(felt(trial.second, True) - felt(trial.first, False), -3, 3)
        if trial.task == "annotate":  # Each word is marked as the system marks it that feels best there.
            return [_mark(max(panel.systems, key=lambda s: felt(s, False)), panel) for _ in range(WORDS)]
        impression = mildness + felt(trial.first, trial.sentence in heard)
        if trial.task == "rate":
            return _step(1.5 + impression, 0, 3)
        return VERDICTS[::-1][_step(1 + impression, 0, 2)]

    for position, trial in enumerate(trials):
        yield Answer(person, position, trial, value(trial), "")
        heard.add(trial.sentence)


def _step(value: float, lowest: int, highest: int) -> int:
    return min(max(round(value), lowest), highest)


def _mark(system: str, panel: Panel) -> list[int]:
    return [[0, 0], [1, 1]][panel.systems.index(system)]


def rate_of_claims(kind: str, panel: Panel, tests: int) -> float:
    """The share of tests that call any system clearly better than another, or the better one if there is one."""
    chance, claims = random.Random(0), 0
    store: Any = SimpleNamespace(kind=kind, systems=panel.systems)
    if kind == "annotation":
        store.marks = {(n, s): [_mark(s, panel)] * WORDS for n in range(SENTENCES) for s in panel.systems}
    for _ in range(tests):
        answers = [answer for n in range(panel.people) for answer in answers_of(n, kind, panel, chance)]
        (scale,) = scales_of(store, answers).values()
        clear = {contest.ahead for contest in contests(scale.differences) if contest.chance <= LEVEL}
        claims += panel.systems[0] in clear if panel.merit else bool(clear)
    return claims / tests


PANELS = {
    "Equal": Panel(),
    "Equal, and 40% leave": Panel(leaving=0.4),
    "Equal, and the second sound gains a step": Panel(bias=1),
    "Equal, with both": Panel(leaving=0.4, bias=1),
    "Equal, with both; 6 people": Panel(6, 0.4, 1),
    "Equal, with both; three systems": Panel(10, 0.4, 1, systems="ABC"),
    "One is half a step better": Panel(merit=0.5),
    "One is half a step better, with both": Panel(10, 0.4, 1, 0.5),
    "One is a step better, with both": Panel(10, 0.4, 1, 1),
    "One is a step better; 6 people": Panel(6, merit=1),
}


def main(tests: int = 1000) -> None:
    print("| Systems |", " | ".join(f"`{kind}`" for kind in KINDS), "|")
    for name, panel in PANELS.items():
        kinds = [kind for kind in KINDS if kind != "annotation" or len(panel.systems) == 2]
        print(f"| {name} |", *(f"{rate_of_claims(kind, panel, tests):.1%} |" for kind in kinds), flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
