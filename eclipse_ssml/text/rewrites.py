"""Carries a user's edits of a text over to another version of it, word by word."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, chain, pairwise

from .alignment import NOTE, common_blocks, opens_paragraph, paragraphs_in, same_words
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
    (merged,), aside = merge_many([base], [mine], [theirs], (), same_in_one_text(base, theirs))
    return merged, aside


def merge_many(
    bases: Sequence[Tokens],
    mine: Sequence[Tokens],
    theirs: Sequence[Tokens],
    aside: Sequence[Aside[Rewrite]],
    same: dict[int, int],
) -> tuple[list[list[str]], Sequence[Aside[Rewrite]]]:
    """The same for the parts of a whole, which the other side may have cut anew, with words moved between them.

    `same` aligns all of `bases` with all of `theirs`.
    """
    base, edited, new = (list(chain.from_iterable(texts)) for texts in (bases, mine, theirs))
    if base == edited and not aside:
        return [list(text) for text in theirs], aside
    versions = _Versions(base, edited, new, same)
    for old, own in zip(spans(bases), spans(mine), strict=True):
        versions.compare(old, own)
    rewrites = Anchored(base, versions.rewrites(), aside).follow(new, same)
    merged = [[token] for token in new]
    for place in chain.from_iterable(versions.inside_removed.values()):
        merged[place] = []
    for place, rewrite in rewrites.at.items():
        merged[place] = rewrite.applied_to(new[place])
    texts = [list(chain.from_iterable(merged[span.start : span.stop])) for span in spans(theirs)]
    return texts, rewrites.aside


class _Versions:
    """A text, my edit of it, and theirs."""

    def __init__(self, base: Tokens, mine: Tokens, theirs: Tokens, same: dict[int, int]) -> None:
        self._base, self._mine, self._theirs, self._same = base, mine, theirs, same
        self._their_origins = {new: old for old, new in same.items()}
        in_theirs = same_words(mine, theirs).items()
        self._also_theirs = {place for place, other in in_theirs if other not in self._their_origins}
        self._my_origins: dict[int, int] = {}
        self._in_order: list[list[tuple[int, int]]] = []

    def compare(self, old: range, own: range) -> None:
        """Finds the tokens of one part that I have left in their order. What has moved is removed, and added again."""
        same = same_in_one_text(self._base[old.start : old.stop], self._mine[own.start : own.stop])
        self._my_origins |= {own[place]: old[origin] for origin, place in same.items()}
        blocks = common_blocks(old, [self._my_origins.get(place) for place in own])
        pairs = [(old[one], own[other]) for block in blocks for one, other in block]
        self._in_order.append([*pairs, (old.stop, own.stop)])

    @cached_property
    def inside_removed(self) -> dict[int, list[int]]:
        """The tokens that they added inside a passage that I removed or moved, by the base's token before them."""
        kept = {old for pairs in self._in_order for old, _ in pairs[:-1]}
        found = {}
        for paragraph in paragraphs_in(self._theirs):
            known = [place for place in paragraph if place in self._their_origins]
            removed = {place for place in known if self._their_origins[place] not in kept}
            if len(removed) == len(known):
                removed.add(paragraph.stop)
            for left, right in pairwise([*known, paragraph.stop]):
                if left in removed and right in removed:
                    found[self._their_origins[left]] = list(range(left + 1, right))
        return found

    def rewrites(self) -> dict[int, Rewrite]:
        return dict(chain.from_iterable(self._rewrites(pairs).items() for pairs in self._in_order))

    def _rewrites(self, pairs: list[tuple[int, int]]) -> dict[int, Rewrite]:
        base, mine = self._base, self._mine
        rewrites = {
            old: Rewrite(base[old], mine[new])
            for old, new in pairs[:-1]
            if base[old] != mine[new] and (old in self._same or new not in self._also_theirs)
        }
        for (left, my_left), (right, my_right) in pairwise(pairs):
            removed, typed = range(left + 1, right), range(my_left + 1, my_right)
            added = self._added(typed)
            # A replacement that both sides made is done with.
            open_places = (place for place in removed if added or not typed or place in self._same)
            rewrites |= {place: Rewrite(base[place], None) for place in open_places}
            if not added:
                continue
            if removed:
                rewrites[removed[0]].after = added
            elif right < pairs[-1][0] and opens_paragraph(base[right]) and opens_paragraph(added[0]):
                rewrites.setdefault(right, Rewrite(base[right], base[right])).before = added
            else:
                rewrites.setdefault(left, Rewrite(base[left], base[left])).after = added
        return rewrites

    def _added(self, typed: range) -> list[str]:
        """Words that I only moved here get the edits that the other side has made of them, if it still has most."""
        moved = {place: self._my_origins[place] for place in typed if place in self._my_origins}
        if 2 * sum(origin in self._same for origin in moved.values()) < len(moved):
            moved = {}
        added = []
        for place in typed:
            if place not in moved:
                added += [self._mine[place]] * (place not in self._also_theirs)
            elif (origin := moved[place]) in self._same:
                added += Rewrite(self._base[origin], self._mine[place]).applied_to(
                    self._theirs[self._same[origin]]
                )
                added += [self._theirs[own] for own in self.inside_removed.get(origin, ())]
        return added


def same_in_one_text(old: Tokens, new: Tokens) -> dict[int, int]:
    return {0: 0} | {one + 1: other + 1 for one, other in same_words(old[1:], new[1:]).items()}


def spans(texts: Iterable[Tokens]) -> Iterator[range]:
    return (range(*edges) for edges in pairwise(accumulate(map(len, texts), initial=0)))


def _parts(token: str) -> tuple[str, ...]:
    parts = None if NOTE in token else _PARTS.fullmatch(token)
    return parts.groups() if parts else ("", "", token, "")
