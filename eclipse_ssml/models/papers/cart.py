"""Breaks by a decision tree over a window of tags (Viana, Oliveira and Mata, 2003). The accents are by rule."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from eclipse_ssml.analysis.tree import Token, Tree
from eclipse_ssml.document import Boundary, punctuation_boundary
from eclipse_ssml.models.base import Passage
from eclipse_ssml.models.rules.eclipse import Eclipse
from eclipse_ssml.models.rules.eclipse.accents import place_accents

from .columns import Codebook, Table
from .surface_features import punctuation_mark
from .trees import Forest


def viana_table(passage: Passage) -> Table:
    tags = [_tag(parsed.tree, token) for parsed in passage.parsed for token in parsed.tree.tokens]
    marks = [punctuation_mark(word.after) for word in passage.words]
    lengths = np.array([len(sentence.words) for sentence in passage.sentences])
    return Table(lengths, {"tag": tags, "punctuation": marks})


def _tag(tree: Tree, token: Token) -> str:
    opens = tree.is_in(token, "infinitive_openers") and token.rel == "mark"
    return "SCONJ" if opens else "PART" if token.is_particle else token.coarse_tag


def questions(codebook: Codebook, groups: list[list[str]]) -> Iterator[tuple[int, list[str]]]:
    """All that the tree may ask: whether a slot holds one of some values."""
    for slot, (name, _) in enumerate(codebook.slots):
        for values in groups if name == "tag" else [[mark] for mark in codebook.values[name] if mark]:
            yield slot, values


def answers(codes: np.ndarray, codebook: Codebook, groups: list[list[str]]) -> np.ndarray:
    columns = []
    for slot, values in questions(codebook, groups):
        known = codebook.values[codebook.slots[slot][0]]
        columns.append(np.array([False, False, *(value in values for value in known)])[codes[:, slot]])
    return np.array(columns, np.float32).T.copy()


@dataclass
class Cart(Eclipse):
    encoder: Codebook
    groups: list[list[str]]
    """The tags, as merging left them."""
    tree: Forest

    @classmethod
    def restore(cls, state: dict[str, Any]) -> "Cart":
        return cls(Codebook(**state["encoder"]), state["groups"], Forest(**state["tree"]))

    def phrase(self, passage: Passage) -> None:
        codes = self.encoder.codes(viana_table(passage))
        shares = iter(self.tree.predict(answers(codes, self.encoder, self.groups)).tolist())
        least = passage.style.phrase_scale / (1 + passage.style.phrase_scale)
        for sentence in passage.sentences:
            for index, (word, share) in enumerate(zip(sentence.words, shares, strict=False)):
                is_last = word is sentence.words[-1]
                if is_last or share >= least:
                    word.boundary = max(punctuation_boundary(sentence.words, index), Boundary.WEAK)
                    word.why += ("end_of_sentence" if is_last else f"the tree gives a break {share:.0%}",)

    def accent(self, passage: Passage) -> None:
        for sentence, parsed, mentions in zip(
            passage.sentences, passage.parsed, passage.mentions, strict=True
        ):
            place_accents(parsed, mentions, [word.boundary for word in sentence.words]).mark_words()
