"""Public recordings of real readers, which each language.toml lists."""

import json
import re
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from eclipse_ssml.languages import Language
from eclipse_ssml.phonetics.phones import Interval
from eclipse_ssml.resources import CachedFolder, unpack_repository

_TEXTS = r"metadata\.csv|[^/]*_align\.jsonl|data/.*\.txt"
_TAKE = re.compile(r"_\d{10}$")
_NO_SPEECH = ("SIL", "SPN")


@dataclass(frozen=True)
class Clip:
    reader: str
    path: Path
    text: str
    aligned: list[list[Interval]]
    """Each word's phones, where the corpus has their times."""
    is_set_aside: bool = False
    """Whether it is only for the figures."""

    @property
    def letters(self) -> str:
        return re.sub(r"\W", "", self.text.lower())


def read_clips(language: Language) -> list[Clip]:
    """A tenth of the first reader's sentences are set aside, whoever reads them."""
    readers = [list(_clips_of(**own)) for own in language.training.get("readers", [])]
    first = readers[0] if readers else []
    aside = {clip.letters for clip in first if zlib.crc32(_TAKE.sub("", clip.path.stem).encode()) % 10 == 0}
    clips = (clip for own in readers for clip in own if clip.path.exists())
    return [replace(clip, is_set_aside=clip.letters in aside) for clip in clips]


def _clips_of(repository: str, commit: str, sounds: str) -> Iterator[Clip]:
    """`sounds` is the path of a clip, with a star for its name."""
    reader = repository.partition("/")[2]
    fill = partial(unpack_repository, repository, commit, f"{_TEXTS}|{sounds.replace('*', '.*')}")
    folder = CachedFolder(f"corpora/{reader}", fill, repository).fetch()
    texts = {path.stem: path.read_text("utf-8").strip() for path in folder.glob("data/*.txt")}
    for path in folder.glob("metadata.csv"):
        texts |= dict(line.split("|", 1) for line in path.read_text("utf-8").splitlines())
    entries = (
        json.loads(line) for path in folder.glob("*_align.jsonl") for line in path.read_bytes().splitlines()
    )
    aligned = {entry["id"]: list(filter(None, map(_phones, entry["words"]))) for entry in entries}
    for name, text in sorted(texts.items()):
        yield Clip(reader, folder / sounds.replace("*", name), text, aligned.get(name, []))


def _phones(word: dict) -> list[Interval]:
    said = (own for own in word["phones"] if own["phone"] not in _NO_SPEECH)
    return [Interval(own["start"], own["start"] + own["duration"], own["phone"]) for own in said]
