"""The phrasing rules. Each yields boundaries."""

from collections.abc import Iterator

from eclipse_ssml.analysis.decisions import Parsed
from eclipse_ssml.analysis.tree import Token
from eclipse_ssml.document import Boundary, punctuation_boundary
from eclipse_ssml.languages import count_syllables

from .edges import Edge, edge_after

MEDIUM_LIMIT = 16
WEAK_LIMIT = 8
SHORTEST = 3

Breaks = Iterator[tuple[int, Boundary]]


class Phrasing:
    """One sentence while the rules work on it. A juncture has the index of the word before it."""

    def __init__(self, parsed: Parsed, scale: float) -> None:
        self.tree, self.tokens, self.scale = parsed.tree, parsed.tree.tokens, scale
        self.words = [token.word for token in self.tokens]
        self.edges = [edge_after(self.tree, index) for index in range(len(self.tokens) - 1)] + [Edge.CLAUSE]
        self.boundaries = [Boundary.NONE] * len(self.tokens)
        self.reasons = [""] * len(self.tokens)

    def sides(self, index: int, at_least: Boundary = Boundary.WEAK) -> tuple[int, int]:
        """The number of words from a juncture back to the last boundary, and on to the next."""
        start, end = index, index + 1
        while start > 0 and self.boundaries[start - 1] < at_least:
            start -= 1
        while self.boundaries[end] < at_least:
            end += 1
        return index + 1 - start, end - index

    def open_junctures(self, edge: Edge) -> Iterator[tuple[int, Token, float, float]]:
        """Each juncture comes with the next word and its two sides' lengths, as they feel at this speech rate."""
        for index in range(len(self.tokens) - 1):
            if self.edges[index] >= edge and not self.boundaries[index]:
                left, right = self.sides(index)
                yield index, self.tokens[index + 1], left / self.scale, right / self.scale

    def stretches(self, at_least: Boundary) -> list[range]:
        ends = [index + 1 for index, boundary in enumerate(self.boundaries) if boundary >= at_least]
        return [range(start, end) for start, end in zip([0, *ends], ends, strict=False)]


def break_at_punctuation(phrasing: Phrasing) -> Breaks:
    """Het regent, // dus we blijven thuis. ///"""
    for index in range(len(phrasing.words)):
        if boundary := punctuation_boundary(phrasing.words, index):
            yield index, boundary


def strong_break_after_announcement(phrasing: Phrasing) -> Breaks:
    """We hebben nog één wens: /// een tuin op het zuiden."""
    for index, word in enumerate(phrasing.words[:-4]):
        if word.after == ":" and index >= 3 and any(token.finite for token in phrasing.tokens[:index]):
            yield index, Boundary.STRONG


def weak_break_between_list_items(phrasing: Phrasing) -> Breaks:
    """Ze verkopen brood, / jonge kaas / en vers fruit."""
    for token in phrasing.tokens:
        items = [child for child in token.children if child.rel == "conj"]
        if not items or token.heads_finite_clause or any(item.last - item.first > 3 for item in items):
            continue
        junctures = [item.first - 1 for item in items]
        commas = [index for index in junctures if phrasing.words[index].after == ","]
        if commas and (len(items) > 1 or token.is_attributive):
            for index in junctures:
                if index in commas or (
                    phrasing.tokens[index + 1].pos == "CCONJ" and not token.is_attributive
                ):
                    yield index, Boundary.WEAK


def break_after_fronted_clause(phrasing: Phrasing) -> Breaks:
    """Als het morgen regent // blijven we thuis."""
    for index, following, left, right in phrasing.open_junctures(Edge.CLAUSE):
        if following.finite and left >= 3 and right >= 2:
            yield index, Boundary.MEDIUM if left >= 4 else Boundary.WEAK


def break_before_conjunction(phrasing: Phrasing) -> Breaks:
    """De les vervalt vandaag // omdat de docent ziek is."""
    for index, following, left, right in phrasing.open_junctures(Edge.CLAUSE):
        if phrasing.tree.is_in(following, "clause_openers") and min(left, right) >= 3:
            yield index, Boundary.MEDIUM
        elif following.pos == "CCONJ" and min(left, right) >= 4:
            finite = phrasing.tree.starting_at(following.index).heads_finite_clause
            yield index, Boundary.MEDIUM if finite else Boundary.WEAK


def break_before_long_clause(phrasing: Phrasing) -> Breaks:
    """Ze heeft de hele buurt gevraagd / of iemand haar kat had gezien."""
    for index, following, left, right in phrasing.open_junctures(Edge.CLAUSE):
        is_relative = phrasing.tokens[index].is_nominal and following.pos == "PRON"
        if min(left, right) >= 4 and left + right >= (13 if is_relative else 10):
            yield index, Boundary.MEDIUM if min(left, right) >= 7 and not is_relative else Boundary.WEAK


