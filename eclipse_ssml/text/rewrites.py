"""Carries a user's edits of a text over to another version of it, word by word."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, chain, pairwise

from .alignment import NOTE, common_blocks, opens_paragraph, same_words
from .anchors import Anchored, Aside

Tokens = Sequence[str]
"""A text's first token stands for the text itself. It may change, but is never removed."""
_TOKEN = re.compile(r"\s*\S+|\s+")
_PARTS = re.compile(r"(\s*)(\W*)(.*\w|)(\W*)", re.S)


@dataclass
class Rewrite:
    """What the user has done to one token, and in the gaps beside it."""

    old: str
    new: str | None
    """None if they removed it."""
    before: list[str] = field(default_factory=list)
    after: list[str] = field(default_factory=list)

    @property
    def adds_text(self) -> bool:
        return bool(self.before or self.after) or self.new not in (None, self.old)

    def applied_to(self, token: str) -> list[str]:
        """The token may have changed on the other side too. Its word and its punctuation are merged apart."""
        if self.new is None:
            return [*self.before, *self.after]
        versions = [_parts(own) for own in (self.old, self.new, token)]
        merged = "".join(theirs if old == mine else mine for old, mine, theirs in zip(*versions, strict=True))
        return [*self.before, merged, *self.after]


def merge_texts(base: str, mine: str, theirs: str) -> str:
    """Both sides' edits of a plain text. An edit that both have made is made once."""
    if base in (mine, theirs) or mine == theirs:
        return theirs if base == mine else mine
    old, edited, new = ([f"§{NOTE}", *_TOKEN.findall(f"\n\n{text}")] for text in (base, mine, theirs))
    merged, aside = merge(old, edited, new)
    text = "".join(merged[1:]).lstrip()
    # What was typed in a passage that the other side removed has no place left, but must not be lost.
    typed = ["".join(own.value.applied_to(own.value.old)).strip() for own in aside if own.value.adds_text]
    return "\n\n".join([text.rstrip(), *typed]) if typed else text


def merge(base: Tokens, mine: Tokens, theirs: Tokens) -> tuple[list[str], Sequence[Aside[Rewrite]]]:
    """Gives `theirs` with the edits that made `mine` of `base`, and the edits that have no place there."""
    (merged,), aside = merge_many([base], [mine], [theirs], (), _same_in_one_text(base, theirs))
    return merged, aside


def merge_many(
    bases: Sequence[Tokens],
    mine: Sequence[Tokens],
    theirs: Sequence[Tokens],
    aside: Sequence[Aside[Rewrite]],
    same: dict[int, int] | None = None,
) -> tuple[list[list[str]], Sequence[Aside[Rewrite]]]:
    """The same for the parts of a whole, which the other side may have cut anew, with words moved between them."""
    base, edited, new = (list(chain.from_iterable(texts)) for texts in (bases, mine, theirs))
    if base == edited and not aside:
        return [list(text) for text in theirs], aside
    same = same or same_words(base, new)
    old_in_theirs = set(same.values())
    also_theirs = {place for place, other in same_words(edited, new).items() if other not in old_in_theirs}
    at: dict[int, Rewrite] = {}
    for pairs in map(_kept_tokens, bases, mine, _spans(bases), _spans(mine)):
        at |= _rewrites(base, edited, pairs, same, also_theirs)
    rewrites = Anchored(base, at, aside).follow(new, same)
    merged = [
        rewrites.at[place].applied_to(token) if place in rewrites.at else [token]
        for place, token in enumerate(new)
    ]
    return [
        list(chain.from_iterable(merged[span.start : span.stop])) for span in _spans(theirs)
    ], rewrites.aside


def _same_in_one_text(old: Tokens, new: Tokens) -> dict[int, int]:
    return {0: 0} | {one + 1: other + 1 for one, other in same_words(old[1:], new[1:]).items()}


def _spans(texts: Iterable[Tokens]) -> Iterator[range]:
    return (range(*edges) for edges in pairwise(accumulate(map(len, texts), initial=0)))


def _kept_tokens(base: Tokens, edited: Tokens, old: range, new: range) -> list[tuple[int, int]]:
    """The pairs of places that have stayed in order, and then the two ends. What has moved counts as typed anew."""
    origins = {place: origin for origin, place in _same_in_one_text(base, edited).items()}
    blocks = common_blocks(range(len(base)), [origins.get(place) for place in range(len(edited))])
    kept = [(old[one], new[other]) for block in blocks for one, other in block]
    return [*kept, (old.stop, new.stop)]


def _rewrites(
    base: Tokens, edited: Tokens, pairs: list[tuple[int, int]], same: dict[int, int], also_theirs: set[int]
) -> dict[int, Rewrite]:
    rewrites = {
        old: Rewrite(base[old], edited[new])
        for old, new in pairs[:-1]
        if base[old] != edited[new] and (old in same or new not in also_theirs)
    }
    for (left, new_left), (right, new_right) in pairwise(pairs):
        removed, typed = range(left + 1, right), range(new_left + 1, new_right)
        added = [edited[place] for place in typed if place not in also_theirs]
        # A replacement that both sides made is done with.
        rewrites |= {
            place: Rewrite(base[place], None) for place in removed if added or not typed or place in same
        }
        if not added:
            continue
        if removed:
            rewrites[removed[0]].after = added
        elif right < pairs[-1][0] and opens_paragraph(base[right]) and opens_paragraph(added[0]):
            rewrites.setdefault(right, Rewrite(base[right], base[right])).before = added
        else:
            rewrites.setdefault(left, Rewrite(base[left], base[left])).after = added
    return rewrites


def _parts(token: str) -> tuple[str, ...]:
    parts = None if NOTE in token else _PARTS.fullmatch(token)
    return parts.groups() if parts else ("", "", token, "")
