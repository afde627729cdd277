"""The names of a book's outputs, and which of the files that are there already are ours."""

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from eclipse_ssml.errors import EclipseError, require
from eclipse_ssml.files import OwnFiles
from eclipse_ssml.resources import cache_folder

from .work import file_name

GENRE = "Audiobook"
_CUE = re.compile(rb"WEBVTT\n\n[\d:.]{12} --> [\d:.]{12}\n")


class Outputs:
    """An M4B, or a folder with a file for each chapter."""

    def __init__(self, path: Path, format: str, with_captions: bool, title: str, cover: bytes | None) -> None:
        self.path, self.format, self.with_captions, self.cover = path, format, with_captions, cover
        self.is_one_file, self._title = path.suffix.lower() in (".m4b", ".m4a"), title
        if not self.is_one_file and not path.is_dir() and (path.suffix[1:].isalnum() or path.exists()):
            raise EclipseError(f"{path}: the output must end in .m4b, or be a folder")
        if not path.absolute().parent.is_dir():
            raise EclipseError(f"{path}: cannot write there: its folder does not exist")
        folder, cache = (path.parent, cache_folder()) if self.is_one_file else (path, None)
        self.own = OwnFiles(folder, self._looks_ours, cache)

    def sounds(self, titles: Sequence[str]) -> list[Path]:
        if self.is_one_file:
            return [self.path]
        return [self.path / f"{file_name(*chapter)}.{self.format}" for chapter in enumerate(titles, 1)]

    @property
    def cover_file(self) -> Path | None:
        if self.is_one_file or not self.cover or not self.cover.startswith((b"\xff\xd8", b"\x89PNG")):
            return None
        return self.path / ("cover.png" if self.cover[1:4] == b"PNG" else "cover.jpg")

    def check(self, titles: Sequence[str]) -> None:
        """Refuses if another's file has a name that we would give, for chapters with these titles."""
        sounds = self.sounds(titles)
        self.own.check([] if self.is_one_file else sounds)
        self.own.check(path.with_suffix(".vtt") for path in sounds if self.with_captions)
        self.own.check([self.cover_file] if self.cover_file else [])

    def _looks_ours(self, path: Path) -> bool:
        if path == self.cover_file:
            return path.read_bytes() == self.cover
        if path.suffix == ".vtt":
            sounds = [self.path] if self.is_one_file else [path.with_suffix(end) for end in (".mp3", ".opus")]
            return bool(_CUE.match(path.read_bytes())) and any(map(self._has_our_tags, sounds))
        return self._has_our_tags(path)

    def _has_our_tags(self, path: Path) -> bool:
        av = require("av", "book")
        with (
            suppress(av.FFmpegError, IndexError),
            av.open(str(path.absolute()), metadata_errors="replace") as file,
        ):
            tags = file.metadata | file.streams.audio[0].metadata
            is_this_book = (tags.get("genre"), tags.get("album")) == (GENRE, self._title)
            return is_this_book and tags.get("encoder", "").startswith("Lav")
        return False
