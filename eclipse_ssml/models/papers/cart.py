"""Breaks by a decision tree over a window of tags (Viana, Oliveira and Mata, 2003). The accents are by rule."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from eclipse_ssml.analysis.tree import Token, Tree
from eclipse_ssml.document import Boundary, punctuation_boundary
from eclipse_ssml.models.base import Passage
from eclipse_ssml.models.examples import Example
from eclipse_ssml.models.rules.eclipse import Eclipse
from eclipse_ssml.models.rules.eclipse.accents import place_accents

from .columns import Encoder, Table
from .surface_features import punctuation_mark
from .trees import Forest

WINDOW = {"tag": (-2, -1, 0, 1, 2), "punctuation": (-2, -1, 0, 1, 2)}
_FEWEST_TAGS = 4
_BREAK_WEIGHTS = (1.2, 1.5)
"""Above 1, the tree sooner dares a break without punctuation."""
_MERGING_SAMPLE = 16_000


def viana_table(passage: Passage) -> Table:
    tags = [_tag(parsed.tree, token) for parsed in passage.parsed for token in parsed.tree.tokens]
    marks = [punctuation_mark(word.after) for word in passage.words]
    lengths = np.array([len(sentence.words) for sentence in passage.sentences])
    return Table(lengths, {"tag": tags, "punctuation": marks})


def _tag(tree: Tree, token: Token) -> str:
    opens = tree.is_in(token, "infinitive_openers") and token.rel == "mark"
    return "SCONJ" if opens else "PART" if token.is_particle else token.coarse_tag


def questions(encoder: Encoder, groups: list[list[str]]) -> Iterator[tuple[int, list[str]]]:
    """All that the tree may ask: whether a slot holds one of some values."""
    for slot, (name, _) in enumerate(encoder.slots):
        for values in groups if name == "tag" else [[mark] for mark in encoder.values[name] if mark]:
            yield slot, values


def answers(codes: np.ndarray, encoder: Encoder, groups: list[list[str]]) -> np.ndarray:
    columns = []
    for slot, values in questions(encoder, groups):
        known = encoder.values[encoder.slots[slot][0]]
        columns.append(np.array([False, False, *(value in values for value in known)])[codes[:, slot]])
    return np.array(columns, np.float32).T.copy()


@dataclass
class Cart(Eclipse):
    encoder: Encoder
    groups: list[list[str]]
    """The tags, as merging left them."""
    tree: Forest

    @classmethod
    def fit(cls, examples: Sequence[Example]) -> "Cart":
        """With the tags, of all that merging passes through, that give the best F on held-out junctures."""
        junctures = Junctures.of(examples)
        steps = list(junctures.first(_MERGING_SAMPLE).merging())
        groups, weight = max(
            ((groups, weight) for groups in reversed(steps) for weight in _BREAK_WEIGHTS),
            key=lambda choice: junctures.held_out(*choice).f,
        )
        return cls(junctures.encoder, groups, junctures.grow(groups, weight))

    @classmethod
    def restore(cls, state: dict[str, Any]) -> "Cart":
        return cls(Encoder(**state["encoder"]), state["groups"], Forest(**state["tree"]))

    def phrase(self, passage: Passage) -> None:
        codes = self.encoder.codes(passage.derived(viana_table))
        shares = iter(self.tree.predict(answers(codes, self.encoder, self.groups)).tolist())
        for sentence in passage.sentences:
            for index, (word, share) in enumerate(zip(sentence.words, shares, strict=False)):
                if word is sentence.words[-1] or share >= passage.style.phrase_scale / (
                    1 + passage.style.phrase_scale
                ):
                    word.boundary = max(punctuation_boundary(sentence.words, index), Boundary.WEAK)
                    word.why += (
                        "end_of_sentence"
                        if word is sentence.words[-1]
                        else f"the tree gives a break {share:.0%}",
                    )

    def accent(self, passage: Passage) -> None:
        for sentence, parsed, mentions in zip(
            passage.sentences, passage.parsed, passage.mentions, strict=True
        ):
            place_accents(parsed, mentions, [word.boundary for word in sentence.words]).mark_words()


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
    """Those inside sentences, with whether each is a break."""

    encoder: Encoder
    codes: np.ndarray
    breaks: np.ndarray

    @classmethod
    def of(cls, examples: Sequence[Example]) -> "Junctures":
        tables = [example.passage.derived(viana_table) for example in examples]
        encoder, inner = Encoder.fit(tables, WINDOW), np.concatenate([example.inner for example in examples])
        breaks = np.concatenate([example.labels[:, 0] for example in examples])[inner] > 0
        return cls(encoder, np.vstack([encoder.codes(table) for table in tables])[inner], breaks)

    def first(self, count: int) -> "Junctures":
        return Junctures(self.encoder, self.codes[:count], self.breaks[:count])

    def grow(self, groups: list[list[str]], weight: float) -> Forest:
        return Forest.grow(
            answers(self.codes, self.encoder, groups),
            self.breaks,
            min_samples_leaf=10,
            min_impurity_decrease=4 / len(self.breaks),
            class_weight={True: weight, False: 1},
        )

    def held_out(self, groups: list[list[str]], weight: float = 1.0) -> Outcome:
        """A tree from the first three quarters, on the last."""
        cut = max(1, len(self.breaks) * 3 // 4)
        guessed = (
            self.first(cut).grow(groups, weight).predict(answers(self.codes[cut:], self.encoder, groups))
            >= 0.5
        )
        right = self.breaks[cut:]
        return Outcome(
            int((guessed & right).sum()), int((guessed & ~right).sum()), int((right & ~guessed).sum())
        )

    def merging(self) -> Iterator[list[list[str]]]:
        """The tags, and then ever fewer: of all pairs, the one is merged that leaves the most breaks correct."""
        groups = [[tag] for tag in self.encoder.values["tag"]]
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
