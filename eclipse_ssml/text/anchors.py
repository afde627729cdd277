"""Values that belong to single words, and stay with them through every version of a text."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import takewhile
from typing import Generic, Self, TypeVar

from .alignment import NOTE, key_of, paragraphs_in, same_words

Value = TypeVar("Value")
_CONTEXT = 24
_ENOUGH_CONTEXT = 6
_MOST_TRIED = 200


@dataclass(frozen=True)
class Aside(Generic[Value]):
    """A value whose word is gone, with the words that stood around it."""

    words: tuple[str, ...]
    place: int
    value: Value

    @property
    def name(self) -> str:
        """Such as: “Texel” in “veerboot naar Texel vaart vandaag”."""
        own = next(span for span in paragraphs_in(self.words) if self.place in span)
        near = self.words[max(own.start, self.place - 2) : min(own.stop, self.place + 3)]
        context = " ".join(word.strip() for word in near if NOTE not in word)
        word, is_structure, note = self.words[self.place].partition(NOTE)
        return f"“{context or note}”" if is_structure else f"“{word.strip()}” in “{context}”"


@dataclass(frozen=True)
class Anchored(Generic[Value]):
    words: Sequence[str] = ()
    """The text, as tokens."""
    at: Mapping[int, Value] = field(default_factory=dict)
    aside: Sequence[Aside[Value]] = ()

    def follow(self, words: Sequence[str], same: Mapping[int, int] | None = None) -> Self:
        """The same values on another version of the text. `same` is their alignment, if it is known already."""
        if same is None:
            same = same_words(self.words, words) if self.at or self.aside else {}
        at = {same[place]: value for place, value in self.at.items() if place in same}
        aside = [*self.aside, *(self._set_aside(place) for place in sorted(self.at) if place not in same)]
        # Only a word that is new can be one that has come back.
        back = _find_again(aside, words, sorted(set(range(len(words))) - set(same.values())))
        at |= {place: aside[number].value for number, place in back.items()}
        return replace(self, words=words, at=at, aside=[own for n, own in enumerate(aside) if n not in back])

    def _set_aside(self, place: int) -> Aside[Value]:
        start = max(0, place - _CONTEXT)
        return Aside(tuple(self.words[start : place + _CONTEXT + 1]), place - start, self.at[place])


def _find_again(aside: Sequence[Aside[Value]], words: Sequence[str], new: Sequence[int]) -> dict[int, int]:
    """For each value whose word is back, that word's place: in the same paragraph, or among the same words."""
    if not aside or not new:
        return {}
    keys, is_new = _keys(words), set(new)
    places = defaultdict(list)
    for paragraph in paragraphs_in(words):
        for place in filter(is_new.__contains__, paragraph):
            for sign in _signs(keys, paragraph, place):
                places[sign].append(place)
    options = []
    for number, own in enumerate(aside):
        old_keys = _keys(own.words)
        paragraph = next(paragraph for paragraph in paragraphs_in(own.words) if own.place in paragraph)
        found = {
            place for sign in _signs(old_keys, paragraph, own.place) for place in places[sign][:_MOST_TRIED]
        }
        options += [(-_likeness(old_keys, own.place, keys, place), number, place) for place in found]
    back: dict[int, int] = {}
    for _, number, place in sorted(options):
        if number not in back and place in is_new:
            back[number] = place
            is_new.remove(place)
    return back


def _keys(words: Sequence[str]) -> list[str]:
    """Away from its neighbours, a title is known only by what it says."""
    return [word if NOTE in word else key_of(word) for word in words]


def _signs(keys: Sequence[str], paragraph: range, place: int) -> Iterator[tuple[object, ...]]:
    """What a word is known by: its whole paragraph, or any few words in a row that hold it.

    A short sentence is not enough: "Go away!" could be anyone's.
    """
    if len(paragraph) <= _ENOUGH_CONTEXT:
        yield place - paragraph.start, *keys[paragraph.start : paragraph.stop]
    for start in range(max(0, place - _ENOUGH_CONTEXT), place + 1):
        if len(row := keys[start : start + _ENOUGH_CONTEXT + 1]) > _ENOUGH_CONTEXT:
            yield place - start, *row


def _likeness(old: Sequence[str], old_place: int, new: Sequence[str], new_place: int) -> int:
    """How many words are the same in a row, before the two places and after them."""
    before = old[:old_place][::-1], new[max(0, new_place - _CONTEXT) : new_place][::-1]
    after = old[old_place:], new[new_place : new_place + _CONTEXT + 1]
    return sum(len(list(takewhile(bool, map(str.__eq__, *sides)))) for sides in (before, after))
