"""Where each chapter stands in an output folder, also when only some are made this time."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from .chapters import Chapter, Selection
from .work import file_name


@dataclass
class Listed:
    number: int
    title: str
    is_paratext: bool
    is_chosen: bool


@dataclass
class Shelf:
    """All the book's chapters, without their text."""

    selection: Selection
    chapters: list[Listed] = field(default_factory=list)

    def listing(self, chapters: Iterable[Chapter]) -> Iterator[Chapter]:
        """Notes each chapter as it passes."""
        self.chapters = []
        for own in chapters:
            self.chapters.append(Listed(own.number, own.title, own.is_paratext, self.selection.takes(own)))
            yield own

    @property
    def chosen(self) -> list[Listed]:
        return [chapter for chapter in self.chapters if chapter.is_chosen]

    @property
    def is_partial(self) -> bool:
        return self.selection.ranges is not None and len(self.chosen) < len(self.chapters)

    def places(self, earlier: Sequence[str]) -> tuple[list[int], int]:
        """The chosen chapters' numbers in the folder, and the highest of all. `earlier` has the stems that are there.

        A chapter keeps its number whichever others are chosen. Paratext has one only if it has a file.
        """
        present = set(map(_title_in, earlier)) if self.is_partial else set()
        counted = [
            own
            for own in self.chapters
            if own.is_chosen or not own.is_paratext or _slug(own.title) in present
        ]
        return [place for place, own in enumerate(counted, 1) if own.is_chosen], len(counted)


def stem_of(place: int, title: str, part: int = 1) -> str:
    """A further part of a chapter sorts after its first."""
    return file_name(place, title) + (f"_{part}" if part > 1 else "")


def with_titles(stems: Iterable[str], titles: Iterable[str]) -> set[str]:
    slugs = set(map(_slug, titles))
    return {stem for stem in stems if not slugs.isdisjoint((_title_in(stem), stem.partition("-")[2]))}


def _slug(title: str) -> str:
    return file_name(0, title).partition("-")[2]


def _title_in(stem: str) -> str:
    return re.sub(r"^\d+-|_\d+$", "", stem)
