"""Where the package's own files are, and how it writes the user's."""

import logging
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from .errors import EclipseError

PACKAGE = Path(__file__).parent
DRAFTS = "." + "[0-9a-f]" * 12 + ".part"
"""The names of unfinished files, as a pattern."""


def bundled(folder: str) -> Path:
    """`festival_scm` or `voices`: inside the package once installed, beside it in a checkout."""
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


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a path to write to, which takes the place of `path` only if the block succeeds."""
    if path.is_dir():
        raise EclipseError(f"{path}: is a folder")
    if path.exists() and not path.is_file():
        yield path  # A device or a pipe must not be replaced.
        return
    target = path.resolve()
    draft = target.with_name(f".{os.urandom(6).hex()}.part")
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


@contextmanager
def only_writer(folder: Path) -> Iterator[None]:
    """Makes the folder, and waits until no other command of ours is writing in it."""
    folder.mkdir(parents=True, exist_ok=True)
    if os.name != "posix":
        yield
        return
    import fcntl

    handle = os.open(folder, os.O_RDONLY)
    try:
        try:
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            logging.getLogger("eclipse_ssml").warning("waiting for another run that writes in %s", folder)
            fcntl.flock(handle, fcntl.LOCK_EX)
        except OSError:
            pass  # Some network file systems have no locks.
        yield
    finally:
        os.close(handle)
