"""Where the sound goes: a file, a pipe or the loudspeaker."""

import io
import shutil
import struct
import subprocess
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TYPE_CHECKING

import numpy as np

from eclipse_ssml.errors import EclipseError, MissingPart
from eclipse_ssml.files import replacing

if TYPE_CHECKING:
    from .voice import Chunk

FORMATS = {"wav": "PCM_16", "flac": "PCM_16", "ogg": "VORBIS"}
_PLAYERS = ("paplay", "aplay -q", "play -q -t wav -", "ffplay -nodisp -autoexit -loglevel quiet -")


Sink = Callable[[np.ndarray], None]


def audio_format(path: Path) -> str:
    format = path.suffix[1:].lower() or "wav"
    if format not in FORMATS:
        raise EclipseError(f"{path}: the name must end in {', '.join('.' + name for name in FORMATS)}")
    return format


@contextmanager
def to_stream(file: IO[bytes] | Path, sample_rate: int, format: str = "wav") -> Iterator[Sink]:
    import soundfile

    try:
        with soundfile.SoundFile(file, "w", sample_rate, 1, FORMATS[format], format=format) as sound:

            def write(samples: np.ndarray) -> None:
                for start in range(
                    0, len(samples), 1 << 16
                ):  # libsndfile's Vorbis encoder crashes on large blocks.
                    sound.write(samples[start : start + (1 << 16)])

            yield write
    except soundfile.LibsndfileError as error:
        raise EclipseError(f"the sound could not be written: {error.error_string}") from None


@contextmanager
def to_file(path: Path, sample_rate: int) -> Iterator[Sink]:
    with replacing(path) as draft, to_stream(draft, sample_rate, audio_format(path)) as sink:
        yield sink


def to_wav(chunks: "Iterable[Chunk]", sample_rate: int) -> bytes:
    file = io.BytesIO()
    with to_stream(file, sample_rate) as write:
        for chunk in chunks:
            write(chunk.samples)
    return file.getvalue()


@contextmanager
def to_pipe(pipe: IO[bytes], sample_rate: int) -> Iterator[Sink]:
    """WAV whose header claims the greatest length, since a pipe cannot go back to mend it."""
    layout = struct.pack("<IHHIIHH", 16, 1, 1, sample_rate, 2 * sample_rate, 2, 16)
    pipe.write(b"RIFF\x24\xf0\xff\x7fWAVEfmt " + layout + b"data\x00\xf0\xff\x7f")

    def write(samples: np.ndarray) -> None:
        pipe.write((samples * 32767).astype("<i2").tobytes())
        pipe.flush()

    yield write


@contextmanager
def to_loudspeaker(sample_rate: int) -> Iterator[Sink]:
    command = next((player.split() for player in _PLAYERS if shutil.which(player.split()[0])), None)
    if command is None:
        raise MissingPart(
            "no sound player is installed; install the Debian package alsa-utils, or write a file with -o"
        )
    try:
        with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL) as player:
            assert player.stdin
            with to_pipe(player.stdin, sample_rate) as sink:
                yield sink
    except BrokenPipeError:
        player.wait()
    if player.returncode:
        raise MissingPart(
            f"{command[0]} could not play the sound; check the sound device, or write a file with -o"
        )


def resampled(samples: np.ndarray, rate: int, new_rate: int) -> np.ndarray:
    if rate == new_rate or not len(samples):
        return samples
    from scipy.signal import resample_poly

    return resample_poly(samples, new_rate, rate).astype(np.float32)
