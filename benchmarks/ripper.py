"""RIPPER (Cohen, 1995), the thesis' rule learner, for two classes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

_SLACK_BITS = 64
_THRESHOLDS = 20


class Test(NamedTuple):
    feature: int
    relation: str
    """=, <= or >=."""
    value: Any

    def holds(self, columns: Sequence[np.ndarray]) -> np.ndarray:
        compare = {"=": np.equal, "<=": np.less_equal, ">=": np.greater_equal}[self.relation]
        return np.asarray(compare(columns[self.feature], self.value))


Rule = tuple[Test, ...]


def covered(rules: Sequence[Rule], columns: Sequence[np.ndarray]) -> np.ndarray:
    """A column of floats is numeric. Any other holds symbols."""
    result = np.zeros(len(columns[0]), bool)
    for rule in rules:
        result |= np.logical_and.reduce([test.holds(columns) for test in rule])
    return result


def as_text(rules: Sequence[Rule], features: Sequence[str], then: str, otherwise: str) -> str:
    def written(test: Test) -> str:
        return f"{features[test.feature]} {test.relation} {test.value if test.relation == '=' else f'{test.value:.3g}'}"

    return "\n".join(
        [*(f"if {' and '.join(map(written, rule))} then {then}" for rule in rules), f"else {otherwise}"]
    )


@dataclass
class Ripper:
    columns: Sequence[np.ndarray]
    labels: np.ndarray
    least_covered: int = 2

    def __post_init__(self) -> None:
        self._random = np.random.default_rng(0)
        self._symbols = [
            None if own.dtype.kind == "f" else np.unique(own, return_inverse=True) for own in self.columns
        ]
        self._choices = sum(len(own[0]) if own else 2 * _THRESHOLDS for own in self._symbols)
        self._holding: dict[Test, np.ndarray] = {}

    def fit(self, optimisations: int = 1) -> list[Rule]:
        """The rules for the cases whose label is true."""
        rules = self._cover([])
        for _ in range(optimisations):
            for place in range(len(rules)):
                rules[place] = self._best_variant(rules, place)
            rules = self._cover(rules)
        return rules

    def _cover(self, rules: list[Rule]) -> list[Rule]:
        """Adds rules until the description has grown too long, and then drops each that does not pay for itself."""
        shortest = self._bits(rules)
        while (self.labels & (open_cases := ~self._covered(rules))).any():
            growing, pruning = self._split(open_cases)
            rule = max(
                self._prefixes(self._grow((), growing)), key=lambda own: self._worth(own, pruning), default=()
            )
            if (
                not rule
                or self._bits([*rules, rule]) > shortest + _SLACK_BITS
                or self._worth(rule, open_cases) <= 0
            ):
                break
            rules = [*rules, rule]
            shortest = min(shortest, self._bits(rules))
        for rule in reversed(rules):
            others = [other for other in rules if other is not rule]
            rules = others if self._bits(others) < self._bits(rules) else rules
        return rules

    def _best_variant(self, rules: list[Rule], place: int) -> Rule:
        """The rule itself, one grown anew in its place, or one grown on from it."""
        others = rules[:place] + rules[place + 1 :]
        growing, pruning = self._split(~self._covered(others))
        variants = [rules[place]]
        for start in ((), rules[place]):
            prefixes = self._prefixes(self._grow(start, growing))
            variants += sorted(
                prefixes, key=lambda own: (self._covered([own]) != self.labels)[pruning].sum()
            )[:1]
        return min(variants, key=lambda own: self._bits([*others, own]))

    def _grow(self, rule: Rule, cases: np.ndarray) -> Rule:
        """Adds the test with FOIL's highest gain, until no false case is covered."""
        while (
            not (labels := self.labels[places := np.flatnonzero(cases & self._covered([rule]))]).all()
            and labels.any()
        ):
            gain, test = max(
                (self._best_test(n, places, labels) for n in range(len(self.columns))),
                key=lambda pair: pair[0],
            )
            if gain <= 1e-9:
                break
            rule = (*rule, test)
        return rule

    def _best_test(self, feature: int, places: np.ndarray, labels: np.ndarray) -> tuple[float, Test]:
        if symbols := self._symbols[feature]:
            values, codes = symbols[0], symbols[1][places]
            hits, sizes = np.bincount(codes, labels), np.bincount(codes)
        else:
            own = self.columns[feature][places]
            values = np.tile(np.quantile(own, np.linspace(0, 1, _THRESHOLDS), method="nearest"), 2)
            holds = np.vstack([own <= values[:_THRESHOLDS, None], own >= values[:_THRESHOLDS, None]])
            hits, sizes = (holds & labels).sum(1), holds.sum(1)
        gains = np.where(
            hits >= self.least_covered, hits * np.log2(hits.clip(0.1) / sizes.clip(1) / labels.mean()), 0
        )
        best = int(gains.argmax())
        relation = "=" if symbols else "<=" if best < _THRESHOLDS else ">="
        return float(gains[best]), Test(feature, relation, values[best].item())

    def _split(self, cases: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        growing = self._random.random(len(cases)) < 2 / 3
        return cases & growing, cases & ~growing

    @staticmethod
    def _prefixes(rule: Rule) -> list[Rule]:
        return [rule[:size] for size in range(1, len(rule) + 1)]

    def _worth(self, rule: Rule, cases: np.ndarray) -> float:
        labels = self.labels[cases & self._covered([rule])]
        return float(2 * labels.mean() - 1) if len(labels) else -1

    def _covered(self, rules: Sequence[Rule]) -> np.ndarray:
        result = np.zeros(len(self.labels), bool)
        for rule in rules:
            for test in rule:
                if test not in self._holding:
                    self._holding[test] = test.holds(self.columns)
            result |= np.logical_and.reduce([np.ones_like(result), *(self._holding[test] for test in rule)])
        return result

    def _bits(self, rules: Sequence[Rule]) -> float:
        """The description length of the rules, at half weight, and of their errors."""
        theory = sum(math.log2(len(rule) + 1) + _subset_bits(self._choices, len(rule)) for rule in rules) / 2
        guessed = self._covered(rules)
        return theory + sum(
            _subset_bits(side.sum(), (guessed != self.labels)[side].sum()) for side in (guessed, ~guessed)
        )


def _subset_bits(size: int, chosen: int) -> float:
    return (math.lgamma(size + 1) - math.lgamma(chosen + 1) - math.lgamma(size - chosen + 1)) / math.log(2)
