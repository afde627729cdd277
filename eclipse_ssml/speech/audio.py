"""Where the sound goes: a file, a pipe or the loudspeaker."""

import io
import struct
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

import numpy as np

from eclipse_ssml.errors import EclipseError, MissingPart, describe, require
from eclipse_ssml.files import replacing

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


Sink = Callable[[np.ndarray], None]


def audio_format(path: Path) -> str:
    format = path.suffix[1:].lower() or "wav"
    if format not in FORMATS:
        raise EclipseError(f"{path}: the name must end in {', '.join('.' + name for name in FORMATS)}")
    return format


class _GuardedFile:
    """A file for libsndfile, through which no exception can pass. The system's first error is kept for `check`."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._error: OSError | None = None

    def write(self, data: bytes) -> int:
        self._attempt(self._file.write, data)
        return len(data)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> None:
        self._attempt(self._file.seek, offset, whence)

    def tell(self) -> int:
        return self._file.tell()

    def check(self) -> None:
        self._attempt(self._file.flush)
        if self._error:
            raise EclipseError(f"the sound could not be written: {describe(self._error)}")

    def _attempt(self, action: Callable[..., object], *arguments: object) -> None:
        try:
            action(*arguments)
        except OSError as error:
            self._error = self._error or error


@contextmanager
def to_stream(file: IO[bytes], sample_rate: int, format: str = "wav", comment: str = "") -> Iterator[Sink]:
    from concurrent.futures import ThreadPoolExecutor

    import soundfile

    container, coding = FORMATS[format]
    rate = _OPUS_RATE if format == "opus" else sample_rate
    guarded = _GuardedFile(file)
    # libsndfile calls back into Python to write. On the main thread, a Ctrl-C would be raised there, and be lost.
    with ThreadPoolExecutor(1) as thread:

        def call(action: Callable[..., Any], *arguments: object, **options: object) -> Any:
            try:
                return thread.submit(action, *arguments, **options).result()
            except soundfile.LibsndfileError as error:
                raise EclipseError(f"the sound could not be written: {error.error_string}") from None

        def write(samples: np.ndarray) -> None:
            if format == "wav" and sound.frames + len(samples) > MAX_WAV_SAMPLES:
                raise EclipseError("a WAV file holds at most 4 GiB; write .flac, or use `eclipse-ssml book`")
            samples = resampled(samples, sample_rate, rate)
            if (
                coding == "PCM_16"
            ):  # libsndfile would convert them a few at a time, and call back for each lot.
                samples = _in_16_bits(samples)
            for start in range(0, len(samples), _BLOCK):
                call(sound.write, samples[start : start + _BLOCK])
            guarded.check()

        sound = call(soundfile.SoundFile, guarded, "w", rate, 1, coding, format=container)
        try:
            if comment:
                sound.comment = comment
            yield write
        finally:
            call(sound.close)
    guarded.check()


@contextmanager
def to_file(path: Path, sample_rate: int, comment: str = "", format: str | None = None) -> Iterator[Sink]:
    format = format or audio_format(path)
    with replacing(path) as draft, draft.open("wb") as file:
        # A named pipe cannot go back to mend the header, so it gets the file when that is whole.
        whole = io.BytesIO()
        try:
            with to_stream(file if file.seekable() else whole, sample_rate, format, comment) as sink:
                yield sink
        except BaseException:
            with suppress(
                OSError
            ):  # On a full disk, closing fails as well, which would hide the first error.
                file.close()
            raise
        file.write(whole.getvalue())


def to_wav(samples: np.ndarray, sample_rate: int) -> bytes:
    file = io.BytesIO()
    with to_stream(file, sample_rate) as write:
        write(samples)
    return file.getvalue()


def endless_wav_header(sample_rate: int) -> bytes:
    """It claims the greatest length, since a stream cannot go back to mend it."""
    layout = struct.pack("<IHHIIHH", 16, 1, 1, sample_rate, 2 * sample_rate, 2, 16)
    return b"RIFF\x24\xf0\xff\x7fWAVEfmt " + layout + b"data\x00\xf0\xff\x7f"


def as_pcm(samples: np.ndarray) -> bytes:
    return _in_16_bits(samples).astype("<i2", copy=False).tobytes()


def _in_16_bits(samples: np.ndarray) -> np.ndarray:
    return np.rint(samples.clip(-1, 1) * 32767).astype(np.int16)


@contextmanager
def to_pipe(pipe: IO[bytes], sample_rate: int) -> Iterator[Sink]:
    pipe.write(endless_wav_header(sample_rate))

    def write(samples: np.ndarray) -> None:
        pipe.write(as_pcm(samples))
        pipe.flush()

    yield write


@contextmanager
def to_loudspeaker(sample_rate: int) -> Iterator[Sink]:
    try:
        sounddevice = require("sounddevice", "speech")
    except OSError:
        # On macOS and Windows, sounddevice brings its own.
        remedy = "install the package libportaudio2" if sys.platform == "linux" else "reinstall sounddevice"
        raise MissingPart(f"PortAudio is missing; {remedy}, or write a file with -o") from None
    try:
        with sounddevice.OutputStream(sample_rate, channels=1, dtype="float32") as stream:

            def write(samples: np.ndarray) -> None:
                step = sample_rate // 10  # Ctrl-C is noticed only between two writes.
                for start in range(0, len(samples), step):
                    stream.write(samples[start : start + step].clip(-1, 1).astype(np.float32))

            yield write
    except sounddevice.PortAudioError as error:
        raise MissingPart(
            f"the sound could not be played ({error.args[0]}); check the sound device, or write a file with -o"
        ) from None


def resampled(samples: np.ndarray, rate: int, new_rate: int) -> np.ndarray:
    if rate == new_rate or not len(samples):
        return samples
    from scipy.signal import resample_poly

    return resample_poly(samples, new_rate, rate).astype(np.float32)


def held_under(samples: np.ndarray, ceiling: float, sample_rate: int) -> np.ndarray:
    """Turns the sound down smoothly around each peak over the ceiling. Unlike `limited`, it bends no wave."""
    if not len(samples) or abs(samples).max() <= ceiling:
        return samples
    starts = np.arange(0, len(samples), sample_rate // 100)
    allowed = ceiling / np.maximum(np.maximum.reduceat(abs(samples), starts), ceiling)
    at_edges = np.minimum(np.append(allowed, 1), np.insert(allowed, 0, 1))
    gains = np.interp(np.arange(len(samples)), np.append(starts, len(samples)), at_edges)
    return (samples * gains).astype(np.float32)


def limited(samples: np.ndarray, ceiling: float = 1.0) -> np.ndarray:
    """Rounds off the peaks that would pass the ceiling."""
    room = 0.2 * ceiling
    excess = np.maximum(abs(samples) - (ceiling - room), 0)
    return samples + np.sign(samples) * (room * np.tanh(excess / room) - excess)


def levels_of(samples: np.ndarray, size: int) -> np.ndarray:
    """The root mean square of each whole frame of this size."""
    frames = samples[: len(samples) // size * size].reshape(-1, size)
    return np.sqrt(np.einsum("ij,ij->i", frames, frames) / size)
