"""The index of a batch's output folder: a line for each item, with its output or its fault."""

import json
from pathlib import Path
from typing import Any

INDEX = "index.jsonl"
VERSION = 1
_PLANNED = {"version": int, "id": str, "output": str, "fingerprint": str}
HEARD = {"language": str, "text": str, "phonemes": str, "marked": str, "disagreements": list}
"""What a clip's line gains once its recording has been heard."""
_SHAPES = (
    {"version": int, "id": str, "error": str},
    _PLANNED,
    _PLANNED | {"recording": str},
    _PLANNED | {"recording": str} | HEARD,
)

Entry = dict[str, Any]


def read_index(path: Path) -> dict[str, Entry] | None:
    """Each output's entry, under the output's name. None if the file is no index of ours."""
    try:
        entries = [json.loads(line) for line in path.read_bytes().splitlines()]
        is_ours = entries and all(map(_is_entry, entries))
    except (ValueError, AttributeError):
        return None
    return {entry["output"]: entry for entry in entries if "output" in entry} if is_ours else None


def is_heard(entry: Entry) -> bool:
    return entry.keys() >= HEARD.keys()


def _is_entry(entry: Entry) -> bool:
    shape = {name: type(value) for name, value in entry.items()}
    return (
        shape in _SHAPES and entry["version"] == VERSION and not Path(entry.get("output", "")).is_absolute()
    )
