"""One listening test in one SQLite file: its stimuli, its participants and their answers."""

import errno
import hashlib
import json
import math
import secrets
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from eclipse_ssml.errors import EclipseError
from eclipse_ssml.files import replacing

from .design import SECONDS_FOR_A_WORD, Trial, check_answer, plan_trials

VERSION = 3
"""Older files are used without conversion. Version 2 does not say whether it is ready-made.
Version 1 also has no instructions, and its ratings have one scale."""
MOST_PARTICIPANTS = 10_000
_APPLICATION = 0x45434C50
_SCHEMA = f"""
PRAGMA application_id = {_APPLICATION};
PRAGMA user_version = {VERSION};
CREATE TABLE test (
    kind TEXT NOT NULL, title TEXT NOT NULL, language TEXT NOT NULL, token_hash TEXT NOT NULL,
    instructions TEXT NOT NULL, is_ready_made INTEGER NOT NULL);
CREATE TABLE sentences (number INTEGER PRIMARY KEY, words TEXT NOT NULL);
CREATE TABLE stimuli (
    sentence INTEGER NOT NULL REFERENCES sentences, system TEXT NOT NULL, marks TEXT NOT NULL, audio BLOB,
    PRIMARY KEY (sentence, system));
CREATE TABLE participants (
    number INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE, has_seen_result INTEGER NOT NULL DEFAULT 0);
CREATE TABLE trials (
    participant INTEGER NOT NULL REFERENCES participants, position INTEGER NOT NULL, task TEXT NOT NULL,
    sentence INTEGER NOT NULL REFERENCES sentences, first TEXT, second TEXT, answer TEXT, answered_at TEXT,
    PRIMARY KEY (participant, position));
"""
_FAULTS = {sqlite3.SQLITE_FULL: "the disk is full", sqlite3.SQLITE_IOERR_WRITE: "the disk is full, or faulty"}
_OWN_TRIALS = """FROM trials JOIN participants ON participant = participants.number
    JOIN sentences ON sentence = sentences.number WHERE key = ?"""


class Unknown(EclipseError):
    """No such participant or trial."""


class Conflict(EclipseError):
    """The request does not fit what has happened before."""


@dataclass
class Stimulus:
    sentence: int
    system: str
    marks: list[list[int]]
    audio: bytes | None


@dataclass
class Answer:
    participant: int
    position: int
    trial: Trial
    value: Any
    time: str


def create_test(
    path: Path,
    kind: str,
    title: str,
    language: str,
    sentences: list[list[tuple[str, str, str]]],
    stimuli: Iterable[Stimulus],
    instructions: str = "",
    is_ready_made: bool = False,
) -> str:
    """Returns the organiser's token, of which only a hash is kept."""
    if path.exists():
        raise EclipseError(f"{path}: it exists, and may hold answers; choose another name")
    token = secrets.token_hex(16)
    with replacing(path) as draft, _naming_faults(), closing(sqlite3.connect(draft)) as database, database:
        database.executescript(_SCHEMA)
        facts = (kind, title, language, _hash(token), instructions, is_ready_made)
        database.execute("INSERT INTO test VALUES (?, ?, ?, ?, ?, ?)", facts)
        database.executemany("INSERT INTO sentences VALUES (?, ?)", enumerate(map(json.dumps, sentences)))
        rows = ((s.sentence, s.system, json.dumps(s.marks), s.audio) for s in stimuli)
        database.executemany("INSERT INTO stimuli VALUES (?, ?, ?, ?)", rows)
    return token


