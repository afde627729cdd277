"""Any usual sound file, as overlapping windows at one rate."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, groupby
from pathlib import Path
from typing import IO, Any

import numpy as np

from eclipse_ssml.errors import EclipseError, require

RATE = 16_000
FRAME = 0.01
HOP = round(RATE * FRAME)
MOST_HOURS = 4
_WINDOW, _MARGIN = 800, 50
"""In frames. The margins are heard twice, so that every frame has its neighbours."""
_FORMATS = "wav,w64,aiff,au,caf,nistsphere,flac,ogg,mp3,aac,mov,matroska,asf,amr,wv"
"""FFmpeg also reads playlists, which would open other files and addresses."""

Recording = str | Path | IO[bytes]


def decoded(recording: Recording) -> Iterator[np.ndarray]:
    """Its samples in one channel, a few at a time."""
    if isinstance(recording, str | Path):
        with Path(recording).open("rb") as file:
            yield from decoded(file)
        return
    av, length = require("av", "hear"), 0
    try:
        with av.open(recording, "r", options={"format_whitelist": _FORMATS}) as file:
            if not file.streams.audio:
                raise EclipseError("it has no sound")
            for own in _in_our_form(_frames(file)):
                length += own.samples
                if max(length / RATE, (file.duration or 0) / av.time_base) > MOST_HOURS * 3600:
                    raise EclipseError(f"it is longer than the limit of {MOST_HOURS} hours; cut it up")
                yield np.nan_to_num(own.to_ndarray()[0])
    except (av.FFmpegError, ValueError):
        cause = f"it is damaged at {length / RATE:.1f} s" if length else "not a sound file that we can read"
        raise EclipseError(cause) from None


def _frames(file: Any) -> Iterator[Any]:
    """As a player does, it passes over a packet that is damaged."""
    for packet in file.demux(audio=0):
        with suppress(require("av", "hear").InvalidDataError):
            yield from packet.decode()


def _in_our_form(frames: Iterator[Any]) -> Iterator[Any]:
    """Files that were joined may change their form on the way."""
    for _, alike in groupby(frames, lambda frame: (frame.format.name, frame.layout.name, frame.sample_rate)):
        resampler = require("av", "hear").AudioResampler("flt", "mono", RATE)
        for frame in chain(alike, [None]):
            yield from resampler.resample(frame)


def windows(pieces: Iterable[np.ndarray]) -> Iterator[tuple[np.ndarray, slice]]:
    """Some seconds of samples, and which of their frames are the window's own."""
    waiting, size, before = [np.zeros(0, np.float32)], 0, 0
    for piece in pieces:
        waiting.append(piece)
        size += len(piece)
        while size >= (before + _WINDOW + 2 * _MARGIN) * HOP:
            samples, end = np.concatenate(waiting), before + _WINDOW
            yield samples[: (end + _MARGIN) * HOP], slice(before, end)
            waiting, before = [samples[(end - _MARGIN) * HOP :]], _MARGIN
            size = len(waiting[0])
    if size >= HOP:
        yield np.concatenate(waiting), slice(before, size // HOP)
