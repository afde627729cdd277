"""A book's work folder: a marked file for each chapter and the lexicon, which the user edits, and our own notes."""

import json
import os
import re
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from eclipse_ssml.apps.conversion import Choices
from eclipse_ssml.document import Paragraph
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.files import in_the_way, write_text
from eclipse_ssml.frontend import Frontend
from eclipse_ssml.languages import Language, get_language
from eclipse_ssml.models import NAMES, default_model
from eclipse_ssml.reading.lexicon_files import read_lexicon
from eclipse_ssml.text.corrections import Corrections
from eclipse_ssml.text.lexicon import Lexicon

from . import first_version, revising
from .chapter_files import ChapterFiles
from .chapter_text import from_plain_text, plain_text
from .chapters import Chapter
from .following import follow_edition
from .store import Row, Store, digest, open_store, unpack

VERSION = 2
_MODELS = ("model", "phrasing", "accents")
_NEW_LEXICON = """version 2
# This book's own words, one a line. For example:
# Cholmondeley  say  Chumley
# Siobhan  ipa  ʃɪˈvɔːn
# however  never
"""


@dataclass(frozen=True)
class ChapterFile:
    file: str
    title: str
    number: int
    revision: str
    """It changes whenever the chapter's text or marks do."""


@dataclass
class Draft:
    """A chapter as the studio edits it."""

    text: str
    """Plain lines, with the title and `# heading` as comments."""
    corrections: Corrections
    paragraphs: list[Paragraph] = field(default_factory=list)
    """With their marks and all that the source asks for, but not yet through the front end."""


