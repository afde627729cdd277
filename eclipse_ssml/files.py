"""Where the package's own files are, and how it writes the user's."""

import errno
import json
import logging
import os
import shutil
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from .errors import EclipseError

PACKAGE = Path(__file__).parent
DRAFTS = "." + "[0-9a-f]" * 12 + ".part"
"""The names of unfinished files, as a pattern."""
_RESERVED = ""
"""This stands in the record for the checksum of a file that is still to be written."""


def bundled(folder: str) -> Path:
    """The folder `festival_scm` or `voices`, which is inside an installed package, and beside it in a checkout."""
    inside = PACKAGE / folder
    return inside if inside.is_dir() else PACKAGE.parent / folder


def refuse_overwrite(outputs: Iterable[Path | None], inputs: Iterable[str | Path | None]) -> None:
    """Stop before an output replaces an input or another output, under whatever name."""
    targets = [path for path in outputs if path]
    if len({path.resolve() for path in targets}) < len(targets):
        raise EclipseError("two outputs have the same name")
    sources = {_identity(name) for name in inputs if name and (name == "-" or Path(name).exists())}
    for path in targets:
        if path.is_file() and _identity(path) in sources:
            raise EclipseError(f"{path}: the output would overwrite an input; choose another name")


def _identity(name: str | Path) -> tuple[int, int]:
    status = os.fstat(0) if name == "-" else Path(name).stat()
    return status.st_dev, status.st_ino


def draft_beside(path: Path) -> Path:
    return path.with_name(f"{_draft_prefix(path)}{os.urandom(4).hex()}.part")


def _draft_prefix(path: Path) -> str:
    """A draft's name tells which file it was to become."""
    return f".{zlib.crc32(os.fsencode(path.name)) & 0xFFFF:04x}"


def remove_drafts_of(path: Path) -> None:
    """Removes what killed runs left of this one file, in a folder where other commands may be writing."""
    for draft in path.parent.glob(DRAFTS):
        if draft.name.startswith(_draft_prefix(path)):
            draft.unlink(missing_ok=True)


