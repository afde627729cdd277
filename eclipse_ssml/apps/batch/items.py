"""What a batch is to convert: the documents in a folder, or the lines of a manifest."""

import logging
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from eclipse_ssml.decoding import read_text
from eclipse_ssml.errors import EclipseError, naming
from eclipse_ssml.languages import DEFAULT_CODE
from eclipse_ssml.reading import EXTENSIONS, file_source
from eclipse_ssml.reading.source import Source
from eclipse_ssml.text.language_check import ForeignLanguage, language_of

from .manifest import read_rows

log = logging.getLogger("eclipse_ssml")
_AUDIO = re.compile(r"\.(wav|flac|mp3|ogg)$", re.I)
_UNSAFE = re.compile(r"^\.|[/\\\x00-\x1f\ud800-\udfff]")
_SAMPLED_ROWS = 100


@dataclass(frozen=True)
class Item:
    name: str
    """What messages and the index call it."""
    stem: str = ""
    """The output's path within the folder, without its extension."""
    source: Source | None = None
    fault: str = ""


def find_items(path: Path, output: Path, format: str | None, encoding: str | None) -> list[Item]:
    if path.is_dir():
        if path.resolve() == output.resolve():
            raise EclipseError(f"{output}: the output folder must differ from the input folder")
        return _documents(path, output, format, encoding)
    if path.suffix.lower() in EXTENSIONS.keys() - {".txt"}:
        return [Item(path.name, path.stem, file_source(path, format, encoding))]
    with naming(path):
        rows = read_rows(read_text(path, encoding))
    items, seen = [], set()
    for row in rows:
        name, text, fault = row.name, row.text, row.fault
        stem = _AUDIO.sub("", name.rpartition("/")[2]) if _AUDIO.search(name) else name
        if not fault and (not stem or _UNSAFE.search(stem) or len(stem.encode()) > 200):
            fault = f"the id {name[:60]!r} cannot be a file name"
        elif not fault and stem.casefold() in seen:
            fault = f"the id {name!r} occurs twice"
        elif not fault and not text.strip():
            fault = f"{name} has no text"
        if fault:
            items.append(Item(f"line {row.line}", fault=fault))
        else:
            seen.add(stem.casefold())
            items.append(Item(name, stem, Source.of_text(text, format)))
    return items


def manifest_language(items: Sequence[Item], default: str) -> str:
    """The language of a manifest's rows together, from a sample across them. Documents have none in common."""
    rows = [item.source.data for item in items if item.source and item.source.format != "json"]
    sample = [re.sub("<[^<>]*>", " ", row.decode()) for row in rows[:: len(rows) // _SAMPLED_ROWS + 1] if row]
    ours = [row for row in sample if not _is_foreign(row)]  # A few foreign rows fail on their own.
    return language_of("\n".join(ours if len(ours) > len(sample) / 2 else sample), default)


def _is_foreign(text: str) -> bool:
    try:
        language_of(text, DEFAULT_CODE)
    except ForeignLanguage:
        return True
    return False


def _documents(folder: Path, output: Path, format: str | None, encoding: str | None) -> list[Item]:
    inside = output.resolve() if output.resolve().is_relative_to(folder.resolve()) else None
    items = []
    for path in sorted(folder.rglob("*")):
        name = path.relative_to(folder)
        is_output = inside and path.resolve().is_relative_to(inside)
        if is_output or path.is_dir() or any(part.startswith(".") for part in name.parts):
            continue
        if format or path.suffix.lower() in (*EXTENSIONS, ""):
            items.append(
                Item(name.as_posix(), name.with_suffix("").as_posix(), file_source(path, format, encoding))
            )
        else:
            log.warning("%s is skipped: %s is no format that we read; --from can name one", name, path.suffix)
    stems = Counter(item.stem.casefold() for item in items)
    return [replace(item, stem=item.name) if stems[item.stem.casefold()] > 1 else item for item in items]
