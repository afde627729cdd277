"""Which labelled texts a folder holds: its files, or the items of the batch that wrote it."""

import logging
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from eclipse_ssml.errors import EclipseError

from .batch_index import INDEX, Entry, is_heard, read_index

log = logging.getLogger("eclipse_ssml")
_NOT_TEXT = (".md", ".wav", ".flac", ".model")
_WITH_MARKS = (".TextGrid", ".json", ".marked")


@dataclass(frozen=True)
class Part:
    name: str
    """Its path within the folder, without the extension."""
    path: Path
    language: str | None = None
    marked: str | None = None
    """Its marks, if its file is of a kind that cannot give them back."""
    is_doubtful: bool = False
    """Whether its sound and its text disagree."""


def parts_of(folder: Path, within: Path = Path()) -> Iterator[Part]:
    here = folder / within
    if (here / INDEX).is_file() and (index := read_index(here / INDEX)) is not None:
        yield from _outputs(folder, within, [own for name, own in index.items() if (here / name).is_file()])
        return
    for path in sorted(here.glob("[!.]*")):
        if path.is_dir() and not path.is_symlink():
            yield from parts_of(folder, within / path.name)
        elif path.is_file() and path.suffix.lower() not in _NOT_TEXT:
            yield Part((within / path.stem).as_posix(), path)


def _outputs(folder: Path, within: Path, entries: Sequence[Entry]) -> Iterator[Part]:
    """An item may be there in several formats, of which the index has the newest first. Heard ones win."""
    if any("recording" in entry and not is_heard(entry) for entry in entries):
        raise EclipseError(f"{folder / within}: its batch has not finished; run that command again")
    parts: dict[str, Part] = {}
    for entry in [*filter(is_heard, entries)] or entries:
        path = within / entry["output"]
        name, has_marks = path.with_suffix("").as_posix(), path.suffix in _WITH_MARKS
        if has_marks or is_heard(entry):
            marked, is_doubtful = None if has_marks else entry["marked"], bool(entry.get("disagreements"))
            parts.setdefault(name, Part(name, folder / path, entry.get("language"), marked, is_doubtful))
    return iter(parts.values())


def usable_parts(folder: Path, lang: str | None) -> tuple[list[Part], str | None]:
    """Those that were heard well and in one language, with that language: the given one, or else the commonest."""
    parts = list(parts_of(folder))
    tags = Counter(part.language for part in parts if part.language)
    lang = lang or next((tag for tag, _ in tags.most_common()), None)
    foreign = {tag for tag in tags if tag.partition("-")[0] != str(lang).partition("-")[0]}
    if foreign and all(part.language in foreign for part in parts):
        raise EclipseError(f"{folder}: it was heard in {' and '.join(sorted(foreign))}, not in {lang}")
    for reason, names in {
        "their sound and text disagree": [part.name for part in parts if part.is_doubtful],
        f"they are not in {lang}": [part.name for part in parts if part.language in foreign],
    }.items():
        if names:
            log.warning("%s: these clips are left out, since %s: %s", folder, reason, _some(names))
    parts = [part for part in parts if not part.is_doubtful and part.language not in foreign]
    if not parts:
        raise EclipseError(f"{folder}: it holds no marked text, JSON or TextGrid that we can use")
    return parts, lang


def shared_names(folders: Sequence[Path], lang: str | None) -> list[str]:
    """Those of the parts that all the folders can give, in the order of the first."""
    names = [part.name for part in usable_parts(folders[0], lang)[0]]
    for folder in folders[1:]:
        own = {part.name for part in usable_parts(folder, lang)[0]}
        if own.isdisjoint(names):
            raise EclipseError(f"{folder}: none of its files has the name of one in {folders[0]}")
        if lacking := [name for name in names if name not in own]:
            log.warning("these are not scored, since %s lacks them: %s", folder, _some(lacking))
        names = [name for name in names if name in own]
    return names


def files_in(name: str | None) -> list[str | Path | None]:
    """All that reading a corpus may open, so that no output replaces one."""
    return [*Path(name).rglob("*")] if name and Path(name).is_dir() else [name]


def _some(names: Sequence[str]) -> str:
    return ", ".join(names[:8]) + (f" and {len(names) - 8} more" if len(names) > 8 else "")
