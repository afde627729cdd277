"""What an opened file says about its words, for which the page's text box has no place."""

from collections.abc import Sequence
from typing import Any

from pydantic import BaseModel

from eclipse_ssml.document import (
    USUAL_DELIVERY,
    Accent,
    Boundary,
    Constraint,
    Delivery,
    Paragraph,
    ParagraphKind,
)
from eclipse_ssml.text.alignment import same_words
from eclipse_ssml.text.corrections import Correction, tokens_of, words_of

_OF_ANY_WORD = ("spoken", "pronunciation", "delivery", "sense", "accent_constraint", "boundary_constraint")


class Asked(BaseModel):
    """What the file asks for one word. A paragraph's kind and comments go with its first word."""

    accent: Accent | None = None
    boundary: Boundary = Boundary.NONE
    spoken: str | None = None
    pronunciation: str | None = None
    delivery: Delivery = USUAL_DELIVERY
    sense: str | None = None
    accent_constraint: Constraint[bool] | None = None
    boundary_constraint: Constraint[Boundary] | None = None
    kind: ParagraphKind | None = None
    comments: tuple[str, ...] = ()


_NOTHING = Asked()


class Markup(BaseModel):
    """It stays on the file's own words, and is laid anew over each version of the text."""

    words: list[str]
    at: dict[int, Asked]
    has_marks: bool = False

    def lay_over(self, paragraphs: Sequence[Paragraph]) -> dict[int, Correction]:
        """Gives the words what was asked for them. The marks of a marked file are returned, by word."""
        origins = {new: old for old, new in same_words(self.words, tokens_of(paragraphs)).items()}
        owners = [paragraph for paragraph in paragraphs for _ in paragraph.words]
        marks: dict[int, Correction] = {}
        for place, (word, paragraph) in enumerate(zip(words_of(paragraphs), owners, strict=True)):
            asked = self.at.get(origins.get(place, -1), _NOTHING)
            for name in asked.model_fields_set.intersection(_OF_ANY_WORD):
                setattr(word, name, getattr(asked, name))
            paragraph.kind = asked.kind or paragraph.kind
            paragraph.comments += asked.comments
            if self.has_marks and place in origins:
                marks[place] = {"accent": asked.accent, "boundary": str(asked.boundary)}
        return marks


def markup_of(paragraphs: Sequence[Paragraph], has_marks: bool) -> dict[str, Any] | None:
    """As short as it can be, since a browser has little room."""
    at = []
    for paragraph in paragraphs:
        kind = None if paragraph.kind == ParagraphKind.TEXT else paragraph.kind
        for number, word in enumerate(paragraph.words):
            fields = {name: getattr(word, name) for name in (*_OF_ANY_WORD, "accent", "boundary")}
            fields |= {} if number else {"kind": kind, "comments": paragraph.comments}
            at.append({name: value for name, value in fields.items() if value != getattr(_NOTHING, name)})
    if not has_marks and not any(at):
        return None
    asked = {place: Asked(**own) for place, own in enumerate(at) if own}
    markup = Markup(words=tokens_of(paragraphs), at=asked, has_marks=has_marks)
    return markup.model_dump(mode="json", exclude_defaults=True)
