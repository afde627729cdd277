"""What a batch is to convert: the documents in a folder, or the lines of a manifest."""

import logging
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from eclipse_ssml.apps.conversion import Inputs
from eclipse_ssml.decoding import read_text, well_formed
from eclipse_ssml.errors import EclipseError, naming
from eclipse_ssml.languages import DEFAULT_CODE
from eclipse_ssml.reading import EXTENSIONS, file_source
from eclipse_ssml.reading.source import Source, is_ssml
from eclipse_ssml.text.language_check import ForeignLanguage, language_of

from .endings import UnfinishedInputs, stop_in_mid_sentence
from .manifest import SOUND_FILE, Row, read_rows

log = logging.getLogger("eclipse_ssml")
_UNSAFE = re.compile(r"^$|^\.|[\x00-\x1f\ud800-\udfff]")
_DRIVE = re.compile("^[A-Za-z]:")
_SAMPLED_ROWS = 100


@dataclass(frozen=True)
class Item:
    name: str
    """What messages and the index call it."""
    stem: str = ""
    """The output's path within the folder, without its extension."""
    source: Source | None = None
    fault: str = ""
    sound: str = ""
    """The name or the path by which its recording is found."""
    plain_text: str = ""
    """That of a row without markup."""
    goes_on: bool = False
    """Whether its text stops in mid-sentence."""
    recording: Path | None = None
    sent: bytes | None = None
    """The recording's content, for a worker that shares no folder with us."""

    def inputs(self) -> Inputs:
        assert self.source
        return (UnfinishedInputs if self.goes_on else Inputs)([self.source])


def find_items(path: Path, output: Path, format: str | None, encoding: str | None) -> list[Item]:
    if path.is_dir():
        if path.resolve() == output.resolve():
            raise EclipseError(f"{output}: the output folder must differ from the input folder")
        return _documents(path, output, format, encoding)
    if path.suffix.lower() in EXTENSIONS.keys() - {".txt"}:
        return [Item(path.name, path.stem, file_source(path, format, encoding), sound=path.stem)]
    with naming(path):
        items = list(_row_items(read_rows(read_text(path, encoding)), format))
    endings = iter(stop_in_mid_sentence([item.plain_text for item in items if item.plain_text]))
    return [replace(item, goes_on=next(endings)) if item.plain_text else item for item in items]


def _row_items(rows: Sequence[Row], format: str | None) -> Iterator[Item]:
    seen = set()
    for row, stem in zip(rows, _stems([row.name for row in rows]), strict=True):
        name, text, fault = row.name, row.text, row.fault
        if not fault and (any(map(_UNSAFE.search, stem.split("/"))) or len(stem.encode()) > 200):
            fault = f"the id {name[:60]!r} cannot be a file name"
        elif not fault and stem.casefold() in seen:
            fault = f"the id {name!r} occurs twice"
        elif not fault and not text.strip():
            fault = f"{name} has no text"
        if fault:
            yield Item(f"line {row.line}", fault=fault)
        else:
            seen.add(stem.casefold())
            is_plain = format == "text" or not (format or is_ssml(text))
            plain_text = well_formed(text) if is_plain else ""
            yield Item(name, stem, Source.of_text(text, format), "", row.sound or name, plain_text)


def _stems(names: Sequence[str]) -> Iterator[str]:
    """A sound file's path gives only its name, unless that also occurs in another folder."""
    paths = [SOUND_FILE.sub("", name).replace("\\", "/").rpartition("/") for name in names]
    folders = Counter(last.casefold() for _, _, last in set(paths))
    for name, (folder, slash, last) in zip(names, paths, strict=True):
        if not SOUND_FILE.search(name):
            yield _DRIVE.sub("/", folder + slash) + last
        else:
            yield (
                last if folders[last.casefold()] == 1 else _DRIVE.sub("", folder + slash).lstrip("./") + last
            )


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
        if SOUND_FILE.search(path.name):  # A corpus often has each text beside its recording.
            continue
        if format or path.suffix.lower() in (*EXTENSIONS, ""):
            stem = name.with_suffix("").as_posix()
            items.append(Item(name.as_posix(), stem, file_source(path, format, encoding), sound=stem))
        else:
            log.warning("%s is skipped: %s is no format that we read; --from can name one", name, path.suffix)
    stems = Counter(item.stem.casefold() for item in items)
    return [replace(item, stem=item.name) if stems[item.stem.casefold()] > 1 else item for item in items]
