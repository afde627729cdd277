"""Joins the sentences' sounds into the files that players open, with the words' times beside them if asked."""

import json
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import IO

import numpy as np
import soundfile

from eclipse_ssml.errors import EclipseError
from eclipse_ssml.files import OwnFiles, replacing
from eclipse_ssml.speech.encoding import AudioCompressor

from .sounds import Line


@dataclass
class Part:
    """A chapter. Its lines are read again when they are needed, so that a book is never in memory whole."""

    title: str
    lines: Callable[[], list[Line]]


@dataclass
class Binder:
    tags: dict[str, str]
    cover: bytes | None
    with_captions: bool
    progress: Callable[[int], object]
    own: OwnFiles

    def write(self, parts: list[Part], path: Path, format: str, tags: dict[str, str]) -> None:
        rate = next(_opened(line).samplerate for part in parts for line in part.lines())
        chapters = [(part.title, _length(part.lines(), rate)) for part in parts] if format == "m4b" else []
        with ExitStack() as stack:
            captions = None
            if self.with_captions:
                captions = stack.enter_context(
                    stack.enter_context(self.own.replacing(path.with_suffix(".vtt"))).open("wb")
                )
                captions.write(b"WEBVTT\n")
            # A name that the user gave is replaced. One that we chose must not be another's file.
            draft = stack.enter_context(replacing(path) if format == "m4b" else self.own.replacing(path))
            file = stack.enter_context(draft.open("wb"))
            compressor = AudioCompressor(file, format, rate, self.tags | tags, self.cover, chapters)
            stack.enter_context(compressor)
            for samples in self._sounds((line for part in parts for line in part.lines()), rate, captions):
                compressor.write(samples)

    def _sounds(self, lines: Iterable[Line], rate: int, captions: IO[bytes] | None) -> Iterator[np.ndarray]:
        written = 0
        for line in lines:
            with _opened(line) as file:
                samples = np.pad(file.read(dtype="float32"), _silences(line, rate))
                if captions:
                    captions.write(
                        _cue(line, json.loads(file.comment), written / rate + line.before).encode()
                    )
            yield samples
            written += len(samples)
            self.progress(len(line.sentence.words))


def _opened(line: Line) -> soundfile.SoundFile:
    try:
        return soundfile.SoundFile(line.path)
    except soundfile.LibsndfileError:
        line.path.unlink(missing_ok=True)
        raise EclipseError(
            "a sentence's sound in the work folder was damaged; run the same command again"
        ) from None


def _silences(line: Line, rate: int) -> tuple[int, int]:
    return round(line.before * rate), round(line.after * rate)


def _length(lines: list[Line], rate: int) -> int:
    return sum(_opened(line).frames + sum(_silences(line, rate)) for line in lines)


def _cue(line: Line, times: list[list[float]], clock: float) -> str:
    """A sentence, with a time stamp before each word but the first."""

    def stamp(seconds: float) -> str:
        minutes, milliseconds = divmod(round(1000 * (clock + seconds)), 60_000)
        return f"{minutes // 60:02}:{minutes % 60:02}:{milliseconds / 1000:06.3f}"

    words, latest = [], times[0][0]
    for word, (start, end) in zip(line.sentence.words, times, strict=True):
        words.append((f"<{stamp(start)}>" if latest < start < end else "") + escape(word.written, False))
        latest = max(latest, start) if start < end else latest
    return f"\n{stamp(times[0][0])} --> {stamp(max(times[-1][1], times[0][0] + 0.01))}\n{' '.join(words)}\n"
