"""Where the sound goes: a file, a pipe or the loudspeaker."""

import io
import os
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

FORMATS = {
    "wav": ("WAV", "PCM_16"),
    "flac": ("FLAC", "PCM_16"),
    "ogg": ("OGG", "VORBIS"),
    "opus": ("OGG", "OPUS"),
    "mp3": ("MP3", "MPEG_LAYER_III"),
}
MAX_WAV_SAMPLES = (2**32 - 100) // 2
_OPUS_RATE = 24_000
_BLOCK = 1 << 16
"""libsndfile's Vorbis encoder crashes on larger ones."""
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

    container, coding = FORMATS[format]
    rate = _OPUS_RATE if format == "opus" else sample_rate
    with writing_sound(file), soundfile.SoundFile(file, "w", rate, 1, coding, format=container) as sound:

        def write(samples: np.ndarray) -> None:
            if format == "wav" and sound.frames + len(samples) > MAX_WAV_SAMPLES:
                raise EclipseError("a WAV file holds at most 4 GiB; write .flac, or use `eclipse-ssml book`")
            samples = resampled(samples, sample_rate, rate)
            for start in range(0, len(samples), _BLOCK):
                sound.write(samples[start : start + _BLOCK])

        yield write


@contextmanager
def writing_sound(file: IO[bytes] | Path) -> Iterator[None]:
    """libsndfile does not say why it could not write, nor always that it could not. The system does."""
    import soundfile

    try:
        yield
    except (soundfile.LibsndfileError, AssertionError) as error:
        _check_room(file)
        raise EclipseError(
            f"the sound could not be written: {getattr(error, 'error_string', error)}"
        ) from None
    _check_room(file)


def _check_room(file: IO[bytes] | Path) -> None:
    if isinstance(file, Path) and not file.is_fifo():
        size = file.stat().st_size
        try:
            with file.open("ab", buffering=0) as probe:
                probe.write(bytes(4_096))
                probe.write(bytes(1))
        except OSError as error:
            raise EclipseError(f"the sound could not be written: {error.strerror}") from None
        if file.is_file():
            os.truncate(file, size)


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


def endless_wav_header(sample_rate: int) -> bytes:
    """It claims the greatest length, since a stream cannot go back to mend it."""
    layout = struct.pack("<IHHIIHH", 16, 1, 1, sample_rate, 2 * sample_rate, 2, 16)
    return b"RIFF\x24\xf0\xff\x7fWAVEfmt " + layout + b"data\x00\xf0\xff\x7f"


def as_pcm(samples: np.ndarray) -> bytes:
    return (samples.clip(-1, 1) * 32767).astype("<i2").tobytes()


@contextmanager
def to_pipe(pipe: IO[bytes], sample_rate: int) -> Iterator[Sink]:
    pipe.write(endless_wav_header(sample_rate))

    def write(samples: np.ndarray) -> None:
        pipe.write(as_pcm(samples))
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


def limited(samples: np.ndarray, ceiling: float = 1.0) -> np.ndarray:
    """Rounds off the peaks that would pass the ceiling."""
    room = 0.2 * ceiling
    excess = np.maximum(abs(samples) - (ceiling - room), 0)
    return samples + np.sign(samples) * (room * np.tanh(excess / room) - excess)
