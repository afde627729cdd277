"""A book's chapters, and which of them to read."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from eclipse_ssml.document import Paragraph
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.languages import CODES, fold, get_language
from eclipse_ssml.reading.typed_markup import gutenberg_marker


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


def find_chapters(paragraphs: Iterable[Paragraph], book_title: str) -> Iterator[Chapter]:
    """Gives one chapter at a time. What comes before the first heading has the book's own title."""
    chapter, is_past_end = Chapter(1, book_title, []), False
    for paragraph in (paragraph for paragraph in paragraphs if paragraph.sentences):
        marker = gutenberg_marker(paragraph.sentences[0].words)
        if marker == "start":  # The marker ends Project Gutenberg's own preamble.
            yield Chapter(
                chapter.number, "Project Gutenberg's preamble", [*chapter.paragraphs, paragraph], True
            )
            chapter = Chapter(chapter.number + 1, book_title, [])
            continue
        if not is_past_end and (marker or paragraph.section is not None):
            if chapter.paragraphs:
                yield chapter
            is_past_end = bool(marker)
            title = "Project Gutenberg's licence" if marker else paragraph.section or book_title
            is_paratext = is_past_end or paragraph.is_paratext or _names_paratext(title)
            chapter = Chapter(chapter.number + bool(chapter.paragraphs), title, [], is_paratext)
        chapter.paragraphs.append(paragraph)
    if chapter.paragraphs:
        yield chapter


def _names_paratext(title: str) -> bool:
    name = "-".join(fold(title).strip(".: ").split())
    return any(name in get_language(code).lists["paratext"] for code in CODES)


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
