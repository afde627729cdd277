"""A book's work folder: a marked file for each chapter and the lexicon, which the user edits, and our own notes."""

import hashlib
import json
import os
import re
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from itertools import chain
from pathlib import Path

from eclipse_ssml.decoding import read_text
from eclipse_ssml.document import Document, Paragraph, ParagraphKind
from eclipse_ssml.errors import EclipseError, naming
from eclipse_ssml.files import in_the_way, write_text
from eclipse_ssml.frontend import Frontend
from eclipse_ssml.reading.lexicon_files import read_lexicon
from eclipse_ssml.reading.marked import read_marked
from eclipse_ssml.text.lexicon import Lexicon
from eclipse_ssml.writing import to_marked

from .chapters import Chapter
from .corrections import keep_corrections

VERSION = 1
_HEADING = "heading"
"""The comment that makes the next paragraph a heading."""
_NEW_LEXICON = """version 2
# This book's own words, one a line. For example:
# Cholmondeley  say  Chumley
# Siobhan  ipa  ʃɪˈvɔːn
# however  never
"""


@dataclass
class ChapterFile:
    """What the index says of one chapter."""

    file: str
    title: str
    fingerprint: str
    """A hash of the source's text and of all that decides its marks."""
    pronunciations: dict[str, str] = field(default_factory=dict)
    """The pronunciations that the source gave, for which marked text has no place."""