@contextmanager
def clearing_drafts(folders: Iterable[Path]) -> Iterator[None]:
    """Removes the drafts that lie untouched from the start of the block to its end, as those of a killed run do."""
    found = {}
    for draft in (draft for folder in folders for draft in folder.glob(DRAFTS)):
        with suppress(FileNotFoundError):
            found[draft] = draft.stat().st_mtime_ns
    yield
    for draft, changed in found.items():
        with suppress(FileNotFoundError):
            if draft.stat().st_mtime_ns == changed:
                draft.unlink()


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a path to write to, which takes the place of `path` only if the block succeeds."""
    if path.is_dir():
        raise EclipseError(f"{path}: is a folder")
    if path.exists() and not path.is_file():
        yield path  # A device or a pipe must not be replaced.
        return
    target = path.resolve()
    draft = draft_beside(target)
    try:
        draft.touch()
    except OSError as error:
        raise EclipseError(f"{path}: cannot write there: {error.strerror}") from None
    try:
        yield draft
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with replacing(path) as draft:
        draft.write_bytes(text.encode())


def in_the_way(path: Path) -> EclipseError:
    return EclipseError(f"{path}: not a file as eclipse-ssml wrote it; move it, or choose another output")


class OwnFiles:
    """The files that we have written in a user's folder, under names of our choosing. Only those may be replaced.

    A record has each one's checksum. It is written before the file appears, so a killed run loses track of none.
    `looks_ours` judges the files that the record lacks, as in a folder from a release that kept no record.
    The record is in the folder, or in the `cache` for a folder that is to hold nothing but the outputs.
    """

    def __init__(self, folder: Path, looks_ours: Callable[[Path], bool], cache: Path | None = None) -> None:
        import hashlib

        self._folder, self._looks_ours = folder, looks_ours
        name = hashlib.sha256(bytes(folder.resolve())).hexdigest()[:20]
        self._record = cache / "written" / name if cache else folder / ".eclipse-ssml-files"
        self._harmless = (OSError,) if cache else ()  # Not everyone has a cache to write in.
        self._checksums: dict[str, set[str]] = {}
        lines = []
        with suppress(FileNotFoundError, *self._harmless):
            lines = self._record.read_bytes().splitlines()
        for line in lines:
            with suppress(ValueError, TypeError):  # A kill can leave half a line.
                self._remember(*json.loads(line))

    def check(self, paths: Iterable[Path]) -> None:
        """Refuses if one of these names belongs to a file that we did not write, or that has been changed since."""
        for path in filter(os.path.lexists, paths):
            if not self.is_ours(path):
                raise in_the_way(path)

    def is_ours(self, path: Path) -> bool:
        known = self._checksums.get(self._name(path))
        is_plain = path.is_file() and not path.is_symlink()
        return is_plain and (_short_checksum(path) in known if known else self._looks_ours(path))

    def adopt(self, paths: Iterable[Path]) -> None:
        """Records the files that the record lacks, so that a later change to one is seen."""
        self._note({path: _short_checksum(path) for path in paths if not self.is_recorded(path)})

    def reserve(self, paths: Sequence[Path]) -> None:
        """Removes our files of these names. A file that turns up under one of them later does not count as ours."""
        self.check(paths)
        for path in filter(Path.exists, paths):
            path.unlink()
        self._checksums |= {self._name(path): {_RESERVED} for path in paths}
        self.tidy()

    def is_recorded(self, path: Path) -> bool:
        return self._name(path) in self._checksums

    def is_reserved(self, path: Path) -> bool:
        return self._checksums.get(self._name(path)) == {_RESERVED}

    def put(self, draft: Path, path: Path) -> None:
        self.check([path])  # It may have appeared during the work.
        checksum = _short_checksum(draft)
        if path.exists():
            self.adopt([path])
            shutil.copymode(path, draft)
        self._note({path: checksum})
        draft.replace(path)
        self._checksums[self._name(path)] = {checksum}

    @contextmanager
    def replacing(self, path: Path) -> Iterator[Path]:
        """Gives a path to write to, which takes the place of `path` only if the block succeeds."""
        draft = draft_beside(path)
        try:
            yield draft
            self.put(draft, path)
        finally:
            draft.unlink(missing_ok=True)

    def tidy(self) -> None:
        """Drops the checksums of what this run has replaced. Call it only while no other run writes in the folder."""
        pairs = sorted((name, own) for name, checksums in self._checksums.items() for own in checksums)
        write_text(self._record, _record_lines(pairs))

    def _note(self, checksums: dict[Path, str]) -> None:
        pairs = [(self._name(path), checksum) for path, checksum in checksums.items()]
        pairs = [(name, own) for name, own in pairs if own not in self._checksums.get(name, ())]
        with suppress(*self._harmless):
            self._record.parent.mkdir(parents=True, exist_ok=True)
            with self._record.open("a", encoding="ascii") as record:
                record.write(_record_lines(pairs))
        for name, checksum in pairs:
            self._remember(name, checksum)

    def _remember(self, name: str, checksum: str) -> None:
        self._checksums[name] = self._checksums.get(name, set()) - {_RESERVED} | {checksum}

    def _name(self, path: Path) -> str:
        return path.relative_to(self._folder).as_posix()


def checksum(path: Path) -> str:
    import hashlib  # It is slow to load, and most commands do not need it.

    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _short_checksum(path: Path) -> str:
    return checksum(path)[:20]


def _record_lines(pairs: Iterable[tuple[str, str]]) -> str:
    """Each line starts with its line end, so that one which a kill has cut short does not spoil the next."""
    return "".join(f"\n{json.dumps(pair)}" for pair in pairs)


@contextmanager
def only_writer(folder: Path) -> Iterator[None]:
    """Makes the folder, and waits until no other command of ours is writing in it."""
    from filelock import FileLock, Timeout

    folder.mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder / ".eclipse-ssml-lock")
    try:
        lock.acquire(blocking=False)
    except Timeout:
        logging.getLogger("eclipse_ssml").warning("waiting for another run that writes in %s", folder)
        lock.acquire()
    except OSError as error:
        if error.errno not in (errno.ENOLCK, errno.ENOTSUP):  # Some network file systems have no locks.
            raise
    try:
        yield
    finally:
        # Removed while it is held, so that a waiting run makes a new one. On Windows, filelock removes it.
        with suppress(OSError):
            Path(lock.lock_file).unlink()
        lock.release()