class WorkFolder:
    """`book` and any number of the studio's threads may use one at the same time."""

    def __init__(self, path: Path) -> None:
        self.path, self.lexicon_file, self.sounds = path, path / "lexicon.txt", path / ".sounds"
        self._index_file, self._database = path / "book.json", path / "corrections.sqlite"
        self._index = self._read_index()
        self.language: str = self._index["language"]
        self.title: str = self._index["title"]

    @property
    def entries(self) -> list[ChapterFile]:
        """The chapters that have a marked file, in the book's order."""
        if not self.language:
            return []
        with self._opened() as (store, _):
            return [_entry(row) for row in store.rows() if row.place and row.has_file]

    def lexicon(self) -> Lexicon:
        return read_lexicon(self.lexicon_file) if self.lexicon_file.exists() else Lexicon()

    def choices(self) -> Choices:
        """Those of the last `book` run, without the folder's own lexicon."""
        stored = self._index.get("choices", {"model": default_model("best")})
        return Choices(**stored | {"lang": self.language, "lexicon": Lexicon(**stored.get("lexicon", {}))})

    def locked(self) -> AbstractContextManager[object]:
        from filelock import FileLock

        return FileLock(self.path.resolve() / ".corrections-lock", is_singleton=True)

    def strangers(self) -> set[Path]:
        """The marked files here that we did not write."""
        ours = set[str]()
        if self.language:
            with self._opened() as (store, _):
                ours = {row.file for row in store.rows() if row.has_file}
        return {path for path in self.path.glob("*.marked") if path.name not in ours}

    def check(self, chapters: Iterable[tuple[int, str]]) -> None:
        """Refuses if another's file has the name of one of these chapters, by number and title."""
        names = {self.path / f"{file_name(*chapter)}.marked" for chapter in chapters}
        sounds = {path for path in self.sounds.glob("*.flac") if not re.fullmatch("[0-9a-f]{32}", path.stem)}
        if found := names & self.strangers() | sounds:
            raise in_the_way(min(found))

    def start(self, title: str, choices: Choices, has_marks: bool) -> None:
        """Notes how the book is marked, so that the studio does the same."""
        self.sounds.mkdir(parents=True, exist_ok=True)
        if not os.path.lexists(self.lexicon_file):
            write_text(self.lexicon_file, _NEW_LEXICON)
        own, stored = asdict(self.lexicon()), asdict(choices)
        stored["lexicon"] = {
            kind: {word: value for word, value in table.items() if word not in own[kind]}
            for kind, table in stored["lexicon"].items()
        }
        stored |= {
            name: str(Path(stored[name]).resolve()) for name in _MODELS if stored[name] not in (None, *NAMES)
        }
        self.language, self.title = stored.pop("lang"), title
        with self._opened():
            self._write_index(language=self.language, title=title, choices=stored, has_marks=has_marks)

    def follow(self, chapters: Iterable[Chapter], language: Language) -> list[ChapterFile]:
        """Takes the book as it is now, and gives all its chapters. `update` marks them."""
        with self._opened(language) as (store, files):
            taken = {path.name for path in self.path.glob("*.marked")}
            for row in store.rows():
                if row.place:
                    files.take_edits(row)
                else:
                    files.remove(row)  # A kill came between the store and its file.
                taken.add(row.file)
            files.drop_drafts()

            def name_file(number: int, title: str) -> str:
                name = file_name(number, title)
                while f"{name}.marked" in taken:
                    name += "+"
                return f"{name}.marked"

            follow_edition(store, chapters, name_file, language)
            for row in store.rows():
                if not row.place:
                    files.remove(row)
            return list(map(_entry, store.rows()))

    def update(self, entries: Sequence[ChapterFile], frontend: Frontend) -> list[ChapterFile]:
        """Takes in the user's edits, and marks a chapter anew if its source or the settings have changed."""
        with self._opened(frontend.language) as (store, files):
            rows = [self._current(entry.file, frontend, store, files) for entry in entries]
            files.show(*rows)
            return list(map(_entry, rows))

    def read(self, entry: ChapterFile, frontend: Frontend) -> Chapter:
        """The chapter as the user has left it, ready to be spoken."""
        with self._opened() as (store, _):
            chapter = unpack(store.row(entry.file).current)
        chapter.paragraphs = frontend.take_marks(own for own in chapter.paragraphs if own.sentences)
        return chapter

    def draft(self, file: str, frontend: Frontend | None = None) -> Draft:
        """With a front end, the marks follow its lexicon, which may have changed since the last `book` run."""
        frontend = frontend or self._as_marked()
        with self._opened(frontend.language) as (store, files):
            files.show(self._current(file, frontend, store, files))
            chapter, corrections = store.row(file).open(store.aside().marks)
        return Draft(plain_text(chapter), corrections, [own for own in chapter.paragraphs if own.sentences])

    def save(self, file: str, base: Draft, mine: Draft, frontend: Frontend) -> Draft:
        """Merges what the user has made of `base` into the chapter as it is now. No other part of that changes."""
        versions = [(from_plain_text(own.text, frontend.language), own.corrections) for own in (base, mine)]
        with self._opened(frontend.language) as (store, files):
            row, aside = self._current(file, frontend, store, files), store.aside()
            earlier = row.current
            if unseen := revising.take_changes(row, aside, versions[0], versions[1], frontend.language):
                revising.mark(row, frontend, self._index.get("has_marks", False), unseen)
            row.is_shown = row.is_shown and row.current == earlier
            store.put(row)
            store.put_aside(aside)
            files.show(row)
        return self.draft(file, frontend)

    def note_aside(self) -> list[str]:
        """Lists the corrections whose words are gone in the index, and gives those that it did not list yet."""
        with self._opened() as (store, _):
            names, listed = store.aside().names, set(self._index.get("set_aside", ()))
            self._write_index(set_aside=names)
        return [name for name in names if name not in listed]

    def _current(self, file: str, frontend: Frontend, store: Store, files: ChapterFiles) -> Row:
        row, settings = store.row(file), self._settings(frontend.lexicon)
        files.take_edits(row)
        if row.has_file and not (self.path / file).exists() and not unpack(row.current).size:
            aside = store.aside()
            revising.restore_text(row, aside, frontend.language)
            store.put_aside(aside)
        # Until `book` has run, nothing says which model marked a folder of version 1.
        if row.settings != settings and "choices" in self._index:
            revising.mark(row, frontend, self._index["has_marks"])
            row.settings = settings
        return row

    def _as_marked(self) -> Frontend:
        choices = self.choices()
        return replace(choices, lexicon=choices.lexicon | self.lexicon()).frontend()

    def _settings(self, lexicon: Lexicon) -> str:
        """A digest of all that decides the marks. A model file may have been trained anew under the same name."""
        choices = self._index.get("choices", {}) | {"lexicon": [lexicon.accents, lexicon.abbreviations]}
        paths = [Path(choices[name]) for name in _MODELS if choices.get(name) not in (None, *NAMES)]
        times = [path.stat().st_mtime for path in paths if path.exists()]
        return digest(json.dumps([self.language, choices, times], sort_keys=True).encode())

    @contextmanager
    def _opened(self, language: Language | None = None) -> Iterator[tuple[Store, ChapterFiles]]:
        language = language or get_language(self.language)
        if "choices" in self._index and not self._database.exists() and any(self.path.glob("*.marked")):
            raise EclipseError(
                f"{self._database} is missing, and with it what your corrections are; put it back, "
                "or move the marked files away to start anew"
            )
        with self.locked(), open_store(self._database) as store:
            if self._index["version"] == 1:
                self._upgrade(store, language)
            yield store, ChapterFiles(self.path, store, language)

    def _upgrade(self, store: Store, language: Language) -> None:
        self._index = self._read_index()  # Another program may have done it meanwhile.
        first_version.take_over(self.path, self._index.pop("chapters", []), store, language)
        self._write_index(version=VERSION)
        shutil.rmtree(self.path / first_version.PREDICTED, ignore_errors=True)

    def _read_index(self) -> dict[str, Any]:
        if not self._index_file.exists():
            return {"version": VERSION, "language": "", "title": ""}
        try:
            index = dict(json.loads(self._index_file.read_bytes()))
            if index["version"] not in (1, VERSION):
                raise EclipseError(
                    f"{self._index_file}: version {index['version']} needs a newer eclipse-ssml"
                )
            names = [chapter["file"] for chapter in index.get("chapters", [])]
            if all(Path(name).name == name for name in names) and isinstance(
                index["language"] + index["title"], str
            ):
                return index
        except (ValueError, LookupError, TypeError):
            pass
        raise EclipseError(f"{self._index_file}: not the index of a book, or a damaged one")

    def _write_index(self, **changes: object) -> None:
        self._index |= changes
        write_text(self._index_file, json.dumps(self._index, ensure_ascii=False, indent=1) + "\n")


def _entry(row: Row) -> ChapterFile:
    return ChapterFile(row.file, row.title, row.place or 0, digest(row.current))


def file_name(number: int, title: str) -> str:
    words = "-".join(re.findall(r"\w+", title.lower()))
    return f"{number:03}-{words[:50] or 'chapter'}"
