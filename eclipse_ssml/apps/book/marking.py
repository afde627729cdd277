"""Brings a work folder up to date with its book."""

import logging
from collections.abc import Iterable
from dataclasses import replace

from eclipse_ssml.apps.conversion import Choices
from eclipse_ssml.errors import EclipseError, MissingDownload
from eclipse_ssml.models import default_model
from eclipse_ssml.reading import Reading

from .chapters import Chapter, Selection
from .progress import progress_bar
from .work import ChapterFile, WorkFolder

log = logging.getLogger("eclipse_ssml")


def mark_book(
    chapters: Iterable[Chapter], reading: Reading, choices: Choices, selection: Selection, work: WorkFolder
) -> list[ChapterFile]:
    frontend = replace(choices, model=choices.model or default_model("best")).frontend()
    work.start(frontend.lang, reading.title or "")
    settings = repr(replace(choices, lexicon=replace(choices.lexicon, respellings={}, pronunciations={})))
    entries, left_out, count = [], [], 0
    with progress_bar("marking", None) as bar:
        for count, chapter in enumerate(chapters, 1):
            if not selection.takes(chapter):
                left_out.append(f"{count} ({chapter.title})")
                continue
            try:
                entries.append(work.update(chapter, frontend, settings, reading.has_marks))
            except MissingDownload as error:
                raise EclipseError(f"{error.cause}; --model fast needs no download") from None
            bar.update(chapter.size)
    selection.check(count)
    if left_out and selection.ranges is None:
        log.warning("left out: %s; --chapters all reads them", ", ".join(left_out))
    if not entries:
        raise EclipseError("the book has no chapter to read")
    work.put_first(entries)
    return entries
