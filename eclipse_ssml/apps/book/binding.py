"""Puts encoded takes into the files that players open, with the words' times beside them if asked."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape
from pathlib import Path

from eclipse_ssml.files import checksum, replacing, write_text
from eclipse_ssml.speech.encoding import AudioCompressor
from eclipse_ssml.speech.mp4_tags import add_tag

from .edition import Edition
from .outputs import Outputs
from .sounds import Timed, forget_others, hashed
from .takes import Take, Takes


@dataclass
class Track:
    """A chapter, the part of one that fits a file, or the credits."""

    title: str
    takes: list[Take]
    stem: str = ""
    """Its file's name in a folder, without the extension."""
    number: str = ""
    """Such as 3/12."""


class Binder:
    def __init__(self, takes: Takes, edition: Edition, outputs: Outputs) -> None:
        self._takes, self._edition, self._outputs = takes, edition, outputs
        self._recipes: set[str] = set()

    def bind(self, tracks: Sequence[Track], path: Path) -> None:
        """A file is left alone if it was made from the same takes and tags, as a note beside the takes tells."""
        outputs, captions = self._outputs, path.with_suffix(".vtt")
        tags = self._edition.tags()
        if outputs.is_one_file:
            tags |= {"title": self._edition.title, "media_type": "2"}
        else:
            tags |= {"title": tracks[0].title, "track": tracks[0].number}
        contents = [(track.title, [take.name for take in track.takes]) for track in tracks]
        note = self._takes.folder / f"{hashed(contents, tags, self._edition.cover_hash)}.bound"
        self._recipes.add(note.stem)
        if not (path.is_file() and note.exists() and note.read_bytes() == checksum(path).encode()):
            if not outputs.with_captions:
                outputs.remove_if_ours(captions)  # Its times are those of the earlier sound.
            # A name that the user gave is replaced. One that we chose must not be another's file.
            with replacing(path) if outputs.is_one_file else outputs.own.replacing(path) as draft:
                self._write_sound(tracks, draft, tags)
                if draft.is_file():
                    write_text(note, checksum(draft))
        if outputs.with_captions:
            outputs.update(captions, "".join(self._captions(tracks)).encode())

    def forget_other_files(self) -> None:
        forget_others(self._takes.folder, ".bound", self._recipes)

    def _write_sound(self, tracks: Sequence[Track], path: Path, tags: dict[str, str]) -> None:
        store, format, edition = self._takes, self._outputs.format, self._edition
        facts = {take.name: store.facts(take) for track in tracks for take in track.takes}
        clock = -facts[tracks[0].takes[0].name].delay
        lengths = [sum(facts[take.name].length for take in track.takes) for track in tracks]
        lengths[-1] += clock  # The stream ends that much before its last take does.
        chapters = [(track.title, length) for track, length in zip(tracks, lengths, strict=True)]
        if (
            format == "opus"
        ):  # FFmpeg writes a comment there as the description, which would then stand twice.
            tags = {name: value for name, value in tags.items() if name != "comment"}
        else:  # ID3 and an MP4 track take only a code of three letters.
            tags = tags | {"language": edition.words["iso_639_2"]}
        with path.open("w+b") as file:
            with AudioCompressor(
                file,
                format,
                store.sample_rate,
                tags,
                edition.cover,
                chapters * (format == "m4b"),
                store.coding,
            ) as compressor:
                for take in (take for track in tracks for take in track.takes):
                    compressor.copy(store.packets(take), clock, facts[take.name].packet_length)
                    clock += facts[take.name].length
            if format == "m4b" and path.is_file():
                add_tag(file, "LANGUAGE", edition.language)  # Audiobookshelf ignores the track's own.

    def _captions(self, tracks: Sequence[Track]) -> Iterator[str]:
        yield "WEBVTT\n"
        clock = 0
        for take in (take for track in tracks for take in track.takes):
            for words in self._takes.sentences(take):
                yield _cue(words, clock / self._takes.sample_rate)
            clock += self._takes.facts(take).length


def _cue(words: list[Timed], clock: float) -> str:
    """A sentence, with a time stamp before each word but the first."""

    def stamp(seconds: float) -> str:
        minutes, milliseconds = divmod(round(1000 * (clock + seconds)), 60_000)
        return f"{minutes // 60:02}:{minutes % 60:02}:{milliseconds / 1000:06.3f}"

    texts, first = [], words[0][1]
    latest = first
    for text, start, end in words:
        texts.append((f"<{stamp(start)}>" if latest < start < end else "") + escape(text, False))
        latest = max(latest, start) if start < end else latest
    return f"\n{stamp(first)} --> {stamp(max(words[-1][2], first + 0.01))}\n{' '.join(texts)}\n"
