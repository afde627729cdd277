"""The output folder's index, which is also how a batch resumes.

The index is written before any work, once the outputs that it outdates are gone. An output appears whole or
not at all, so from then on an output that exists is done. What was heard in a recording goes into a journal
just before its output appears, and from there into the index.
"""

import json
import logging
import os
import tempfile
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from eclipse_ssml.errors import EclipseError, describe
from eclipse_ssml.files import DRAFTS, OwnFiles, in_the_way, refuse_overwrite
from eclipse_ssml.reading.batch_index import HEARD, INDEX, VERSION, Entry, is_heard, read_index

from .items import Item
from .table import TABLE, write_table
from .work import Recipe

_JOURNAL = ".eclipse-ssml-heard"


class Ledger:
    def __init__(self, folder: Path, recordings: Path | None = None) -> None:
        self._folder, self._index, self._journal = folder, folder / INDEX, folder / _JOURNAL
        self._recordings, self._table = recordings, [folder / TABLE] if recordings else []
        earlier = read_index(self._index) if os.path.lexists(self._index) else {}
        if earlier is None:
            raise in_the_way(self._index)
        self._earlier, self._entries, self._others = earlier, list[Entry](), list[Entry]()
        self._fingerprints: dict[Path, str] = {}
        self._take_journal(earlier.values())
        listed = {self._index, *(folder / name for name in earlier)}
        listed |= {folder / TABLE} if any(map(is_heard, earlier.values())) else set()
        self.files = OwnFiles(folder, listed.__contains__)

    def open(
        self, items: Sequence[Item], recipe: Recipe, inputs: Sequence[str | Path | None]
    ) -> tuple[list[tuple[Item, Path]], list[tuple[Item, str]]]:
        """The items that are still to do, with their outputs, and those that cannot be done, with the reason."""
        paths = [self._folder / (item.stem + recipe.extension) if item.source else None for item in items]
        documents = [item.source.name for item in items if item.source and item.source.data is None]
        refuse_overwrite([*paths, self._index, *self._table], [*inputs, *documents])
        others, todo, faults = dict(self._earlier), [], []
        for item, path in zip(items, paths, strict=True):
            try:
                if not path:
                    raise EclipseError(item.fault)
                entry = self._planned(item, recipe)
                earlier = others.pop(entry["output"], {})
                is_there = path.is_file() and not self.files.is_reserved(path)
                is_same = earlier.get("fingerprint") == entry["fingerprint"]
                if is_there and is_same and is_heard(earlier) == bool(item.recording):
                    entry |= {name: earlier[name] for name in HEARD if name in earlier}
                else:
                    todo.append((item, path))
                    self._fingerprints[path] = entry["fingerprint"]
            except (EclipseError, OSError) as error:
                faults.append((item, describe(error)))
                entry = {"error": describe(error)}
            self._entries.append({"version": VERSION, "id": item.name, **entry})
        # Another batch's outputs in the same folder stay done.
        self._others = [entry for name, entry in others.items() if (self._folder / name).is_file()]
        outdated = [*(path for _, path in todo), *self._table]
        self.files.check([self._index, *outdated])
        self._set_aside([path for path in outdated if path.exists() and not self.files.is_recorded(path)])
        self.files.reserve(outdated)
        self.files.adopt(
            self._folder / own["output"] for own in self._entries + self._others if "output" in own
        )
        self.remove_drafts()
        self._write_index()
        return todo, faults

    def put(self, draft: Path, path: Path, findings: Entry) -> None:
        """A journal's line starts with its line end, so that one which a kill has cut short spoils no other."""
        if findings:
            with self._journal.open("a", encoding="ascii") as journal:
                journal.write("\n" + json.dumps([self._fingerprints[path], findings]))
        self.files.put(draft, path)

    def close(self) -> list[Entry]:
        """Writes the table, if there are recordings. Gives the clips that it leaves out, though they were heard."""
        self._take_journal(self._entries)
        heard = list(filter(is_heard, self._entries))
        for path in self._table:
            self._write_index()
            table = write_table(entry for entry in heard if not entry["disagreements"])
            with self.files.replacing(path) as draft:
                draft.write_bytes(table.encode())
        self.files.tidy()
        return [entry for entry in heard if entry["disagreements"]]

    def _planned(self, item: Item, recipe: Recipe) -> Entry:
        entry = {"output": item.stem + recipe.extension, "fingerprint": recipe.fingerprint(item)}
        if item.recording and self._recordings:
            entry["recording"] = item.recording.relative_to(self._recordings).as_posix()
        return entry

    def _take_journal(self, entries: Iterable[Entry]) -> None:
        by_fingerprint: dict[str | None, Entry] = {}
        for line in self._journal.read_bytes().splitlines() if self._journal.exists() else ():
            with suppress(ValueError, TypeError):
                by_fingerprint.update([json.loads(line)])
        for entry in entries:
            entry |= by_fingerprint.get(entry.get("fingerprint"), {})

    def _write_index(self) -> None:
        lines = (json.dumps(entry) + "\n" for entry in [*self._entries, *self._others])
        with self.files.replacing(self._index) as draft:
            draft.write_bytes("".join(lines).encode())
        self._journal.unlink(missing_ok=True)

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
