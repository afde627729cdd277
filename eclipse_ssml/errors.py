"""Errors whose message is meant for the user."""

import errno
import importlib
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any


class EclipseError(Exception):
    """Bad input or a missing part. The message is one line that names the cause, fit to show to a user."""


class MissingPart(EclipseError):
    """A program, package, voice or pipeline is not there. The message says how to get it."""


class MissingDownload(MissingPart):
    """A download has failed. The cause and the advice are kept apart, so that a caller can give other advice."""

    def __init__(self, cause: str, advice: str = "") -> None:
        super().__init__(cause, advice)
        self.cause, self.advice = cause, advice

    def __str__(self) -> str:
        return f"{self.cause}; {self.advice}" if self.advice else self.cause


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Put the name of a file in front of the errors in its content."""
    try:
        yield
    except MissingPart:
        raise
    except EclipseError as error:
        raise EclipseError(f"{source}: {error}") from None


def describe(error: BaseException) -> str:
    """One line for any error."""
    if isinstance(error, OSError) and error.strerror:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):  # The file is a temporary one, so it is not named.
            return f"the disk is full: {error.strerror}"
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    text = str(error) if isinstance(error, EclipseError) else f"unexpected {type(error).__name__}: {error}"
    return " ".join(text.splitlines())


def load_entry(package: str, entry: str) -> Any:
    """Imports what `module:name` stands for. Tables hold such names, so that only what is used is imported."""
    module, _, name = entry.partition(":")
    return getattr(importlib.import_module(f"{package}.{module}"), name)


def require(module: str, extra: str) -> Any:
    """Import an optional module, or name the extra that brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingPart(
            f'{module} is missing; install the {extra} extra: pip install ".[{extra}]" in the checkout'
        ) from error


_COLLECTED: ContextVar[list[str] | None] = ContextVar("collected", default=None)


@contextmanager
def collecting_warnings(warnings: list[str]) -> Iterator[None]:
    """This thread's warnings go into the list, for a client, and not to our own standard error."""
    logging.getLogger("eclipse_ssml").addFilter(_collect)
    token = _COLLECTED.set(warnings)
    try:
        yield
    finally:
        _COLLECTED.reset(token)


def _collect(record: logging.LogRecord) -> bool:
    if (warnings := _COLLECTED.get()) is not None:
        warnings.append(record.getMessage())
    return warnings is None
