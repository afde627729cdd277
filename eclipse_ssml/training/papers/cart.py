"""Grows the tree of `cart`, and merges its tags (Viana, Oliveira and Mata, 2003)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from eclipse_ssml.models.papers.cart import Cart, answers
from eclipse_ssml.models.papers.columns import Codebook
from eclipse_ssml.models.papers.trees import Forest
from eclipse_ssml.training.examples import Example

from .fitting import fit_codebook, grow_tree

_WINDOW = {"tag": (-2, -1, 0, 1, 2), "punctuation": (-2, -1, 0, 1, 2)}
_FEWEST_TAGS = 4
_BREAK_WEIGHTS = (1.2, 1.5)
"""Above 1, the tree sooner dares a break without punctuation."""
_MERGING_SAMPLE = 16_000


def fit_cart(examples: Sequence[Example]) -> Cart:
    """Of all the sets of tags that merging passes through, it takes the one with the best held-out F."""
    junctures = Junctures.of(examples)
    steps = list(junctures.first(_MERGING_SAMPLE).merging())
    groups, weight = max(
        ((groups, weight) for groups in reversed(steps) for weight in _BREAK_WEIGHTS),
        key=lambda choice: junctures.held_out(*choice).f,
    )
    return Cart(junctures.codebook, groups, junctures.grow(groups, weight))


@dataclass
class Outcome:
    hits: int
    insertions: int
    omissions: int

    @property
    def f(self) -> float:
        return 2 * self.hits / max(1, 2 * self.hits + self.insertions + self.omissions)


@dataclass
class Junctures:
    """The junctures inside sentences, with whether each is a break."""

    codebook: Codebook
    codes: np.ndarray
    breaks: np.ndarray

    @classmethod
    def of(cls, examples: Sequence[Example]) -> "Junctures":
        tables = [example.viana_table for example in examples]
        codebook, inner = (
            fit_codebook(tables, _WINDOW),
            np.concatenate([example.inner for example in examples]),
        )
        breaks = np.concatenate([example.labels[:, 0] for example in examples])[inner] > 0
        return cls(codebook, np.vstack([codebook.codes(table) for table in tables])[inner], breaks)

    def first(self, count: int) -> "Junctures":
        return Junctures(self.codebook, self.codes[:count], self.breaks[:count])

    def grow(self, groups: list[list[str]], weight: float) -> Forest:
        return grow_tree(
            answers(self.codes, self.codebook, groups),
            self.breaks,
            min_samples_leaf=10,
            min_impurity_decrease=4 / len(self.breaks),
            class_weight={True: weight, False: 1},
        )

    def held_out(self, groups: list[list[str]], weight: float = 1.0) -> Outcome:
        """How a tree that grew on the first three quarters does on the last."""
        cut = max(1, len(self.breaks) * 3 // 4)
        guessed = (
            self.first(cut).grow(groups, weight).predict(answers(self.codes[cut:], self.codebook, groups))
            >= 0.5
        )
        right = self.breaks[cut:]
        return Outcome(
            int((guessed & right).sum()), int((guessed & ~right).sum()), int((right & ~guessed).sum())
        )

    def merging(self) -> Iterator[list[list[str]]]:
        """The tags, and then ever fewer: of all pairs, the one is merged that leaves the most breaks correct."""
        groups = [[tag] for tag in self.codebook.values["tag"]]
        yield groups
        while len(groups) > _FEWEST_TAGS:
            options = [
                [group for group in groups if group not in pair] + [pair[0] + pair[1]]
                for pair in combinations(groups, 2)
            ]
            outcomes = list(map(self.held_out, options))
            groups = options[
                max(range(len(options)), key=lambda n: (outcomes[n].hits, -outcomes[n].insertions))
            ]
            yield groups
