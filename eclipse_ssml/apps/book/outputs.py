"""The names of a book's outputs, and which of the files that are there already are ours."""

import logging
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from eclipse_ssml.errors import EclipseError, require
from eclipse_ssml.files import OwnFiles, remove_drafts_of
from eclipse_ssml.resources import cache_folder

from .edition import GENRE, Edition

BIT_RATES = (24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320)
"""In kb/s. MP3 has no others."""
_SHOP_BIT_RATE = 192
_SOUNDS = (".mp3", ".opus")
_CUE = re.compile(rb"WEBVTT\n\n[\d:.]{12} --> [\d:.]{12}\n")


class Outputs:
    """An M4B, or a folder with a file for each chapter."""

    def __init__(
        self,
        path: Path,
        format: str,
        bit_rate: int | None,
        for_shops: bool,
        with_captions: bool,
        edition: Edition,
    ) -> None:
        from eclipse_ssml.speech.encoding import CODINGS

        self.path, self.for_shops, self.with_captions, self.edition = path, for_shops, with_captions, edition
        self.is_one_file = path.suffix.lower() in (".m4b", ".m4a")
        self.format = "m4b" if self.is_one_file else format
        if not self.is_one_file and not path.is_dir() and (path.suffix[1:].isalnum() or path.exists()):
            raise EclipseError(f"{path}: the output must end in .m4b, or be a folder")
        if not path.absolute().parent.is_dir():
            raise EclipseError(f"{path}: cannot write there: its folder does not exist")
        coding = CODINGS[self.format]
        bit_rate = bit_rate or (_SHOP_BIT_RATE if for_shops else coding.bits // 1000)
        if for_shops and (self.format != "mp3" or bit_rate < _SHOP_BIT_RATE):
            raise EclipseError(f"--acx writes a folder of MP3 files, at {_SHOP_BIT_RATE} kb/s or more")
        if bit_rate > 256 and self.format != "mp3":
            raise EclipseError("only MP3 takes a bit rate over 256")
        # A voice's own sample rate has no room for the higher bit rates.
        sample_rate = coding.sample_rate or (44_100 if bit_rate > 80 else None)
        self.coding = replace(coding, bits=1000 * bit_rate, sample_rate=sample_rate)
        folder, cache = (path.parent, cache_folder()) if self.is_one_file else (path, None)
        self.own = OwnFiles(folder, self._looks_ours, cache)

    def sound(self, stem: str) -> Path:
        return self.path if self.is_one_file else self.path / f"{stem}.{self.format}"

    @property
    def cover_file(self) -> Path | None:
        cover = self.edition.cover
        if self.is_one_file or not cover or not cover.startswith((b"\xff\xd8", b"\x89PNG")):
            return None
        return self.path / ("cover.png" if cover[1:4] == b"PNG" else "cover.jpg")

    def check(self, stems: Iterable[str]) -> None:
        """Refuses if another's file has a name that we would give."""
        sounds = [self.path] if self.is_one_file else list(map(self.sound, stems))
        self.own.check([] if self.is_one_file else sounds)
        self.own.check(path.with_suffix(".vtt") for path in sounds if self.with_captions)
        self.own.check([self.cover_file] if self.cover_file else [])

    def prepare(self) -> None:
        if self.is_one_file:
            remove_drafts_of(self.path.resolve())
            remove_drafts_of(self.path.with_suffix(".vtt"))
            return
        self.path.mkdir(exist_ok=True)
        if self.edition.cover and self.cover_file:
            self.update(self.cover_file, self.edition.cover)

    def update(self, path: Path, content: bytes) -> None:
        if not (self.own.is_recorded(path) and path.is_file() and path.read_bytes() == content):
            with self.own.replacing(path) as draft:
                draft.write_bytes(content)

    def earlier_sounds(self) -> list[Path]:
        """The files that we have written in the folder for this book. It may hold another book too."""
        paths = sorted(self.path.glob("[0-9][0-9][0-9]*"))
        return [
            own
            for own in paths
            if own.suffix in _SOUNDS and self.own.is_recorded(own) and self._has_our_tags(own)
        ]

    def remove_stale(self, current: set[str]) -> None:
        """Removes this book's earlier files but those with these stems, and captions whose sound is gone."""
        for path in (path for path in self.earlier_sounds() if path.stem not in current):
            if not self.remove_if_ours(path):
                logging.getLogger("eclipse_ssml").warning(
                    "%s is no longer part of the book; it stays, because it has been changed", path
                )
        for path in self.path.glob("[0-9][0-9][0-9]*.vtt"):
            if path.stem not in current and not any(path.with_suffix(end).exists() for end in _SOUNDS):
                self.remove_if_ours(path)

    def warn_of_other_format(self) -> None:
        """Those files stay, since both sets may be wanted."""
        for suffix in {path.suffix for path in self.earlier_sounds()} - {f".{self.format}"}:
            logging.getLogger("eclipse_ssml").warning(
                "%s also holds this book as %s files, which this run has not updated", self.path, suffix
            )

    def remove_if_ours(self, path: Path) -> bool:
        """Only the record can prove that a file is as we wrote it."""
        is_ours = self.own.is_recorded(path) and self.own.is_ours(path)
        if is_ours:
            path.unlink()
        return is_ours

    def _looks_ours(self, path: Path) -> bool:
        if path == self.cover_file:
            return path.read_bytes() == self.edition.cover
        if path.suffix == ".vtt":
            sounds = [self.path] if self.is_one_file else [path.with_suffix(end) for end in _SOUNDS]
            return bool(_CUE.match(path.read_bytes())) and any(map(self._has_our_tags, sounds))
        return self._has_our_tags(path)

    def _has_our_tags(self, path: Path) -> bool:
        av = require("av", "book")
        with (
            suppress(av.FFmpegError, IndexError, UnicodeError),
            av.open(str(path.absolute())) as file,
        ):
            tags = file.metadata | file.streams.audio[0].metadata
            is_this_book = (tags.get("genre"), tags.get("album")) == (GENRE, self.edition.title)
            return is_this_book and tags.get("encoder", "").startswith("Lav")
        return False
