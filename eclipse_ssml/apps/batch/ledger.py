"""The output folder's index, which is also how a batch resumes.

The index is written before any work, once the outputs that it outdates are gone. An output appears whole or
not at all, so from then on an output that exists is done.
"""

import json
import logging
import os
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from eclipse_ssml.errors import EclipseError, describe
from eclipse_ssml.files import DRAFTS, OwnFiles, in_the_way, refuse_overwrite

from .items import Item
from .work import Recipe

INDEX = "index.jsonl"
VERSION = 1
_FIELDS = ({"version", "id", "output", "fingerprint"}, {"version", "id", "error"})


class Ledger:
    def __init__(self, folder: Path) -> None:
        self._folder, self._index = folder, folder / INDEX
        self._earlier = _read_index(self._index)
        listed = {self._index, *(folder / name for name in self._earlier)}
        self.files = OwnFiles(folder, listed.__contains__)

    def open(
        self, items: Sequence[Item], recipe: Recipe, inputs: Sequence[str | Path | None]
    ) -> tuple[list[tuple[Item, Path]], list[tuple[Item, str]]]:
        """The items that are still to do, with their outputs, and those that cannot be done, with the reason."""
        paths = [self._folder / (item.stem + recipe.extension) if item.source else None for item in items]
        documents = [item.source.name for item in items if item.source and item.source.data is None]
        refuse_overwrite([*paths, self._index], [*inputs, *documents])
        others, todo, faults, entries = dict(self._earlier), [], [], list[dict[str, Any]]()
        for item, path in zip(items, paths, strict=True):
            try:
                if not (item.source and path):
                    raise EclipseError(item.fault)
                name, fingerprint = item.stem + recipe.extension, recipe.fingerprint(item.source)
                is_there = path.is_file() and not self.files.is_reserved(path)
                if others.pop(name, {}).get("fingerprint") != fingerprint or not is_there:
                    todo.append((item, path))
                entry = {"output": name, "fingerprint": fingerprint}
            except (EclipseError, OSError) as error:
                faults.append((item, describe(error)))
                entry = {"error": describe(error)}
            entries.append({"version": VERSION, "id": item.name, **entry})
        # Another batch's outputs in the same folder stay done.
        entries += [entry for name, entry in others.items() if (self._folder / name).is_file()]
        outdated = [path for _, path in todo]
        self.files.check([self._index, *outdated])
        self._set_aside([path for path in outdated if path.exists() and not self.files.is_recorded(path)])
        self.files.reserve(outdated)
        self.files.adopt(self._folder / entry["output"] for entry in entries if "output" in entry)
        self.remove_drafts()
        with self.files.replacing(self._index) as draft:
            draft.write_bytes("".join(json.dumps(entry) + "\n" for entry in entries).encode())
        return todo, faults

    def _set_aside(self, paths: Sequence[Path]) -> None:
        """The index lists these, but without a checksum we cannot know that the user has not changed them."""
        if not paths:
            return
        aside = Path(tempfile.mkdtemp(prefix=".replaced-", dir=self._folder))
        logging.getLogger("eclipse_ssml").warning(
            "the earlier outputs are kept in %s, for you to remove", aside
        )
        for path in paths:
            target = aside / f"{path.relative_to(self._folder)}.old"
            target.parent.mkdir(parents=True, exist_ok=True)
            path.rename(target)

    def remove_drafts(self) -> None:
        for draft in self._folder.rglob(DRAFTS):
            draft.unlink(missing_ok=True)


def _read_index(path: Path) -> dict[str, dict[str, str]]:
    if not os.path.lexists(path):
        return {}
    try:
        entries = [json.loads(line) for line in path.read_bytes().splitlines()]
        if entries and all(entry["version"] == VERSION and set(entry) in _FIELDS for entry in entries):
            outputs = {entry["output"]: entry for entry in entries if "output" in entry}
            if not any(Path(name).is_absolute() for name in outputs):
                return outputs
    except (ValueError, LookupError, TypeError):
        pass
    raise in_the_way(path)
