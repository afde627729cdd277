"""Compressed sound through PyAV, for what libsndfile cannot do: AAC, chapters, covers, and streams."""

from collections.abc import Iterable, Mapping, Sequence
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
_OPTIONS = {"aac": {"aac_coder": "fast"}}
_JOINABLE = {"aac": {"aac_pns": "0"}, "libmp3lame": {"reservoir": "0"}}
"""With these, a packet borrows no bits from the one before it, and has no random noise. It can join any stream."""


def _set_up(context: Any, coding: Coding, sample_rate: int) -> None:
    context.sample_rate, context.layout = coding.sample_rate or sample_rate, "mono"
    context.bit_rate, context.options = coding.bits, dict(_OPTIONS.get(coding.codec, {}))


def _frame(samples: np.ndarray, sample_rate: int, start: int) -> Any:
    frame = require("av", "book").AudioFrame.from_ndarray(samples.astype(np.float32)[None], "flt", "mono")
    frame.sample_rate, frame.pts, frame.time_base = sample_rate, start, Fraction(1, sample_rate)
    return frame


class PacketEncoder:
    """Makes bare packets, for `AudioCompressor.copy`, and decodes them as a player would."""

    def __init__(self, coding: Coding, sample_rate: int) -> None:
        codecs, self._rate, self._written = require("av", "book").CodecContext, sample_rate, 0
        self._encoder = codecs.create(coding.codec, "w")
        _set_up(self._encoder, coding, sample_rate)
        self._encoder.options |= _JOINABLE.get(coding.codec, {})
        self._encoder.format = "flt" if coding.codec == "libopus" else "fltp"
        self._encoder.open()
        self._decoder = codecs.create(self._encoder.codec.canonical_name.replace("mp3", "mp3float"), "r")
        self._decoder.extradata = self._encoder.extradata
        self.packet_length: int = self._encoder.frame_size

    def encode(self, samples: np.ndarray) -> list[Any]:
        self._written += len(samples)
        return list(self._encoder.encode(_frame(samples, self._rate, self._written - len(samples))))

    def finish(self) -> list[Any]:
        """The packets that it still holds, which can be dozens."""
        return list(self._encoder.encode(None))

    def decode(self, packets: Iterable[Any]) -> np.ndarray:
        frames = (frame for packet in packets for frame in self._decoder.decode(packet))
        sound = b"".join(memoryview(frame.planes[0])[: 4 * frame.samples] for frame in frames)
        return np.frombuffer(sound, np.float32)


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
        coding: Coding | None = None,
    ) -> None:
        self._av, coding, self._rate = require("av", "book"), coding or CODINGS[format], sample_rate
        options = {"flush_packets": "1"} if not hasattr(file, "seek") else {}
        options |= {"page_duration": "100000"} if options and coding.container == "ogg" else {}
        options |= {"brand": "M4B "} if format == "m4b" else {}
        self._container = self._av.open(file, "w", coding.container, container_options=options)
        self._container.metadata.update(tags or {})
        self._stream, self._written = (
            self._container.add_stream(coding.codec, coding.sample_rate or sample_rate),
            0,
        )
        _set_up(self._stream.codec_context, coding, sample_rate)
        if tags and "language" in tags:
            self._stream.metadata["language"] = tags["language"]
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
            self._container.mux(self._stream.encode(_frame(samples, self._rate, self._written)))
            self._written += len(samples)

    def copy(self, packets: Iterable[bytes], start: int, length: int) -> None:
        """In place of `write`: packets of `length` samples each, the first of which begins at sample `start`."""
        time_base = Fraction(1, self._rate)
        for number, data in enumerate(packets):
            packet = self._av.Packet(data)
            packet.stream, packet.time_base, packet.duration = self._stream, time_base, length
            packet.pts = packet.dts = start + number * length
            if packet.pts < 0 and not number:  # An MP3 file tells players from this how much to skip.
                kind = self._av.packet.packet_sidedata_type_from_literal("skip_samples")
                skip = self._av.packet.PacketSideData(kind, 10)
                skip.update((-start).to_bytes(10, "little"))
                packet.set_sidedata(skip)
            self._container.mux_one(packet)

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
