"""A book's chapters, and which of them to read."""

import pickle
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields
from itertools import chain, islice
from operator import attrgetter
from tempfile import TemporaryFile

from eclipse_ssml.document import Paragraph, ParagraphKind, Word
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.languages import DEFAULT_CODE, Language, get_language
from eclipse_ssml.text.language_check import language_of

from .cuts import find_cuts
from .headings import Heading
from .labels import announce
from .outline import Line, outline_of

_OPENING = 200
"""How many paragraphs tell the language, if it is not given."""


@dataclass
class Chapter:
    number: int
    title: str
    paragraphs: list[Paragraph]
    is_paratext: bool = False
    """An imprint, contents, a colophon or the like."""

    @property
    def size(self) -> int:
        return sum(len(sentence.words) for paragraph in self.paragraphs for sentence in paragraph.sentences)


def find_chapters(
    paragraphs: Iterable[Paragraph],
    book_title: str,
    language: Language | None = None,
    with_notes: bool = False,
) -> Iterator[Chapter]:
    """Gives one chapter at a time. What comes before the first heading has the book's own title.

    Only the whole book shows which headings are its chapters. Until it is read, its words wait in a file.
    """
    paragraphs = (paragraph for paragraph in paragraphs if paragraph.sentences)
    if language is None:
        opening = list(islice(paragraphs, _OPENING))
        text = " ".join(sentence.text for paragraph in opening for sentence in paragraph.sentences)
        language, paragraphs = get_language(language_of(text, DEFAULT_CODE)), chain(opening, paragraphs)
    with TemporaryFile() as file:
        lines = []
        for paragraph in paragraphs:
            lines.append(outline_of(paragraph, language))
            _Pickler(file).dump(paragraph)
        file.seek(0)
        cuts = find_cuts(lines, book_title, language, with_notes)
        ends = [*(cut.start for cut in cuts[1:]), len(lines)]
        for number, (cut, end) in enumerate(zip(cuts, ends, strict=False), 1):
            own = {index: pickle.load(file) for index in range(cut.start, end)}
            for heading in cut.headings:
                _set_off(heading, own, lines, language)
            yield Chapter(number, cut.title or book_title, list(own.values()), cut.is_paratext)


def _set_off(
    heading: Heading, paragraphs: dict[int, Paragraph], lines: list[Line], language: Language
) -> None:
    """Makes it sound as a heading."""
    first = lines[heading.start]
    if heading.label and first.label and first.number == heading.label.number:
        announce(paragraphs[heading.start], first.label, language)
    for index in range(heading.start, heading.end):
        paragraphs[index].kind = ParagraphKind.HEADING


class _Pickler(pickle.Pickler):
    """Stores a word as its arguments, which is several times as fast as by the names of its fields."""

    _arguments = attrgetter(*(field.name for field in fields(Word)))
    dispatch_table = {Word: lambda word: (Word, _Pickler._arguments(word))}


@dataclass(frozen=True)
class Selection:
    """The chapters to read: `all`, or such as `1-3,7,10-`. The default is all but the paratext."""

    ranges: tuple[range, ...] | None = None

    @classmethod
    def parse(cls, text: str | None) -> "Selection":
        if text is None:
            return cls()
        parts = [
            re.fullmatch(r"(\d{1,6})(-(\d{0,6}))?", part.strip())
            for part in text.replace("all", "1-").split(",")
        ]
        ranges = [range(int(p[1]), int(p[3] or 10**6 if p[2] else p[1]) + 1) for p in parts if p]
        if len(ranges) < len(parts) or not all(ranges):
            raise EclipseError(f"--chapters takes all, or numbers and ranges such as 1-3,7; not {text!r}")
        return cls(tuple(ranges))

    def takes(self, chapter: Chapter) -> bool:
        if self.ranges is None:
            return not chapter.is_paratext
        return any(chapter.number in own for own in self.ranges)

    def check(self, count: int) -> None:
        if beyond := [own.start for own in self.ranges or () if not 1 <= own.start <= count]:
            raise EclipseError(f"there is no chapter {beyond[0]}; the book has {count}, which --list shows")
