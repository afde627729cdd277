"""The user's decisions about accents and boundaries. They are kept apart from any model's, and win over them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from eclipse_ssml.document import Accent, Boundary, Constraint, Paragraph, Word
from eclipse_ssml.errors import EclipseError

from .alignment import same_words
from .anchors import Anchored, Aside

Correction = dict[str, str | None]
"""A word's "accent", the "boundary" after it, or both, named as in our JSON."""
REASON = "your_correction"
_VALUES = {"accent": (None, *Accent), "boundary": tuple(map(str, Boundary))}
_WITHDRAWN = "withdrawn"


def tokens_of(paragraphs: Iterable[Paragraph]) -> list[str]:
    return ["\n" * (not place) + word.written for own in paragraphs for place, word in enumerate(own.words)]


def marks_of(word: Word) -> Correction:
    return {"accent": word.accent and word.accent.value, "boundary": str(word.boundary)}


def words_of(paragraphs: Iterable[Paragraph]) -> list[Word]:
    return [word for paragraph in paragraphs for word in paragraph.words]


@dataclass(frozen=True)
class Corrections(Anchored[Correction]):
    """The corrections in one text.

    corrections = Corrections(tokens_of(paragraphs), {3: {"accent": None}})
    corrections.follow(tokens_of(edited)).mark(edited, frontend.mark)
    """

    @classmethod
    def made_in(cls, edited: Sequence[Paragraph], shown: Sequence[Paragraph]) -> "Corrections":
        """The marks that the user has changed in a marked text, and all those of the words that they added."""
        tokens, shown_words = tokens_of(edited), words_of(shown)
        earlier = {
            new: marks_of(shown_words[old]) for old, new in same_words(tokens_of(shown), tokens).items()
        }
        changes = (
            _changes(earlier.get(place, {}), marks_of(word)) for place, word in enumerate(words_of(edited))
        )
        return cls(tokens, {place: own for place, own in enumerate(changes) if own})

    def with_changes(self, base: "Corrections", mine: "Corrections") -> "Corrections":
        """Takes over, mark by mark, what `mine` has changed or withdrawn since `base`. The rest stays as it is here."""
        base = base.follow(mine.words)
        changed = {
            place: _changes(base.at.get(place, {}), mine.at.get(place, {})) for place in {*base.at, *mine.at}
        }
        changes = Corrections(mine.words, {place: own for place, own in changed.items() if own}).follow(
            self.words
        )
        at = dict(self.at)
        for place, own in changes.at.items():
            at[place] = _changed(at.get(place, {}), own)
        # The words around one may differ, if the two sides came to their text by other steps.
        aside, known = _by_context(self.aside), set(map(_without_context, base.aside))
        newly_aside = _by_context(own for own in mine.aside if _without_context(own) not in known)
        for key, own in [*newly_aside.items(), *_by_context(changes.aside).items()]:
            aside[key] = _changed(aside.get(key, {}), own)
        return Corrections(
            self.words,
            {place: own for place, own in at.items() if own},
            [Aside(*key, own) for key, own in aside.items() if own],
        )

    def mark(self, paragraphs: Sequence[Paragraph], mark: Callable[[Sequence[Paragraph]], object]) -> None:
        """Lets a front end's `mark` decide all that the user has not. Their marks outrank the author's."""
        self.impose(paragraphs)
        words = words_of(paragraphs)
        for place, correction in self.at.items():
            word = words[place]
            if "accent" in correction:
                word.accent_constraint = Constraint(bool(word.accent), REASON)
            if "boundary" in correction:
                word.boundary_constraint = Constraint(word.boundary, REASON)
        mark(paragraphs)
        self.impose(paragraphs)  # A constraint says that a word has an accent, but not which.

    def impose(self, paragraphs: Sequence[Paragraph]) -> None:
        """Gives the corrected words their marks, and changes no other word."""
        words = words_of(paragraphs)
        for place, correction in self.at.items():
            word = words[place]
            if "accent" in correction:
                word.accent = Accent(correction["accent"]) if correction["accent"] else None
                if not word.accent:
                    word.delivery = replace(word.delivery, focus=False)
            if name := correction.get("boundary"):
                _set_boundary(word, Boundary[name.upper()])

    def to_json(self) -> dict[str, Any]:
        return {
            "words": list(self.words),
            "at": {str(place): own for place, own in self.at.items()},
            "aside": [
                {"words": list(own.words), "place": own.place, "value": own.value} for own in self.aside
            ],
        }

    @classmethod
    def from_json(cls, data: Any) -> "Corrections":
        try:
            words, at = list(data["words"]), {int(place): own for place, own in data["at"].items() if own}
            aside = [Aside(tuple(own["words"]), own["place"], own["value"]) for own in data["aside"]]
            placed = [(words, *own) for own in at.items()] + [
                (own.words, own.place, own.value) for own in aside
            ]
            texts = [words, *(own.words for own in aside)]
            if all(_fits(*own) for own in placed) and all(
                isinstance(own, str) for text in texts for own in text
            ):
                return cls(words, at, aside)
        except (LookupError, TypeError, ValueError, AttributeError):
            pass
        raise EclipseError("these are not corrections as eclipse-ssml keeps them")


def _fits(words: Sequence[str], place: int, correction: Correction) -> bool:
    is_known = all(value in _VALUES[mark] for mark, value in correction.items())
    return is_known and isinstance(place, int) and 0 <= place < len(words)


def _set_boundary(word: Word, boundary: Boundary) -> None:
    if boundary != (word.boundary_constraint.value if word.boundary_constraint else word.boundary):
        # The author's pause and tone went with the boundary that has been overruled.
        _, word.tone, word.pause = word.implied
        word.delivery = replace(word.delivery, pause=None)
    word.boundary = boundary


def _changes(old: Correction, new: Correction) -> Correction:
    return dict.fromkeys(old.keys() - new.keys(), _WITHDRAWN) | dict(sorted(new.items() - old.items()))


def _changed(old: Correction, changes: Correction) -> Correction:
    return {mark: value for mark, value in (old | changes).items() if value != _WITHDRAWN}


def _by_context(aside: Iterable[Aside[Correction]]) -> dict[tuple[tuple[str, ...], int], Correction]:
    return {(own.words, own.place): own.value for own in aside}


def _without_context(aside: Aside[Correction]) -> tuple[object, ...]:
    return aside.words[aside.place].strip(), *sorted(aside.value.items())
