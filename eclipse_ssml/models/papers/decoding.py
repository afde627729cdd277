"""From a learned model's log odds to marks: a sentence's boundaries are chosen together, then its accents."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Protocol

import numpy as np

from eclipse_ssml.document import Accent, Boundary, Word, phrases
from eclipse_ssml.models.base import Model, Passage
from eclipse_ssml.models.examples import ACCENT, BOUNDARY, MEDIUM, STRONG, Example
from eclipse_ssml.models.rules.eclipse.accents import RULES

from .columns import Table
from .surface_features import surface_table

FORBIDDEN = -9.0
_INSERTION_COST = 0.3
_EASY_SYLLABLES = 17
_LENGTH_COST = 0.02
_SHORT_COST = 1.0
_LOWEST_CANDIDATE = -3.5
_LOWEST_LONE_ACCENT = -2.5
_LOWEST_NUCLEUS = 1.0
_DENSITY_ODDS = 4.0


class Scorer(Protocol):
    needs_parser: bool

    def scores(self, passage: Passage) -> np.ndarray:
        """A row of log odds for each word."""

    def reasons(self, passage: Passage, kind: str) -> Sequence[str]:
        """For each word, the main evidence on its `accent` or `boundary`, or an empty string."""


@dataclass
class Decoder(Model):
    scorer: Scorer
    accent_rate: float
    """The share of words that get an accent."""
    quantiles: np.ndarray
    """Of the accent's log odds in the training text, to turn a share of words into a threshold."""
    break_bias: float = 0.0
    """Log odds to add, if the corpus has fewer boundaries than good readers make."""

    def __post_init__(self) -> None:
        self.needs_parser = self.scorer.needs_parser

    @classmethod
    def calibrated(cls, scorer: Scorer, examples: Sequence[Example]) -> "Decoder":
        """Accents as many words as the corpus does."""
        odds = np.concatenate([scorer.scores(example.passage)[:, ACCENT] for example in examples])
        rate = np.concatenate([example.labels[:, 1] for example in examples]).mean()
        return cls(scorer, float(rate), np.quantile(odds, np.linspace(0, 1, 201)))

    def score(self, passage: Passage) -> None:
        passage.derived(self.scorer.scores)

    def phrase(self, passage: Passage) -> None:
        words, table, style = passage.words, passage.derived(surface_table), passage.style
        scores = passage.derived(self.scorer.scores)
        shift = self.break_bias - _INSERTION_COST - _DENSITY_ODDS * np.log(style.phrase_scale)
        gains = np.where(scores[:, BOUNDARY] > FORBIDDEN, scores[:, BOUNDARY] + shift, -np.inf)
        pauses = scores[:, MEDIUM] + self.break_bias / 2 > 0
        strengths = (1 + pauses * (1 + (scores[:, STRONG] > 0))).tolist()
        for index in _choose(words, table, gains, style.phrase_scale):
            words[index].boundary = _within_punctuation(strengths[index], table, index)
        if style.explain:
            odds = np.where(
                np.array(table.symbols["written"]) == Boundary.STRONG, -FORBIDDEN, scores[:, BOUNDARY]
            )
            self._explain(passage, "boundary", odds, [bool(word.boundary) for word in words])

    def accent(self, passage: Passage) -> None:
        words, odds = passage.words, passage.derived(self.scorer.scores)[:, ACCENT]
        share = self.accent_rate * passage.style.accent_density
        threshold = np.interp(1 - share, np.linspace(0, 1, len(self.quantiles)), self.quantiles)
        chosen, listed = (odds > threshold).tolist(), odds.tolist()
        for word, prominence in zip(words, _chance(odds).round(3).tolist(), strict=True):
            word.prominence = prominence
        for phrase in phrases(words):
            _ensure_nucleus(words, phrase, listed, chosen, passage.style.accent_density >= 1)
        for word, accented in zip(words, chosen, strict=True):
            word.accent = Accent.POINTED if accented else None
        if passage.style.explain:
            self._explain(passage, "accent", odds, chosen)

    def _explain(self, passage: Passage, kind: str, odds: np.ndarray, chosen: list[bool]) -> None:
        reasons = self.scorer.reasons(passage, kind)
        for word, chance, marked, reason in zip(passage.words, _chance(odds), chosen, reasons, strict=True):
            if marked or reason or chance > 0.25:
                word.why += (f"{'' if marked else 'no '}{kind}: {chance:.0%} likely",)
                against = marked == (reason in RULES and not RULES[reason].gives_accent)
                word.why += (("despite " if against else "") + reason,) if reason else ()