class Store:
    def __init__(self, path: Path) -> None:
        path.stat()
        self._path = path
        try:
            with self._open() as database:
                application, version = (
                    database.execute(f"PRAGMA {name}").fetchone()[0]
                    for name in ("application_id", "user_version")
                )
                if application != _APPLICATION:
                    raise sqlite3.DatabaseError
                if version > VERSION:
                    raise EclipseError(f"{path}: schema version {version} needs a newer eclipse-ssml")
                self.kind, self.title, self.language, self._token_hash, *more = database.execute(
                    "SELECT * FROM test"
                ).fetchone()
                self.instructions, self.rates_parts = "".join(more[:1]), version > 1
                self.is_ready_made = any(more[1:])
                self.sentences = [
                    json.loads(words)
                    for (words,) in database.execute("SELECT words FROM sentences ORDER BY number")
                ]
                rows = database.execute("SELECT sentence, system, marks FROM stimuli ORDER BY rowid")
                self.marks = {(sentence, system): json.loads(marks) for sentence, system, marks in rows}
        except sqlite3.DatabaseError:
            raise EclipseError(f"{path}: not a listening test, or a damaged one") from None
        self.systems = list(dict.fromkeys(system for _, system in self.marks))

    @contextmanager
    def _open(self) -> Iterator[sqlite3.Connection]:
        """One transaction, which is on the disk when the block ends."""
        with _naming_faults(), closing(sqlite3.connect(self._path, timeout=30)) as database, database:
            database.execute("PRAGMA synchronous = FULL")
            yield database

    def is_organiser(self, token: str) -> bool:
        return secrets.compare_digest(_hash(token), self._token_hash)

    def join(self, key: str | None = None) -> str:
        """A new participant's key. A page proposes its own, so that asking twice makes only one participant."""
        key = key or secrets.token_hex(12)
        with self._open() as database:
            database.execute("BEGIN IMMEDIATE")
            if database.execute("SELECT 1 FROM participants WHERE key = ?", (key,)).fetchone():
                return key
            number = database.execute("INSERT INTO participants (key) VALUES (?)", (key,)).lastrowid or 1
            if number > MOST_PARTICIPANTS:
                raise Conflict(f"the test is full; the limit is {MOST_PARTICIPANTS} participants")
            trials = plan_trials(self.kind, len(self.sentences), self.systems, number - 1)
            rows = ((number, position, *trial) for position, trial in enumerate(trials))
            database.executemany("INSERT INTO trials VALUES (?, ?, ?, ?, ?, ?, NULL, NULL)", rows)
        return key

    def next_trial(self, key: str) -> dict[str, Any]:
        """What the page shows. It never names a system."""
        return self._shown(key, "answer IS NULL ORDER BY position")

    def trial(self, key: str, position: int) -> dict[str, Any]:
        """A trial with its answer, so that the participant can correct it."""
        return self._shown(key, "position = ?", position)

    def practice(self, key: str) -> dict[str, Any]:
        """The practice trial is the last one that has the same task as the first."""
        return self._shown(key, "task = ? ORDER BY position DESC", self.trial(key, 0).get("task"))

    def _shown(self, key: str, condition: str, *values: object) -> dict[str, Any]:
        with self._open() as database:
            total, done = database.execute(f"SELECT count(*), count(answer) {_OWN_TRIALS}", (key,)).fetchone()
            query = f"SELECT position, task, sentence, first, answer {_OWN_TRIALS} AND {condition}"
            row = database.execute(query, (key, *values)).fetchone()
            is_final = self._is_final(database, key)
        if not total:
            raise Unknown("no such participant")
        shown = {"title": self.title, "language": self.language, "done": done, "total": total}
        if is_final:
            return shown | {"is_final": True}
        if row is None:
            return shown
        position, task, sentence, system, answer = row
        if task == "judge":
            shown["breaks"] = [bool(boundary) for boundary, _ in self.marks[sentence, system]]
        if answer is not None:
            shown["answer"] = json.loads(answer)
        return shown | {"position": position, "task": task, "words": self.sentences[sentence]}

    def _is_final(self, database: sqlite3.Connection, key: str) -> bool:
        query = "SELECT 1 FROM participants WHERE key = ? AND has_seen_result"
        return self.is_ready_made and bool(database.execute(query, (key,)).fetchone())

    def finish(self, key: str) -> list[Answer]:
        """One person's answers, for their own result. That gives the systems away, so the answers become final."""
        if not self.is_ready_made:
            raise Unknown("only the organiser sees this test's results")
        if "task" in self.next_trial(key):
            raise Conflict("the result comes after the last answer")
        with self._open() as database:
            database.execute("UPDATE participants SET has_seen_result = 1 WHERE key = ?", (key,))
            (number,) = database.execute("SELECT number FROM participants WHERE key = ?", (key,)).fetchone()
        return [answer for answer in self.answers() if answer.participant == number]

    def audio(self, key: str, position: int, second: bool) -> bytes:
        with self._open() as database:
            query = f"SELECT sentence, first, second {_OWN_TRIALS} AND position = ?"
            trial = database.execute(query, (key, position)).fetchone()
            query = "SELECT audio FROM stimuli WHERE sentence = ? AND system = ? AND audio IS NOT NULL"
            row = trial and database.execute(query, (trial[0], trial[1 + second])).fetchone()
        if not row:
            raise Unknown("no such sound")
        return bytes(row[0])

    def answer(self, key: str, position: int, value: Any, replace: bool = False) -> None:
        """The same answer again changes nothing. Another one is refused, unless it is to `replace` the first."""
        with self._open() as database:
            database.execute("BEGIN IMMEDIATE")
            query = f"SELECT participant, task, sentence, answer {_OWN_TRIALS} AND position = ?"
            row = database.execute(query, (key, position)).fetchone()
            if row is None:
                raise Unknown("no such participant or trial")
            participant, task, sentence, earlier = row
            check_answer(task, len(self.sentences[sentence]), value)
            if self._is_final(database, key):
                raise Conflict("the answers are final, because their result has been shown")
            if earlier is None or replace:
                update = """UPDATE trials SET answer = ?, answered_at = datetime()
                    WHERE participant = ? AND position = ?"""
                database.execute(update, (json.dumps(value), participant, position))
            elif json.loads(earlier) != value:
                raise Conflict("this trial already has another answer")

    def attendance(self) -> dict[str, int]:
        with self._open() as database:
            query = "SELECT count(answer) = count(*) FROM trials GROUP BY participant"
            finished = [is_done for (is_done,) in database.execute(query)]
        return {"started": len(finished), "finished": sum(finished)}

    def minutes(self) -> int:
        """How long the test takes, roughly."""
        trials = plan_trials(self.kind, len(self.sentences), self.systems, 0)
        seconds = sum(
            4 + SECONDS_FOR_A_WORD[trial.task] * len(self.sentences[trial.sentence]) for trial in trials
        )
        return math.ceil(1 + seconds / 60)

    def answers(self) -> list[Answer]:
        with self._open() as database:
            rows = database.execute(
                "SELECT * FROM trials WHERE answer IS NOT NULL ORDER BY participant, position"
            )
            return [Answer(row[0], row[1], Trial(*row[2:6]), json.loads(row[6]), row[7]) for row in rows]


@contextmanager
def _naming_faults() -> Iterator[None]:
    try:
        yield
    except sqlite3.OperationalError as error:
        if error.sqlite_errorcode & 0xFF not in (
            sqlite3.SQLITE_FULL,
            sqlite3.SQLITE_IOERR,
            sqlite3.SQLITE_READONLY,
        ):
            raise
        raise OSError(
            errno.EIO,
            f"the listening test could not be written: {_FAULTS.get(error.sqlite_errorcode, error)}",
        ) from None


def _hash(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()
