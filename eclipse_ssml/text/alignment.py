"""Finds the words of a text again after it has been edited: moved, added to, cut or mended.

A text is a list of tokens, each a word as it is written. A token that starts with a line end starts a paragraph.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise

from rapidfuzz.distance import OSA, Indel

NOTE = "\0"
"""A token with this in it is no word, but a sign of structure. What follows it may change without making it another."""
_STOP = re.compile(r"(?<!\b[A-Z])(?<!\b[A-Z]\w)(?<!\b[A-Z]\w\w)\.$|[!?…]$|[.!?…][^\w,;]+$")
"""A short word with a capital, such as "Mrs.", is more often a title than a sentence of its own."""
_OPENS_PARAGRAPH = re.compile(r"\s*\n")
_LONGEST_SENTENCE = 100
_RARE = 8
"""A word in more sentences than this does not help to find one."""
_TELLING = 4
"""So many words in a row are not the same by chance."""

Pairs = list[tuple[int, int]]


def same_words(old: Sequence[str], new: Sequence[str]) -> dict[int, int]:
    """For each token of the old text that is still there, its place in the new one."""
    if len(old) == len(new) and all(
        key_of(one) == key_of(other) for one, other in zip(old, new, strict=True)
    ):
        return {place: place for place in range(len(old))}
    if not old or not new:
        return {}
    # Whole paragraphs go first, and then whole sentences, so that no line is taken for a part of a like one.
    pairing = _Pairing(old, new)
    for cut in (paragraphs_in, sentences_in):
        pairing.cut_by(cut)
        pairing.pair_equals(only_unique=True)
        pairing.pair_neighbours()
        pairing.pair_equals(only_unique=True)
    pairing.pair_edited()
    pairing.pair_neighbours()
    pairing.pair_equals(only_unique=False)
    pairing.pair_edited()
    pairing.pair_gaps()
    return pairing.forward


@lru_cache(1 << 16)
def key_of(token: str) -> str:
    """What stays of a word when its punctuation, its case or its diacritics change."""
    text, note, _ = token.partition(NOTE)
    letters = "".join(filter(str.isalnum, unicodedata.normalize("NFD", text))).casefold()
    return (letters or text.strip()) + note


def opens_paragraph(token: str) -> bool:
    return bool(_OPENS_PARAGRAPH.match(token))


def paragraphs_in(tokens: Sequence[str]) -> Iterator[range]:
    starts = [place for place, token in enumerate(tokens) if not place or opens_paragraph(token)]
    return (range(*edges) for edges in pairwise([*starts, len(tokens)]))


def sentences_in(tokens: Sequence[str]) -> Iterator[range]:
    for paragraph in paragraphs_in(tokens):
        start = paragraph.start
        for end in range(start + 1, paragraph.stop + 1):
            if (
                end == paragraph.stop
                or end - start == _LONGEST_SENTENCE
                or _STOP.search(tokens[end - 1][-9:])
            ):
                yield range(start, end)
                start = end


def common_blocks(one: Sequence[object], other: Sequence[object]) -> list[Pairs]:
    """The runs of a longest common subsequence."""
    numbers: dict[object, int] = {}
    sides = ([numbers.setdefault(own, len(numbers)) for own in side] for side in (one, other))
    blocks = Indel.editops(*sides).as_matching_blocks()
    return [
        [(block.a + step, block.b + step) for step in range(block.size)] for block in blocks if block.size
    ]


class _Side:
    """One of the two texts, cut into the paragraphs or the sentences that have no partner yet."""

    def __init__(self, tokens: Sequence[str], partners: dict[int, int]) -> None:
        self.tokens, self.partners = tokens, partners
        self.units: dict[range, tuple[str, ...]] = {}

    def cut_by(self, cut: Callable[[Sequence[str]], Iterator[range]]) -> None:
        units = (unit for unit in cut(self.tokens) if unit.start not in self.partners)
        self.units = {unit: tuple(self.tokens[place].strip() for place in unit) for unit in units}

    def free(self, unit: range) -> list[int]:
        return [place for place in unit if place not in self.partners]

    def is_free(self, unit: range) -> bool:
        return self.partners.keys().isdisjoint(unit)

    def by_text(self) -> dict[tuple[str, ...], list[range]]:
        groups = defaultdict(list)
        for unit in filter(self.is_free, self.units):
            groups[self.units[unit]].append(unit)
        return groups

    def keys(self, places: Sequence[int]) -> list[str]:
        return [key_of(self.tokens[place]) for place in places]

    def free_run(self, place: int, step: int) -> list[int]:
        """The tokens without a partner, from this one onwards or backwards."""
        run = []
        while 0 <= place < len(self.tokens) and place not in self.partners:
            run.append(place)
            place += step
        return run[::step]


class _Pairing:
    def __init__(self, old: Sequence[str], new: Sequence[str]) -> None:
        self.forward: dict[int, int] = {}
        self.old, self.new = _Side(old, self.forward), _Side(new, {})

    def cut_by(self, cut: Callable[[Sequence[str]], Iterator[range]]) -> None:
        self.old.cut_by(cut)
        self.new.cut_by(cut)

    def pair_equals(self, only_unique: bool) -> None:
        """Wherever they stand, since they may have moved."""
        theirs = self.new.by_text()
        for text, units in self.old.by_text().items():
            others = theirs.get(text, [])
            if not only_unique or len(units) == len(others) == 1:
                for unit, other in zip(units[::-1], others[::-1], strict=False):
                    self._pair(list(zip(unit, other, strict=True)))

    def pair_neighbours(self) -> None:
        """Of several equal lines, each goes with the one that has kept a neighbour. The clear cases go first."""
        old, new = list(self.old.units), list(self.new.units)
        blocks = common_blocks(list(self.old.units.values()), list(self.new.units.values()))
        in_order = {old[one]: [new[other]] for block in blocks for one, other in block}
        for clarity in ("has not moved", "has one option", "has any"):
            for unit in filter(self.old.is_free, [*reversed(old), *old]):
                options = self._beside_neighbours(unit)
                if clarity == "has not moved" and options != in_order.get(unit):
                    continue
                if len(options) == 1 or (options and clarity == "has any"):
                    self._pair(list(zip(unit, options[0], strict=True)))

    def _beside_neighbours(self, unit: range) -> list[range]:
        before, after = self._partner(unit.start - 1), self._partner(unit.stop)
        starts = [None if after is None else after - len(unit), None if before is None else before + 1]
        places = dict.fromkeys(range(start, start + len(unit)) for start in starts if start is not None)
        options = [
            own for own in places if self.new.units.get(own) == self.old.units[unit] and self.new.is_free(own)
        ]
        # People write on at the end of a text, so a last line need not be the last one still.
        has_grown = (
            len(options) == 2 and unit.stop == len(self.old.tokens) and options[1].stop < options[0].start
        )
        return options[::-1] if has_grown else options

    def pair_edited(self) -> None:
        """Sentences that have most of their words in common, the likest first. One may have been split or joined."""
        undecided = self.old.by_text().keys() & self.new.by_text().keys()
        old, new = (
            [unit for unit, text in side.units.items() if text not in undecided and side.free(unit)]
            for side in (self.old, self.new)
        )
        holders = defaultdict(list)
        for other in new:
            for key in set(self.new.keys(self.new.free(other))):
                holders[key].append(other)
        likeness = {}
        for unit in old:
            rare = [holders[key] for key in self.old.keys(self.old.free(unit)) if len(holders[key]) <= _RARE]
            for other in dict.fromkeys(other for others in rare for other in others):
                texts = " ".join(self.old.units[unit]), " ".join(self.new.units[other])
                if (alike := Indel.similarity(*texts) / 2) > 0.7 * min(map(len, texts)):
                    likeness[unit, other] = alike / sum(map(len, texts))
        for unit, other in sorted(likeness, key=likeness.__getitem__, reverse=True):
            ones, others = self.old.free(unit), self.new.free(other)
            fewest, most = sorted((len(ones), len(others)))
            runs = self._runs(ones, others) if fewest > 1 else []
            is_edit = sum(map(len, runs)) >= max(0.7 * most, min(most, _TELLING - 1))
            is_part = max(map(len, runs), default=0) >= max(_TELLING, 0.8 * fewest)
            if is_edit or is_part:
                self._pair([pair for run in runs for pair in run])

    def pair_gaps(self) -> None:
        """What is left between two paired words may be an edit of what stood there."""
        for step in (-1, 1):
            for place in range(len(self.old.tokens)):
                neighbour = self._partner(place - step)
                if neighbour is None or place in self.forward:
                    continue
                ones, others = self.old.free_run(place, step), self.new.free_run(neighbour + step, step)
                runs, (fewest, most) = self._runs(ones, others), sorted((len(ones), len(others)))
                is_alike = 2 * sum(map(len, runs)) >= most
                for run in runs:
                    if is_alike or len(run) >= min(_TELLING, fewest):
                        self._pair(run)

    def _runs(self, ones: Sequence[int], others: Sequence[int]) -> list[Pairs]:
        """The equal words in two stretches, and between those the words that differ by a typo."""
        old_keys, new_keys = self.old.keys(ones), self.new.keys(others)
        blocks = common_blocks(old_keys, new_keys)
        edges = [[(-1, -1)], *blocks, [(len(ones), len(others))]]
        for left, right in pairwise(edges):
            (one, other), (one_end, other_end) = left[-1], right[0]
            if (size := min(one_end - one, other_end - other) - 1) > 0:
                from_left = [(one + step, other + step) for step in range(1, size + 1)]
                from_right = [(one_end - step, other_end - step) for step in range(1, size + 1)]
                typos = (
                    [(a, b) for a, b in pairs if _is_typo(old_keys[a], new_keys[b])]
                    for pairs in (from_left, from_right)
                )
                blocks += [[pair] for pair in max(typos, key=len)]
        return [[(ones[one], others[other]) for one, other in block] for block in blocks]

    def _partner(self, place: int) -> int | None:
        """The start and the end of a text have partners too."""
        if place == len(self.old.tokens):
            return len(self.new.tokens)
        return -1 if place == -1 else self.forward.get(place)

    def _pair(self, pairs: Pairs) -> None:
        for one, other in pairs:
            self.forward[one], self.new.partners[other] = other, one


def _is_typo(one: str, other: str) -> bool:
    longest = max(len(one), len(other))
    slips = min(max(1, longest // 3), longest - 1, 3)
    return NOTE not in one + other and OSA.distance(one, other, score_cutoff=slips) <= slips
