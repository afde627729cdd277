"""What a work folder remembers of each chapter. In SQLite, a change to several is made whole or not at all."""

import hashlib
import json
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import asdict, astuple, dataclass, fields
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from eclipse_ssml.errors import EclipseError
from eclipse_ssml.text.anchors import Aside
from eclipse_ssml.text.corrections import Correction, Corrections, tokens_of
from eclipse_ssml.text.rewrites import Rewrite

from .chapters import Chapter

if TYPE_CHECKING:
    from pydantic import TypeAdapter


@dataclass
class Row:
    file: str
    place: int | None
    """Its number in the book, or None once it has left the book."""
    title: str
    source: bytes
    """The chapter as the book has it, packed."""
    current: bytes
    """The same with the user's edits of the text, and with its marks."""
    corrections: str = "{}"
    """JSON: the user's marks, by the place of their word in `current`."""
    settings: str = ""
    """A digest of all that decided the marks. It is empty while there are none."""
    shown: bytes | None = None
    """The marked file as we last saw it. Whatever differs from this is the user's doing."""
    coming: bytes | None = None
    """What is about to take that file's place."""
    is_shown: bool = False
    """Whether the file says what `current` does."""
    replaced: bytes | None = None
    """The file before we last wrote it, which an editor may still hold."""

    @property
    def has_file(self) -> bool:
        return (self.shown, self.coming) != (None, None)

    def keep(self, chapter: Chapter, corrections: Corrections) -> None:
        self.title, self.current, self.corrections = chapter.title, pack(chapter), json.dumps(corrections.at)

    def open(self, aside: Sequence[Aside[Correction]] = ()) -> tuple[Chapter, Corrections]:
        chapter, at = unpack(self.current), json.loads(self.corrections)
        return chapter, Corrections(
            tokens_of(chapter.paragraphs), {int(place): at[place] for place in at}, aside
        )


@dataclass
class SetAside:
    """The marks and the edits of the text whose words are nowhere in the book."""

    marks: Sequence[Aside[Correction]] = ()
    edits: Sequence[Aside[Rewrite]] = ()

    @property
    def names(self) -> list[str]:
        """A word that the user removed needs no mention when the book drops it too."""
        return [own.name for own in self.marks] + [own.name for own in self.edits if own.value.adds_text]


class Store:
    """Changes last only once `commit` is called."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        columns = ", ".join(own.name for own in fields(Row))
        database.execute(f"CREATE TABLE IF NOT EXISTS chapters ({columns}, PRIMARY KEY (file))")
        database.execute("CREATE TABLE IF NOT EXISTS aside (kind, words, place, value)")

    def commit(self) -> None:
        self._database.commit()

    def rows(self) -> Iterator[Row]:
        """In the book's order, and one at a time."""
        files = self._database.execute("SELECT file FROM chapters ORDER BY place").fetchall()
        return (self.row(file) for (file,) in files)

    def row(self, file: str) -> Row:
        found = self._database.execute("SELECT * FROM chapters WHERE file = ?", [file]).fetchone()
        if not found or Path(file).name != file:
            raise EclipseError(f"the book has no chapter {file}")
        return Row(*found)

    def put(self, row: Row) -> None:
        self._database.execute(
            f"REPLACE INTO chapters VALUES ({','.join('?' * len(fields(Row)))})", astuple(row)
        )

    def remove(self, row: Row) -> None:
        self._database.execute("DELETE FROM chapters WHERE file = ?", [row.file])

    def aside(self) -> SetAside:
        def of(kind: str) -> Iterator[tuple[tuple[str, ...], int, Any]]:
            query = "SELECT words, place, value FROM aside WHERE kind = ? ORDER BY rowid"
            for words, place, value in self._database.execute(query, [kind]):
                yield tuple(json.loads(words)), place, json.loads(value)

        edits = [Aside(words, place, Rewrite(**value)) for words, place, value in of("edits")]
        return SetAside([Aside(*own) for own in of("marks")], edits)

    def put_aside(self, aside: SetAside) -> None:
        self._database.execute("DELETE FROM aside")
        for kind, entries in asdict(aside).items():
            rows = (
                (kind, json.dumps(own["words"]), own["place"], json.dumps(own["value"])) for own in entries
            )
            self._database.executemany("INSERT INTO aside VALUES (?, ?, ?, ?)", rows)


@contextmanager
def open_store(path: Path) -> Iterator[Store]:
    try:
        with closing(sqlite3.connect(path)) as database:
            yield Store(database)
    except sqlite3.Error as error:
        raise EclipseError(f"{path}: {error}") from None


def pack(chapter: Chapter) -> bytes:
    return _adapter().dump_json(chapter, exclude_defaults=True)


def unpack(data: bytes) -> Chapter:
    return _adapter().validate_json(data)


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:20]


@cache
def _adapter() -> "TypeAdapter[Chapter]":
    from pydantic import TypeAdapter

    return TypeAdapter(Chapter)
