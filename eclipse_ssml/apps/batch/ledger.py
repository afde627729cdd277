"""The output folder's index, which is also how a batch resumes.

The index is written before any work, once the outputs that it outdates are gone. An output appears whole or
not at all, so from then on an output that exists is done.
"""

import json
from collections.abc import Sequence
from pathlib import Path

from eclipse_ssml.errors import EclipseError, describe
from eclipse_ssml.files import DRAFTS, refuse_overwrite, write_text

from .items import Item
from .work import Recipe

INDEX = "index.jsonl"
VERSION = 1


def open_ledger(
    items: Sequence[Item], recipe: Recipe, folder: Path, inputs: Sequence[str | Path | None]
) -> tuple[list[tuple[Item, Path]], list[tuple[Item, str]]]:
    """The items that are still to do, with their outputs, and those that cannot be done, with the reason."""
    paths = [folder / (item.stem + recipe.extension) if item.source else None for item in items]
    documents = [item.source.name for item in items if item.source and item.source.data is None]
    refuse_overwrite([*paths, folder / INDEX], [*inputs, *documents])
    earlier = _read_index(folder / INDEX)
    for draft in folder.rglob(DRAFTS):
        draft.unlink()
    todo, faults, lines = [], [], []
    for item, path in zip(items, paths, strict=True):
        try:
            if not (item.source and path):
                raise EclipseError(item.fault)
            name, fingerprint = item.stem + recipe.extension, recipe.fingerprint(item.source)
            if earlier.pop(name, {}).get("fingerprint") != fingerprint:
                path.unlink(missing_ok=True)
            todo += [] if path.exists() else [(item, path)]
            entry = {"output": name, "fingerprint": fingerprint}
        except (EclipseError, OSError) as error:
            faults.append((item, describe(error)))
            entry = {"error": describe(error)}
        lines.append(json.dumps({"version": VERSION, "id": item.name, **entry}) + "\n")
    # Another batch's outputs in the same folder stay done.
    lines += [json.dumps(entry) + "\n" for name, entry in earlier.items() if (folder / name).is_file()]
    write_text(folder / INDEX, "".join(lines))
    return todo, faults


def _read_index(path: Path) -> dict[str, dict[str, str]]:
    try:
        entries = [json.loads(line) for line in path.read_bytes().splitlines()] if path.exists() else []
        if all(entry["version"] == VERSION for entry in entries):
            return {entry["output"]: entry for entry in entries if "output" in entry}
    except (ValueError, LookupError, TypeError):
        pass
    raise EclipseError(f"{path}: not an index that this release wrote; move it, or choose another folder")
