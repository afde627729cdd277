"""Pairs each item with its recording, somewhere in a folder."""

import os
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from eclipse_ssml.errors import EclipseError

from .items import Item
from .manifest import SOUND_FILE


def with_recordings(items: Sequence[Item], folder: Path, output: Path | None = None) -> list[Item]:
    """Each item gets its `recording`, or else a fault. An `output` folder inside `folder` is not searched."""
    if not folder.is_dir():
        raise EclipseError(f"{folder}: no such folder of recordings")
    by_name = defaultdict(list)
    for path in _sound_files(folder, output):
        by_name[_steps(path.name)[-1]].append(path.relative_to(folder))

    def paired(item: Item) -> Item:
        found = _best(item.sound, by_name[_steps(item.sound)[-1]], folder)
        if len(found) == 1:
            return replace(item, recording=folder / found[0])
        if not found:
            return Item(item.name, fault=f"no recording in {folder} has the name {item.sound}")
        names = ", ".join(path.as_posix() for path in found[:4]) + ", …" * (len(found) > 4)
        return Item(item.name, fault=f"several recordings have its name: {names}; keep one, or give its path")

    wanted = [item.sound for item in items if item.source]
    if wanted and not any(_steps(sound)[-1] in by_name for sound in wanted):
        raise EclipseError(f"{folder}: no sound file in it has the name of an item, such as {wanted[0]}")
    return [paired(item) if item.source else item for item in items]


def _sound_files(folder: Path, output: Path | None) -> Iterator[Path]:
    """It follows links, since a large corpus often lies on another disk, but enters no folder twice."""
    entered = {folder.resolve(), (output or folder).resolve()}
    for parent, folders, names in os.walk(folder, followlinks=True):
        places = {Path(parent, name).resolve(): name for name in sorted(folders) if name[0] != "."}
        folders[:] = [name for place, name in places.items() if place not in entered]
        entered |= places.keys()
        yield from (
            Path(parent, name) for name in sorted(names) if name[0] != "." and SOUND_FILE.search(name)
        )


def _steps(path: str) -> list[str]:
    """Its folders and its name without the extension, as any system would match them."""
    plain = unicodedata.normalize("NFC", SOUND_FILE.sub("", path)).casefold()
    return [step for step in re.split(r"[/\\]", plain) if step not in ("", ".", "..")] or [""]


def _best(sound: str, paths: Sequence[Path], folder: Path) -> list[Path]:
    """The files that share the most of the wanted path. `anna/1.wav` is never taken for `bob/1.wav`."""
    wanted, ranks = _steps(sound), {}
    for path in paths:
        steps = _steps(path.as_posix())
        shared = min(len(steps), len(wanted))
        if steps[-shared:] == wanted[-shared:]:
            ranks[path] = shared, steps == wanted, path.name == re.split(r"[/\\]", sound)[-1]
    top = max(ranks.values(), default=None)
    return list({(folder / path).resolve(): path for path, rank in ranks.items() if rank == top}.values())
