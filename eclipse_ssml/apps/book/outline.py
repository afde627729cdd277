"""The little that is kept of each paragraph, so that a book's chapters can be chosen with all of it in view."""

from dataclasses import dataclass

from eclipse_ssml.document import Paragraph, ParagraphKind
from eclipse_ssml.languages import Language
from eclipse_ssml.text.words import split_words

from .labels import LONGEST_TITLE, Label, numeral_value, plain, read_label

_OPENING_WORDS = 8
_WORDS_TO_A_NUMBER = 10
"""In a table of contents whose lines have run together, at least one word in so many is a number."""


@dataclass(slots=True)
class Line:
    size: int
    text: str
    """All of a short paragraph or a list, and otherwise its first words."""
    kind: ParagraphKind
    level: int
    section: str | None
    starts_file: bool
    is_paratext: bool
    is_list: bool
    """Whether it is full of numbers."""
    label: Label | None
    listed_label: Label | None
    """That of its title in an EPUB's contents."""

    @property
    def is_short(self) -> bool:
        return self.size <= LONGEST_TITLE

    @property
    def is_prose(self) -> bool:
        return not self.is_short and not self.is_list

    @property
    def is_item(self) -> bool:
        return self.kind in (ParagraphKind.ITEM, ParagraphKind.CELL)

    @property
    def number(self) -> int:
        """The number that it has if it is a heading, or zero."""
        return self.label.number if self.label and self.is_short and not self.is_item else 0

    @property
    def title(self) -> str:
        return self.section if self.section and (self.level or not self.label) else self.text

    @property
    def name(self) -> str:
        """The form in which its title is compared with others."""
        return plain(self.title) if self.is_short or self.section else ""


def outline_of(paragraph: Paragraph, language: Language) -> Line:
    words = paragraph.words
    # A lone I is more often a pronoun, and a lone capital an initial.
    numbers = sum(
        bool(numeral_value(word.text))
        for word in words
        if word.text[0].isdigit() or (word.text.isupper() and len(word.text.rstrip(".")) > 1)
    )
    is_list = numbers >= max(2, len(words) / _WORDS_TO_A_NUMBER)
    kept = words if is_list or len(words) <= LONGEST_TITLE else words[:_OPENING_WORDS]
    listed = split_words(paragraph.section, language) if paragraph.section and paragraph.level else []
    return Line(
        len(words),
        " ".join(word.written for word in kept),
        paragraph.kind,
        paragraph.level,
        paragraph.section,
        paragraph.starts_text,
        paragraph.is_paratext,
        is_list,
        read_label(words, language),
        read_label(listed, language),
    )