def weak_break_after_long_first_constituent(phrasing: Phrasing) -> Breaks:
    """De bewoners van de bovenste etage / krijgen een nieuwe lift."""
    for index, following, _, right in phrasing.open_junctures(Edge.MINOR):
        start = index + 1 - phrasing.sides(index)[0]
        first = phrasing.tokens[start : index + 1]
        if (
            following.finite
            and right >= 3
            and not any(token.finite or token.pos == "SCONJ" for token in first)
        ):
            weight = sum(count_syllables(token.form) for token in first) / phrasing.scale
            if weight >= 8 and len(first) >= 2 and first[-1].pos != "PRON":
                yield index, Boundary.MEDIUM if len(first) >= 10 * phrasing.scale else Boundary.WEAK


def medium_break_in_long_phrase(phrasing: Phrasing) -> Breaks:
    """More than 16 words without a pause are split at the constituent edge nearest their middle."""
    for stretch in phrasing.stretches(Boundary.MEDIUM):
        yield from _split(phrasing, stretch, MEDIUM_LIMIT, Boundary.MEDIUM, Edge.CONSTITUENT)


def weak_break_in_long_phrase(phrasing: Phrasing) -> Breaks:
    """More than 8 words without any boundary are split at the constituent edge nearest their middle."""
    for stretch in phrasing.stretches(Boundary.WEAK):
        yield from _split(phrasing, stretch, WEAK_LIMIT, Boundary.WEAK, Edge.CONSTITUENT)


def weak_break_forced_by_length(phrasing: Phrasing) -> Breaks:
    """A phrase that is still too long for one breath is split at a lesser edge, even before a noun's PP."""
    for stretch in phrasing.stretches(Boundary.WEAK):
        yield from _split(phrasing, stretch, MEDIUM_LIMIT, Boundary.WEAK, Edge.NOUN_ATTACHED)


def _split(phrasing: Phrasing, stretch: range, limit: int, strength: Boundary, edge: Edge) -> Breaks:
    if len(stretch) <= limit * phrasing.scale:
        return
    shortest = max(SHORTEST, round(limit * min(phrasing.scale, 1) / 4) + 1)
    middle = (stretch.start + stretch.stop) / 2 - 1
    candidates = [
        index
        for index in range(stretch.start + shortest - 1, stretch.stop - shortest)
        if phrasing.edges[index] >= edge and (edge < Edge.MINOR or _follows_enough(phrasing, index, stretch))
    ]
    if candidates:
        best = min(
            candidates,
            key=lambda index: (
                abs(index - middle) - 2 * phrasing.edges[index] - 4 * phrasing.boundaries[index]
            ),
        )
        yield best, strength
        for half in (range(stretch.start, best + 1), range(best + 1, stretch.stop)):
            yield from _split(phrasing, half, limit, strength, edge)


def _follows_enough(phrasing: Phrasing, index: int, stretch: range) -> bool:
    """Each half needs some substance: a few small words make no phrase."""
    least = (5 if phrasing.edges[index] == Edge.CLAUSE else 8) * min(phrasing.scale, 1)
    halves = phrasing.tokens[stretch.start : index + 1], phrasing.tokens[index + 1 : stretch.stop]
    return all(sum(count_syllables(token.form) for token in half[:8]) >= least for half in halves)


# The keys are the reasons that --explain gives. Stored models know them, so they must not change.
RULES = {
    "break_at_punctuation": break_at_punctuation,
    "strong_break_after_announcement": strong_break_after_announcement,
    "weak_break_between_list_items": weak_break_between_list_items,
    "break_after_fronted_clause": break_after_fronted_clause,
    "break_before_conjunction": break_before_conjunction,
    "weak_break_after_long_first_constituent": weak_break_after_long_first_constituent,
    "break_before_long_clause": break_before_long_clause,
    "medium_break_in_long_phrase": medium_break_in_long_phrase,
    "weak_break_in_long_phrase": weak_break_in_long_phrase,
    "weak_break_forced_by_length": weak_break_forced_by_length,
}


def place_boundaries(parsed: Parsed, scale: float = 1.0) -> Phrasing:
    phrasing = Phrasing(parsed, scale)
    for reason, rule in RULES.items():
        for index, boundary in rule(phrasing):
            phrasing.boundaries[index], phrasing.reasons[index] = boundary, reason
    return phrasing
