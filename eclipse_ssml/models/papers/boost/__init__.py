"""Boosted trees and a linear model, averaged, over the parse and the rules' decisions."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from eclipse_ssml.models.base import Passage
from eclipse_ssml.models.examples import ACCENT, BOUNDARY, Example
from eclipse_ssml.models.papers.columns import Encoder, Table
from eclipse_ssml.models.papers.decoding import FORBIDDEN, Decoder
from eclipse_ssml.models.papers.trees import Forest
from eclipse_ssml.models.rules.eclipse.accents import AFTER_ARGUMENT, AFTER_CONDITION
from eclipse_ssml.models.rules.eclipse.edges import Edge

from .features import parse_table

_SHORT_SENTENCE = 11
_PULLS = {AFTER_CONDITION: 1.2, AFTER_ARGUMENT: -1.2}
# A file of version 1 does not name its numeric features.
_NUMBERS_OF_VERSION_1 = """
    condition next_attachment crossing_arcs closed_size opened_size dependents_before dependents_after head_offset
    head_accented children_accented distance head_distance letters
    frequency-2 frequency-1 frequency+0 frequency+1 frequency+2 syllables+0 syllables+1 recency-1 recency+0 recency+1
    mentions+0 opening+0 since_finite+0
    rule_accent-3 rule_accent-2 rule_accent-1 rule_accent+0 rule_accent+1 rule_accent+2 rule_accent+3
    rule_boundary-2 rule_boundary-1 rule_boundary+0 rule_boundary+1 rule_boundary+2 edge-1 edge+0 edge+1
    words_behind+0 words_ahead+0 syllables_behind+0 syllables_ahead+0 content_behind+0 content_ahead+0
    finite_behind+0 finite_ahead+0 sentence_behind+0 sentence_ahead+0
    phrase_syllables_behind phrase_syllables_ahead next_phrase_syllables
    phrase_rule_accent_behind phrase_rule_accent_ahead next_phrase_rule_accent
    phrase_content_behind phrase_content_ahead next_phrase_content frequency_in_phrase
"""


@dataclass(eq=False)
class Vectors:
    """The pipeline's word vectors along their main axes."""

    language: str
    axes: np.ndarray

    def __post_init__(self) -> None:
        self._projected: np.ndarray | None = None

    def of(self, passage: Passage) -> np.ndarray:
        if self._projected is None:
            known = passage.parsed[0].tree.vectors @ self.axes
            self._projected = np.vstack([known, np.zeros(self.axes.shape[1])]).round(2)
        return self._projected[list(passage.derived(parse_table).symbols["row"])]


@dataclass(eq=False)
class Boosted:
    encoder: Encoder
    vectors: Vectors
    means: np.ndarray
    """For each value in each slot, how often an accent and a boundary went with it."""
    forests: list[Forest]
    weights: np.ndarray
    """The linear model: for each value in each slot, its log odds."""
    linear_share: float
    number_names: list[str]
    needs_parser = True

    @staticmethod
    def fit(examples: Sequence[Example]) -> Decoder:
        from .fitting import fit_boost

        return Decoder.calibrated(fit_boost(examples), examples)

    @classmethod
    def restore(cls, state: dict[str, Any]) -> Decoder:
        own = state.pop("scorer")
        own["forests"] = [Forest(**forest) for forest in own["forests"]]
        own["encoder"], own["vectors"] = Encoder(**own["encoder"]), Vectors(**own["vectors"])
        own.setdefault("number_names", _NUMBERS_OF_VERSION_1.split())
        return Decoder(cls(**own), **state)

    def scores(self, passage: Passage) -> np.ndarray:
        table = passage.derived(parse_table)
        rows = self.encoder.rows(table)
        features = tree_features(table.matrix(self.number_names), self.vectors.of(passage), self.means[rows])
        trees = np.column_stack([forest.predict(features) for forest in self.forests])
        linear = sum(self.weights[slot].astype(float) for slot in rows.T)
        scores = (self.linear_share * linear + (1 - self.linear_share) * trees).clip(
            FORBIDDEN + 1, -FORBIDDEN
        )
        scores[:, ACCENT] += _final_verb_rule(table)
        scores[_closed(table), BOUNDARY] = FORBIDDEN
        return scores

    def reasons(self, passage: Passage, kind: str) -> Sequence[str]:
        return passage.derived(parse_table).symbols[f"{kind}_rule"]


def tree_features(numbers: np.ndarray, vectors: np.ndarray, means: np.ndarray) -> np.ndarray:
    return np.hstack([numbers, vectors, means.reshape(len(means), -1)], dtype=np.float32)


def _final_verb_rule(table: Table) -> np.ndarray:
    """In a short sentence the parse is nearly always right, and then the rule is surer than what was learned."""
    is_short = np.repeat(table.lengths <= _SHORT_SENTENCE, table.lengths)
    pulls = [_PULLS.get(reason, 0.0) for reason in table.symbols["accent_rule"]]
    return is_short * np.array(pulls)


def _closed(table: Table) -> np.ndarray:
    """Junctures inside a noun phrase or a name, and before a noun's own PP unless the rules see no other way."""
    edge, ruled = np.array(table.symbols["edge"]), np.array(table.symbols["rule_boundary"])
    return (edge <= Edge.NOUN_ATTACHED) & (ruled == 0)