def _chance(odds: np.ndarray) -> np.ndarray:
    return 1 / (1 + np.exp(-odds))


def _within_punctuation(strength: int, table: Table, index: int) -> Boundary:
    """Only a comma may be passed with less than a pause, and only punctuation ends a tune."""
    symbols = table.symbols
    written, after = symbols["written"][index], symbols["after"][index]
    if after == ":" and min(symbols["sentence_behind"][index], symbols["sentence_ahead"][index]) > 3:
        return Boundary.STRONG
    least = Boundary.WEAK if after == "," and written < Boundary.STRONG else written
    return Boundary(max(least, min(strength, Boundary.STRONG if written else Boundary.MEDIUM)))


def _ensure_nucleus(
    words: list[Word], phrase: range, odds: list[float], chosen: list[bool], fill_tail: bool
) -> None:
    """A phrase has an accent, unless it is as slight as "she said", and no prominent word after its last one."""
    tail = []
    for index in reversed(phrase):
        settled = words[index].accent_constraint
        if settled.value if settled else chosen[index]:
            lowest = _LOWEST_NUCLEUS if fill_tail else np.inf
            break
        tail += [] if settled else [index]
    else:
        opens_sentence = phrase.start == 0 or words[phrase.start - 1].boundary == Boundary.STRONG
        lowest = (
            -np.inf if opens_sentence and words[phrase[-1]].boundary > Boundary.WEAK else _LOWEST_LONE_ACCENT
        )
    if tail and odds[best := max(tail, key=odds.__getitem__)] > lowest:
        chosen[best] = True


def _choose(words: list[Word], table: Table, gains: np.ndarray, scale: float) -> list[int]:
    """The junctures with the highest sum of log odds, less a cost for each phrase that is too long or short."""
    written, after = table.symbols["written"], table.symbols["after"]
    syllables = [0, *accumulate(table.symbols["syllables"])]
    settled = {
        index: word.boundary_constraint.value for index, word in enumerate(words) if word.boundary_constraint
    }
    candidates = np.flatnonzero((gains > _LOWEST_CANDIDATE) | (np.array(written) > 0)).tolist()
    listed, easy = gains.tolist(), _EASY_SYLLABLES * scale
    before: dict[int, int] = {}
    open_ends = [(-1, 0.0)]  # Where a phrase may start after, and the best total up to there.
    for index in sorted({*candidates, *settled}) if settled else candidates:
        if settled.get(index) == Boundary.NONE and written[index] != Boundary.STRONG:
            continue
        best = -np.inf
        for start, total in open_ends:
            length = syllables[index + 1] - syllables[start + 1]
            if length > easy:
                total -= _LENGTH_COST * (length - easy) ** 2
            elif length < 5 and not (written[index] and written[start]):
                total -= _SHORT_COST
            if total > best:
                best, before[index] = total, start
        if index in settled or (
            written[index] and (after[index] != "," or written[index] == Boundary.STRONG)
        ):
            open_ends = [(index, 0.0)]
        else:
            total = best + (max(listed[index], -5) if written[index] else listed[index])
            # An earlier start makes a longer phrase, so it can win only if it is nearly ahead already.
            open_ends = [end for end in open_ends[-24:] if end[1] > total - _SHORT_COST] + [(index, total)]
    chosen = [len(words) - 1]
    while before[chosen[-1]] >= 0:
        chosen.append(before[chosen[-1]])
    return chosen
