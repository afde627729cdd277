"""How `boost` chooses a sentence's boundaries together, and gives each phrase an accent."""

from itertools import accumulate

import numpy as np

from eclipse_ssml.document import Boundary, Word

from .columns import Table

_EASY_SYLLABLES = 17
_LENGTH_COST = 0.02
_SHORT_COST = 1.0
_LOWEST_CANDIDATE = -3.5
_LOWEST_LONE_ACCENT = -2.5
_LOWEST_NUCLEUS = 1.0


def within_punctuation(strength: int, table: Table, index: int) -> Boundary:
    """Only a comma may be passed with less than a pause, and only punctuation ends a tune."""
    symbols = table.symbols
    written, after = symbols["written"][index], symbols["after"][index]
    if after == ":" and min(symbols["sentence_behind"][index], symbols["sentence_ahead"][index]) > 3:
        return Boundary.STRONG
    least = Boundary.WEAK if after == "," and written < Boundary.STRONG else written
    return Boundary(max(least, min(strength, Boundary.STRONG if written else Boundary.MEDIUM)))


def ensure_nucleus(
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


def choose_boundaries(words: list[Word], table: Table, gains: np.ndarray, scale: float) -> list[int]:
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
