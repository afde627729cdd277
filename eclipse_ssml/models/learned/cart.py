"""Breaks by a decision tree over a window of tags (Viana, Oliveira and Mata, 2003). The accents are ECLIPSE's."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from eclipse_ssml.analysis.tree import Token, Tree
from eclipse_ssml.document import Boundary
from eclipse_ssml.models.base import Passage
from eclipse_ssml.models.learning.columns import Encoder, Table
from eclipse_ssml.models.learning.trees import Forest
from eclipse_ssml.models.rules.eclipse import Eclipse
from eclipse_ssml.reading.punctuation import punctuation_boundary

from .examples import Example
from .surface_features import punctuation_mark

WINDOW = {"tag": (-2, -1, 0, 1, 2), "punctuation": (-2, -1, 0, 1, 2)}
_BREAK_WEIGHT = 1.6  # Otherwise the tree seldom dares a break without punctuation.
_TAGS = 12
_PAIRS_TRIED = 8
_MERGING_SAMPLE = 20_000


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
    def fit(cls, examples: Sequence[Example], tags: int = _TAGS) -> "Cart":
        tables = [example.passage.derived(viana_table) for example in examples]
        encoder = Encoder.fit(tables, WINDOW)
        inner = np.concatenate([example.inner for example in examples])
        codes = np.vstack([encoder.codes(table) for table in tables])[inner]
        breaks = np.concatenate([example.labels[:, 0] for example in examples])[inner] > 0
        groups = [[tag] for tag in encoder.values["tag"]]
        while len(groups) > tags:
            groups = _merge_two(groups, encoder, codes[:_MERGING_SAMPLE], breaks[:_MERGING_SAMPLE])
        return cls(encoder, groups, _grow(answers(codes, encoder, groups), breaks))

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


def _grow(answers: np.ndarray, breaks: np.ndarray) -> Forest:
    return Forest.grow(
        answers,
        breaks,
        min_samples_leaf=5,
        min_impurity_decrease=5 / len(breaks),
        class_weight={True: _BREAK_WEIGHT, False: 1},
    )


def _merge_two(
    groups: list[list[str]], encoder: Encoder, codes: np.ndarray, breaks: np.ndarray
) -> list[list[str]]:
    """Of the pairs of tags that behave most alike, merge the one that leaves most held-out junctures right."""
    asked = answers(codes, encoder, groups)[:, : len(WINDOW["tag"]) * len(groups)]
    seen = asked.sum(0).reshape(-1, len(groups)) + 1e-9
    rates = (breaks @ asked).reshape(seen.shape) / seen

    def loss(pair: tuple[int, int]) -> float:
        one, other = pair
        return float(((rates[:, one] - rates[:, other]) ** 2 / (1 / seen[:, one] + 1 / seen[:, other])).sum())

    def right(merged: list[list[str]]) -> int:
        held, cut = answers(codes, encoder, merged), len(codes) * 3 // 4
        return int(((_grow(held[:cut], breaks[:cut]).predict(held[cut:]) >= 0.5) == breaks[cut:]).sum())

    pairs = sorted(combinations(range(len(groups)), 2), key=loss)[:_PAIRS_TRIED]
    options = [
        [g for n, g in enumerate(groups) if n not in pair] + [groups[pair[0]] + groups[pair[1]]]
        for pair in pairs
    ]
    return max(options, key=right)
