"""Any usual sound file, as overlapping windows at one rate."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO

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
            resampler = av.AudioResampler("flt", "mono", RATE)
            for frame in (own for frames in (file.decode(audio=0), [None]) for own in frames):
                for own in resampler.resample(frame):
                    length += own.samples
                    if max(length / RATE, (file.duration or 0) / av.time_base) > MOST_HOURS * 3600:
                        raise EclipseError(f"it is longer than the limit of {MOST_HOURS} hours; cut it up")
                    yield np.nan_to_num(own.to_ndarray()[0])
    except (av.FFmpegError, ValueError):
        cause = f"it is damaged at {length / RATE:.1f} s" if length else "not a sound file that we can read"
        raise EclipseError(cause) from None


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
