"""Compressed sound through PyAV, for what libsndfile cannot do: AAC, chapters, covers, and streams."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import IO, Any

import numpy as np

from eclipse_ssml.errors import require


@dataclass(frozen=True)
class Coding:
    container: str
    codec: str
    bits: int = 64_000
    sample_rate: int | None = None
    """The rate to convert to, for a codec that does not take every rate."""
    takes_cover: bool = False


CODINGS = {
    "m4b": Coding("mp4", "aac", takes_cover=True),
    "mp3": Coding("mp3", "libmp3lame", takes_cover=True),
    "opus": Coding("ogg", "libopus", 32_000, 48_000),
    "aac": Coding("adts", "aac"),
    "flac": Coding("flac", "flac"),
}
_PICTURES = {b"\xff\xd8": "mjpeg", b"\x89P": "png"}


class AudioCompressor:
    """Use it in a `with` block. `chapters` has each one's title and its length in samples."""

    def __init__(
        self,
        file: IO[bytes] | Any,
        format: str,
        sample_rate: int,
        tags: Mapping[str, str] | None = None,
        cover: bytes | None = None,
        chapters: Sequence[tuple[str, int]] = (),
    ) -> None:
        self._av, coding, self._rate = require("av", "book"), CODINGS[format], sample_rate
        options = {"flush_packets": "1", "page_duration": "100000"} if not hasattr(file, "seek") else {}
        options |= {"brand": "M4B "} if format == "m4b" else {}
        self._container = self._av.open(file, "w", coding.container, container_options=options)
        self._container.metadata.update(tags or {})
        self._stream = self._container.add_stream(
            coding.codec, coding.sample_rate or sample_rate, layout="mono"
        )
        self._stream.bit_rate, self._written = coding.bits, 0
        if coding.codec == "aac":
            self._stream.options = {"aac_coder": "fast"}
        if chapters:
            ends = np.cumsum([length for _, length in chapters]).tolist()
            self._container.set_chapters(
                [
                    {
                        "id": number,
                        "start": end - length,
                        "end": end,
                        "time_base": Fraction(1, sample_rate),
                        "metadata": {"title": title},
                    }
                    for number, ((title, length), end) in enumerate(zip(chapters, ends, strict=True), 1)
                ]
            )
        if cover and coding.takes_cover and cover[:2] in _PICTURES:
            self._attach(cover)

    def write(self, samples: np.ndarray) -> None:
        if len(samples):
            frame = self._av.AudioFrame.from_ndarray(samples.astype(np.float32)[None], "flt", "mono")
            frame.sample_rate, frame.pts, frame.time_base = self._rate, self._written, Fraction(1, self._rate)
            self._written += len(samples)
            self._container.mux(self._stream.encode(frame))

    def __enter__(self) -> "AudioCompressor":
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        if kind is None:
            self._container.mux(self._stream.encode(None))
        self._container.close()

    def _attach(self, cover: bytes) -> None:
        codec = _PICTURES[cover[:2]]
        try:
            (picture,) = self._av.CodecContext.create(codec, "r").decode(self._av.Packet(cover))
        except (self._av.FFmpegError, ValueError):
            return  # A damaged cover is no reason to lose the book.
        stream = self._container.add_mux_stream(codec, width=picture.width, height=picture.height)
        stream.disposition = self._av.stream.Disposition.attached_pic
        packet = self._av.Packet(cover)
        packet.stream, packet.pts, packet.dts, packet.time_base = stream, 0, 0, Fraction(1, 90_000)
        self._container.mux(packet)
