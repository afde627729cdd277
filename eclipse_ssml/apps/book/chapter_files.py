"""Keeps each chapter's marked file in step with the store, through edits by hand, kills and full disks."""

import os
from pathlib import Path

from eclipse_ssml.decoding import decode
from eclipse_ssml.errors import naming
from eclipse_ssml.files import in_the_way
from eclipse_ssml.languages import Language
from eclipse_ssml.text.corrections import Corrections

from .chapter_text import from_marked_text, marked_text
from .revising import take_changes
from .store import Row, Store, digest, unpack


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
            shown, edited = (
                from_marked_text("".join(decode([own])), self._language) for own in (row.shown, text)
            )
        made, aside = Corrections.made_in(edited.paragraphs, shown.paragraphs), self._store.aside()
        take_changes(row, aside, (shown, Corrections(made.words)), (edited, made), self._language)
        row.shown = text
        self._store.put(row)
        self._store.put_aside(aside)
        self._store.commit()

    def show(self, row: Row) -> None:
        """Stores the chapter, and writes its file if that is out of date."""
        path = self._folder / row.file
        while not (row.is_shown and path.exists()):
            if row.shown is None and os.path.lexists(path):
                raise in_the_way(path)
            row.coming = marked_text(unpack(row.current), self._language).encode()
            row.is_shown = False
            self._drafts.mkdir(exist_ok=True)
            self._draft(row).write_bytes(row.coming)
            self._store.put(row)
            self._store.commit()
            if self._on_disk(row) in (None, row.shown):
                self._draft(row).replace(path)
            self.take_edits(row)  # The user may have saved the file while the model worked.

    def remove(self, row: Row) -> None:
        """For a chapter that has left the book. A file that holds edits we have not seen becomes the user's own."""
        if row.shown is not None and self._on_disk(row) == row.shown:
            (self._folder / row.file).unlink()
        self._store.remove(row)
        self._store.commit()

    def drop_drafts(self) -> None:
        """Call this only when every chapter's edits have been taken."""
        for draft in self._drafts.glob("*"):
            draft.unlink()

    def _settle(self, row: Row, has_arrived: bool) -> None:
        draft = self._draft(row)
        row.shown, row.coming, row.is_shown = row.coming if has_arrived else row.shown, None, has_arrived
        self._store.put(row)
        self._store.commit()
        draft.unlink(missing_ok=True)

    def _draft(self, row: Row) -> Path:
        return self._drafts / digest(row.file.encode() + (row.coming or b""))

    def _on_disk(self, row: Row) -> bytes | None:
        path = self._folder / row.file
        return path.read_bytes() if path.exists() else None
