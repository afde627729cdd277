"""Keeps each chapter's marked file in step with the store, through edits by hand, kills and full disks."""

import logging
import os
from pathlib import Path

from rapidfuzz.distance import Indel, Levenshtein

from eclipse_ssml.decoding import decode
from eclipse_ssml.errors import naming
from eclipse_ssml.files import in_the_way
from eclipse_ssml.languages import Language
from eclipse_ssml.text.corrections import Corrections

from .chapter_text import from_marked_text, marked_text
from .revising import take_changes
from .store import Row, Store, digest, unpack

log = logging.getLogger("eclipse_ssml")


class ChapterFiles:
    """A file and the store cannot change in one step. So a new version waits as a draft until the store knows of it.

    After a kill, the draft is still there exactly if the file is still the old one.
    """

    def __init__(self, folder: Path, store: Store, language: Language) -> None:
        self._folder, self._store, self._language = folder, store, language
        self._drafts = folder / ".coming"

    def take_edits(self, row: Row) -> None:
        """Whatever the user has changed in the file becomes a correction. The file stays as they typed it."""
        text = self._on_disk(row)
        if row.coming is not None:
            self._settle(row, text == row.coming or not (text == row.shown or self._draft(row).exists()))
        if text is None or row.shown is None or text == row.shown:
            return
        with naming(self._folder / row.file):
            versions = self._base(row, row.shown, text), text
            shown, edited = (from_marked_text("".join(decode([own])), self._language) for own in versions)
        if shown.size and not edited.size:
            log.warning("%s has no words left; delete the file to get them back", self._folder / row.file)
        made, aside = Corrections.made_in(edited.paragraphs, shown.paragraphs), self._store.aside()
        take_changes(row, aside, (shown, Corrections(made.words)), (edited, made), self._language)
        row.shown, row.replaced = text, None
        self._store.put(row)
        self._store.put_aside(aside)

    def show(self, *rows: Row) -> None:
        """Commits the store, and writes the files that are out of date."""
        while late := [row for row in rows if not (row.is_shown and (self._folder / row.file).exists())]:
            for row in late:
                if row.shown is None and os.path.lexists(self._folder / row.file):
                    raise in_the_way(self._folder / row.file)
                row.coming, row.is_shown = marked_text(unpack(row.current), self._language).encode(), False
                self._drafts.mkdir(exist_ok=True)
                self._draft(row).write_bytes(row.coming)
                self._store.put(row)
            self._store.commit()
            for row in late:
                if self._on_disk(row) in (None, row.shown):
                    self._draft(row).replace(self._folder / row.file)
                self.take_edits(row)  # The user may have saved the file while the model worked.
        self._store.commit()

    def remove(self, row: Row) -> None:
        """For a chapter that has left the book. A file that holds edits we have not seen becomes the user's own."""
        if row.shown is not None and self._on_disk(row) == row.shown:
            (self._folder / row.file).unlink()
        self._store.remove(row)
        self._store.commit()

    def drop_drafts(self) -> None:
        """Call this only when every chapter's edits have been taken."""
        self._store.commit()
        for draft in self._drafts.glob("*"):
            draft.unlink()

    def _base(self, row: Row, shown: bytes, text: bytes) -> bytes:
        """The version that the user has edited. An editor that was left open saves over the one that we replaced."""
        if row.replaced is None:
            return shown
        old, new, saved = ("".join(decode([own])).split() for own in (row.replaced, shown, text))
        ours = sum(step.tag != "equal" for step in Levenshtein.opcodes(old, new))
        detour = Indel.distance(saved, old) + Indel.distance(old, new) - Indel.distance(saved, new)
        # Someone may well undo one change by hand, but hardly all of several, and exactly.
        if ours < 2 or 4 * detour >= Indel.distance(old, new):
            return shown
        log.warning("%s was saved from an older copy; only what you changed in that is taken", row.file)
        row.is_shown = False
        return row.replaced

    def _settle(self, row: Row, has_arrived: bool) -> None:
        if has_arrived:
            row.replaced, row.shown = row.shown, row.coming
        row.coming, row.is_shown = None, has_arrived
        self._store.put(row)

    def _draft(self, row: Row) -> Path:
        return self._drafts / digest(row.file.encode() + (row.coming or b""))

    def _on_disk(self, row: Row) -> bytes | None:
        path = self._folder / row.file
        return path.read_bytes() if path.exists() else None