class WorkFolder:
    def __init__(self, path: Path) -> None:
        self.path, self.lexicon_file, self.sounds = path, path / "lexicon.txt", path / ".sounds"
        self._index, self._earlier = path / "book.json", path / ".as-predicted"
        self.language = self.title = ""
        self.entries: list[ChapterFile] = []
        if self._index.exists():
            try:
                index = json.loads(self._index.read_bytes())
                if index["version"] != VERSION:
                    raise EclipseError(
                        f"{self._index}: version {index['version']} needs a newer eclipse-ssml"
                    )
                self.language, self.title = index["language"], index["title"]
                self.entries = [ChapterFile(**entry) for entry in index["chapters"]]
                if any(Path(entry.file).name != entry.file for entry in self.entries):
                    raise ValueError
            except (ValueError, LookupError, TypeError):
                raise EclipseError(f"{self._index}: not the index of a book, or a damaged one") from None

    def strangers(self) -> set[Path]:
        """The marked files here that we did not write. Ours are in the index, or about to be."""
        listed = {entry.file for entry in self.entries}
        return {
            path
            for path in self.path.glob("*.marked")
            if path.name not in listed and not (self._earlier / path.name).exists()
        }

    def check(self, chapters: Iterable[tuple[int, str]]) -> None:
        """Refuses if another's file has the name of one of these chapters, by number and title."""
        names = {self.path / f"{file_name(*chapter)}.marked" for chapter in chapters}
        sounds = {path for path in self.sounds.glob("*.flac") if not re.fullmatch("[0-9a-f]{32}", path.stem)}
        if found := names & self.strangers() | sounds:
            raise in_the_way(min(found))

    def start(self, language: str, title: str) -> None:
        self.language, self.title = language, title
        for folder in (self.sounds, self._earlier):
            folder.mkdir(parents=True, exist_ok=True)
        if not os.path.lexists(self.lexicon_file):
            write_text(self.lexicon_file, _NEW_LEXICON)
        self._unclaimed = list(self.entries)

    def lexicon(self) -> Lexicon:
        return read_lexicon(self.lexicon_file) if self.lexicon_file.exists() else Lexicon()

    def update(self, chapter: Chapter, frontend: Frontend, settings: str, has_marks: bool) -> ChapterFile:
        """Marks the chapter anew if its source or `settings` have changed, and keeps the user's corrections."""
        source = to_marked(Document(self.language, _with_comments(chapter)))
        fingerprint = hashlib.sha256((settings + source).encode()).hexdigest()[:20]
        entry = self._claim(chapter, source, fingerprint)
        path, earlier = self.path / entry.file, self._earlier / entry.file
        entry.pronunciations = {
            w.text: w.pronunciation for p in chapter.paragraphs for w in p.words if w.pronunciation
        }
        if entry.fingerprint != fingerprint or not path.exists():
            paragraphs = chapter.paragraphs if has_marks else frontend.mark(chapter.paragraphs)
            predicted = to_marked(Document(self.language, paragraphs))
            if not path.exists():
                # This shows that the chapter is ours, if a kill comes before the index is written.
                write_text(earlier, predicted)
            elif earlier.exists():
                keep_corrections(self._read(earlier, frontend), self._read(path, frontend), paragraphs)
            # In this order, a kill in between can only make a new mark look like a correction.
            write_text(path, to_marked(Document(self.language, paragraphs)))
            write_text(earlier, predicted)
            entry.title, entry.fingerprint = chapter.title, fingerprint
            self.save_index()
        return entry

    def put_first(self, entries: list[ChapterFile]) -> None:
        """Puts these in the book's order. The chapters not chosen this time keep their files and corrections."""
        self.entries = entries + [entry for entry in self.entries if entry not in entries]
        self.save_index()

    def save_index(self) -> None:
        index: dict[str, object] = {"version": VERSION, "language": self.language, "title": self.title}
        index["chapters"] = list(map(asdict, self.entries))
        write_text(self._index, json.dumps(index, ensure_ascii=False, indent=1) + "\n")

    def read(self, entry: ChapterFile, frontend: Frontend) -> Chapter:
        """The chapter as the user has left it, ready to be spoken. Its first comment is its title."""
        paragraphs = self._read(self.path / entry.file, frontend)
        titles = [
            comment for paragraph in paragraphs[:1] for comment in paragraph.comments if comment != _HEADING
        ]
        for paragraph in paragraphs:
            paragraph.kind = ParagraphKind.HEADING if _HEADING in paragraph.comments else ParagraphKind.TEXT
        for word in (word for paragraph in frontend.take_marks(paragraphs) for word in paragraph.words):
            if word.spoken is None:
                word.pronunciation = word.pronunciation or entry.pronunciations.get(word.text)
        return Chapter(0, titles[0] if titles else entry.title, paragraphs)

    def _read(self, path: Path, frontend: Frontend) -> list[Paragraph]:
        with naming(path):
            return list(chain.from_iterable(read_marked([read_text(path)], frontend.language)))

    def _claim(self, chapter: Chapter, source: str, fingerprint: str) -> ChapterFile:
        """The earlier chapter that this one is: the same text, or else much the same. Otherwise a new one."""
        entry = next((entry for entry in self._unclaimed if entry.fingerprint == fingerprint), None)
        if entry is None and self._unclaimed:
            pairs = _word_pairs(source)
            likeness = [
                self._likeness(entry, pairs) + 0.3 * (entry.title == chapter.title)
                for entry in self._unclaimed
            ]
            entry = self._unclaimed[likeness.index(max(likeness))] if max(likeness) > 0.45 else None
        if entry:
            self._unclaimed.remove(entry)
            return entry
        name = file_name(chapter.number, chapter.title)
        while self._is_taken(f"{name}.marked"):
            name += "+"
        self.entries.append(ChapterFile(f"{name}.marked", chapter.title, ""))
        return self.entries[-1]

    def _is_taken(self, name: str) -> bool:
        is_stranger = os.path.lexists(self.path / name) and not (self._earlier / name).exists()
        return is_stranger or any(entry.file == name for entry in self.entries)

    def _likeness(self, entry: ChapterFile, pairs: set[tuple[str, str]]) -> float:
        path = self._earlier / entry.file
        theirs = _word_pairs(read_text(path)) if path.exists() else set()
        return 2 * len(pairs & theirs) / max(1, len(pairs) + len(theirs))


def _word_pairs(marked: str) -> set[tuple[str, str]]:
    words = re.findall(r"\w+", marked)
    return set(zip(words, words[1:], strict=False))


def _with_comments(chapter: Chapter) -> list[Paragraph]:
    for number, paragraph in enumerate(chapter.paragraphs):
        title = () if number else (" ".join(chapter.title.split()),)
        paragraph.comments = (*title, *[_HEADING] * (paragraph.kind == ParagraphKind.HEADING))
        paragraph.starts_text = number == 0
    return chapter.paragraphs


def file_name(number: int, title: str) -> str:
    words = "-".join(re.findall(r"\w+", title.lower()))
    return f"{number:03}-{words[:50] or 'chapter'}"
