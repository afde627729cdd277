"""Brings a work folder up to date with its book."""

import logging
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import accumulate, groupby

from eclipse_ssml.apps.conversion import Choices
from eclipse_ssml.errors import EclipseError, MissingDownload
from eclipse_ssml.models import NAMES, default_model
from eclipse_ssml.reading import Reading

from .chapters import Chapter, Selection
from .progress import progress_bar
from .work import ChapterFile, WorkFolder

log = logging.getLogger("eclipse_ssml")
_MOST_NAMED = 10
_BATCH_WORDS = 2_000


def mark_book(
    chapters: Iterable[Chapter], reading: Reading, choices: Choices, selection: Selection, work: WorkFolder
) -> list[ChapterFile]:
    """Gives the chosen chapters. The others keep their corrections, and are marked once they are chosen."""
    choices = replace(choices, model=choices.model or default_model("best"))
    frontend = choices.frontend()
    if not {choices.model, choices.phrasing, choices.accents} <= {None, *NAMES}:
        frontend.load()  # The folder must not remember a model that is not there.
    work.start(reading.title or "", choices, reading.has_marks)
    sizes: dict[int, int] = {}
    book = work.follow(_choosing(chapters, selection, sizes), frontend.language)
    _name_aside(work)
    entries = []
    with progress_bar("marking", sum(sizes.values())) as bar:
        for batch in _batches([entry for entry in book if entry.number in sizes], sizes):
            try:
                entries += work.update(batch, frontend)
            except MissingDownload as error:
                raise EclipseError(f"{error.cause}; --model fast needs no download") from None
            bar.update(sum(sizes[entry.number] for entry in batch))
    return entries


def _batches(entries: list[ChapterFile], sizes: dict[int, int]) -> Iterator[list[ChapterFile]]:
    """Short chapters are stored together, since each commit waits for the disk."""
    ends = accumulate(sizes[entry.number] for entry in entries)
    for _, batch in groupby(zip(ends, entries, strict=True), lambda own: own[0] // _BATCH_WORDS):
        yield [entry for _, entry in batch]


def _choosing(chapters: Iterable[Chapter], selection: Selection, sizes: dict[int, int]) -> Iterator[Chapter]:
    """Passes all chapters on, and notes the size of each chosen one. A wrong choice stops it before any change."""
    left_out = []
    for chapter in chapters:
        if selection.takes(chapter):
            sizes[chapter.number] = chapter.size
        else:
            left_out.append(f"{chapter.number} ({chapter.title})")
        yield chapter
    selection.check(len(sizes) + len(left_out))
    if left_out and selection.ranges is None:
        log.warning("left out: %s; --chapters all reads them", ", ".join(left_out))
    if not sizes:
        raise EclipseError("the book has no chapter to read")


def _name_aside(work: WorkFolder) -> None:
    if names := work.note_aside():
        more = f", and {len(names) - _MOST_NAMED} more that book.json lists" * (len(names) > _MOST_NAMED)
        log.warning(
            "corrections kept aside until their words return: %s%s", "; ".join(names[:_MOST_NAMED]), more
        )
