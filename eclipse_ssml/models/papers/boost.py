"""Boosted trees and a linear model, averaged, over the parse and the rules' decisions."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from eclipse_ssml.document import Accent, Boundary, phrases
from eclipse_ssml.models.base import ACCENT, BOUNDARY, MEDIUM, STRONG, Context, Passage, ScoringModel
from eclipse_ssml.models.neural.calibrated import chance
from eclipse_ssml.models.rules.eclipse.accents import AFTER_ARGUMENT, AFTER_CONDITION, RULES
from eclipse_ssml.models.rules.eclipse.edges import Edge

from .columns import Codebook, Table
from .decoding import choose_boundaries, ensure_nucleus, within_punctuation
from .parse_features import parse_table
from .surface_features import surface_table
from .trees import Forest

_FORBIDDEN = -9.0
_INSERTION_COST = 0.3
_DENSITY_ODDS = 4.0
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

    def of(self, passage: Passage, table: Table) -> np.ndarray:
        if self._projected is None:
            known = passage.parsed[0].tree.vectors @ self.axes
            self._projected = np.vstack([known, np.zeros(self.axes.shape[1])]).round(2)
        return self._projected[list(table.symbols["row"])]


@dataclass(eq=False)
class Scorer:
    encoder: Codebook
    vectors: Vectors
    means: np.ndarray
    """For each value in each slot, how often an accent and a boundary went with it."""
    forests: list[Forest]
    weights: np.ndarray
    """The linear model: for each value in each slot, its log odds."""
    linear_share: float
    number_names: list[str]

    def odds(self, passage: Passage, table: Table) -> np.ndarray:
        rows = self.encoder.rows(table)
        features = tree_features(
            table.matrix(self.number_names), self.vectors.of(passage, table), self.means[rows]
        )
        trees = np.column_stack([forest.predict(features) for forest in self.forests])
        linear = sum(self.weights[slot].astype(float) for slot in rows.T)
        scores = self.linear_share * linear + (1 - self.linear_share) * trees
        scores = scores.clip(_FORBIDDEN + 1, -_FORBIDDEN)
        scores[:, ACCENT] += _final_verb_rule(table)
        scores[_closed(table), BOUNDARY] = _FORBIDDEN
        return scores


@dataclass
class Boost(ScoringModel):
    needs_parser = True

    scorer: Scorer
    accent_rate: float
    """The share of words that get an accent."""
    quantiles: np.ndarray
    """Those of the accents' log odds in the training text. They turn a share of words into a threshold."""
    break_bias: float = 0.0
    """Log odds to add, if the corpus has fewer boundaries than good readers make."""

    @classmethod
    def restore(cls, state: dict[str, Any]) -> "Boost":
        own = state.pop("scorer")
        own["forests"] = [Forest(**forest) for forest in own["forests"]]
        own["encoder"], own["vectors"] = Codebook(**own["encoder"]), Vectors(**own["vectors"])
        own.setdefault("number_names", _NUMBERS_OF_VERSION_1.split())
        return cls(Scorer(**own), **state)

    def odds(self, passage: Passage, context: Context) -> np.ndarray:
        return self.scorer.odds(passage, parse_table(passage))

    def phrase(self, passage: Passage) -> None:
        words, table, style = passage.words, surface_table(passage), passage.style
        scores = passage.boundary_odds
        shift = self.break_bias - _INSERTION_COST - _DENSITY_ODDS * np.log(style.phrase_scale)
        gains = np.where(scores[:, BOUNDARY] > _FORBIDDEN, scores[:, BOUNDARY] + shift, -np.inf)
        pauses = scores[:, MEDIUM] + self.break_bias / 2 > 0
        strengths = (1 + pauses * (1 + (scores[:, STRONG] > 0))).tolist()
        for index in choose_boundaries(words, table, gains, style.phrase_scale):
            words[index].boundary = within_punctuation(strengths[index], table, index)
        if style.explain:
            odds = np.where(
                np.array(table.symbols["written"]) == Boundary.STRONG, -_FORBIDDEN, scores[:, BOUNDARY]
            )
            self._explain(passage, "boundary", odds, [bool(word.boundary) for word in words])

    def accent(self, passage: Passage) -> None:
        words, odds = passage.words, passage.accent_odds[:, ACCENT]
        share = self.accent_rate * passage.style.accent_density
        threshold = np.interp(1 - share, np.linspace(0, 1, len(self.quantiles)), self.quantiles)
        chosen, listed = (odds > threshold).tolist(), odds.tolist()
        for word, prominence in zip(words, chance(odds).round(3).tolist(), strict=True):
            word.prominence = prominence
        for phrase in phrases(words):
            ensure_nucleus(words, phrase, listed, chosen, passage.style.accent_density >= 1)
        for word, accented in zip(words, chosen, strict=True):
            word.accent = Accent.POINTED if accented else None
        if passage.style.explain:
            self._explain(passage, "accent", odds, chosen)

    def _explain(self, passage: Passage, kind: str, odds: np.ndarray, chosen: list[bool]) -> None:
        reasons = parse_table(passage).symbols[f"{kind}_rule"]
        for word, likely, marked, reason in zip(passage.words, chance(odds), chosen, reasons, strict=True):
            if marked or reason or likely > 0.25:
                word.why += (f"{'' if marked else 'no '}{kind}: {likely:.0%} likely",)
                against = marked == (reason in RULES and not RULES[reason].gives_accent)
                word.why += (("despite " if against else "") + reason,) if reason else ()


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
