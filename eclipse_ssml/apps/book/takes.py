"""Stretches of a minute or two, each encoded by itself and kept, so that a correction costs only its own stretch.

Takes meet in a pause, and each fills a whole number of packets. Their packets in a row are therefore one stream.
"""

import gc
import json
import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from functools import cache, cached_property
from itertools import accumulate, count, pairwise
from typing import Any
from zipfile import BadZipFile, ZipFile

import numpy as np

from eclipse_ssml import __version__
from eclipse_ssml.apps.workers import windowed
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.files import replacing
from eclipse_ssml.speech.audio import held_under, limited, resampled
from eclipse_ssml.speech.encoding import Coding, PacketEncoder

from .sounds import Line, Sounds, Timed, forget_others, hashed, unless_damaged

_USUAL_ENDS, _TIGHT_ENDS = (0.8, 1.5), (0.62, 1.2)
"""The seconds of room tone before a chapter, and after it."""
_TIGHT_PAUSE = 0.5
_CLEAN_GAIN = 6
"""Past this many decibels, turning down around the peaks takes back all that is added. They are then rounded off."""
_OVERLAP = 0.12
"""The seconds of a pause that go to the take after it."""
_SHORTEST_JOIN = 0.45
"""A pause of this many seconds has room for the overlap and for a codec's delay."""
_WORDS_IN_A_TAKE = 300
_RUN_UP = 6
"""The packets of room tone that bring an encoder into its stride, and that follow the take. They are not kept."""
_ROOM_TONE, _CEILING, _HIGHEST_PEAK = (10 ** (decibels / 20) for decibels in (-72, -4, -3.2))
"""A codec adds to the peaks. So they are held under the ceiling first, and measured after decoding."""
_ATTEMPTS = 8
_TAKES_BETWEEN_COLLECTIONS = 8
"""A used encoder holds megabytes in a cycle, and encoding makes too few objects to set off the collector."""


@dataclass(frozen=True)
class Take:
    lines: tuple[Line, ...]
    opens: bool
    closes: bool
    """Whether it is the first or the last of its chapter."""
    is_trimmed: bool = False
    """Whether its chapter's own silences at both ends are dropped, so that only ours are left."""
    is_tight: bool = False
    """Whether its ends and our own pauses are as short as they may be."""
    gain: float = 0.0
    """In decibels."""

    @cached_property
    def name(self) -> str:
        return hashed(__version__, self)

    @property
    def words(self) -> int:
        return sum(line.words for line in self.lines)


def takes_of(lines: Sequence[Line], is_trimmed: bool = False) -> list[Take]:
    """A sentence's own text decides whether a take ends with it, so that an edit moves no other cut."""
    cuts = [
        place
        for place, line in enumerate(lines[:-1], 1)
        if line.spare_pause >= _SHORTEST_JOIN and line.text_hash % _WORDS_IN_A_TAKE < line.words
    ]
    return [
        Take(tuple(lines[start:end]), start == 0, end == len(lines), is_trimmed)
        for start, end in pairwise([0, *cuts, len(lines)])
    ]


@dataclass
class Facts:
    """What is known of an encoded take. Lengths are in samples."""

    packet_length: int
    length: int = 0
    delay: int = 0
    """How far its first packet begins before it."""
    energy: float = 0.0
    peak: float = 0.0
    """These two are of the decoded sound."""


class Takes:
    """The folder with the takes in one coding."""

    def __init__(self, sounds: Sounds, coding: Coding, voice_rate: int) -> None:
        self._sounds, self._voice_rate, self.coding = sounds, voice_rate, coding
        self.sample_rate = coding.sample_rate or voice_rate
        self.folder = sounds.folder / f"{coding.codec}-{coding.bits}-{self.sample_rate}"
        self.folder.mkdir(exist_ok=True)
        self._used: set[str] = set()
        self._encoded = count(1)

    def missing(self, takes: Sequence[Take]) -> list[Take]:
        self._used |= {take.name for take in takes}
        return list(
            {own.name: own for own in takes if not (self.folder / f"{own.name}.zip").exists()}.values()
        )

    def encode(self, takes: Sequence[Take], jobs: int, progress: Callable[[int], object]) -> None:
        """Threads will do, since the codecs let go of the interpreter's lock."""
        with ThreadPoolExecutor(jobs) as pool:
            for take, _ in windowed(lambda take: pool.submit(self._encode, take), takes, lambda: jobs):
                if next(self._encoded) % _TAKES_BETWEEN_COLLECTIONS == 0:
                    gc.collect()
                progress(take.words)

    def forget_unused(self) -> None:
        forget_others(self.folder, ".zip", self._used)

    def facts(self, take: Take) -> Facts:
        with self._opened(take) as file:
            return Facts(**json.loads(file.read("facts")))

    def sentences(self, take: Take) -> list[list[Timed]]:
        """The times count from the start of the take."""
        with self._opened(take) as file:
            return list(json.loads(file.read("sentences")))

    def packets(self, take: Take) -> list[bytes]:
        with self._opened(take) as file:
            data, sizes = file.read("packets"), json.loads(file.read("sizes"))
        return [data[start:end] for start, end in pairwise(accumulate(sizes, initial=0))]

    @contextmanager
    def _opened(self, take: Take) -> Iterator[ZipFile]:
        path = self.folder / f"{take.name}.zip"
        with unless_damaged(path, BadZipFile, KeyError, EOFError, ValueError), ZipFile(path) as file:
            yield file

    def _encode(self, take: Take) -> None:
        ceiling = _CEILING
        for _ in range(_ATTEMPTS):
            packets, facts, sentences = self._attempt(take, ceiling)
            if facts.peak < _HIGHEST_PEAK:
                break
            ceiling *= 0.95 * _HIGHEST_PEAK / facts.peak
        else:
            raise EclipseError(
                "at this bit rate the peaks do not stay under -3 dB; choose a higher --bit-rate"
            )
        notes = {"facts": asdict(facts), "sentences": sentences, "sizes": list(map(len, packets))}
        with replacing(self.folder / f"{take.name}.zip") as draft, ZipFile(draft, "w") as file:
            file.writestr("packets", b"".join(packets))
            for name, note in notes.items():
                file.writestr(name, json.dumps(note))

    def _attempt(self, take: Take, ceiling: float) -> tuple[list[bytes], Facts, list[list[Timed]]]:
        rate, encoder = self.sample_rate, PacketEncoder(self.coding, self.sample_rate)
        facts, packets, sentences = Facts(encoder.packet_length), list[bytes](), []
        run_up = np.zeros(_RUN_UP * facts.packet_length, np.float32)

        def write(samples: np.ndarray, start: int) -> None:
            keep(encoder.encode(samples + _room_tone(start, len(samples))))

        def keep(made: list[Any]) -> None:
            if made and not packets:
                facts.delay = -made[0].pts
            packets.extend(map(bytes, made))
            heard = encoder.decode(made)
            facts.energy += float(np.square(heard).sum())
            facts.peak = max(facts.peak, float(abs(heard).max(initial=0)))

        write(run_up, -len(run_up))
        for place, (samples, words) in enumerate(self._spoken(take), 1):
            samples = _amplified(samples, take.gain, ceiling, rate)
            if place == len(take.lines):
                end = max(1, round((facts.length + len(samples)) / facts.packet_length)) * facts.packet_length
                samples = np.pad(samples, (0, facts.packet_length))[: end - facts.length]
            sentences.append(_later(words, facts.length / rate))
            write(samples, facts.length)
            facts.length += len(samples)
        write(np.tile(run_up, 2), 0)
        keep(encoder.finish())
        return packets[_RUN_UP : _RUN_UP + facts.length // facts.packet_length], facts, sentences

    def _spoken(self, take: Take) -> Iterator[tuple[np.ndarray, list[Timed]]]:
        """Each sentence at the stream's rate, with the silences that the take's edges add or take away."""
        rate, (head, tail) = self.sample_rate, _TIGHT_ENDS if take.is_tight else _USUAL_ENDS
        for place, line in enumerate(take.lines, 1):
            samples, words = self._sounds.read(line)
            samples, before, after = resampled(samples, self._voice_rate, rate), 0.0, 0.0
            pause = len(samples) / rate - words[-1][2]
            if place == 1:
                before = head - words[0][1] * take.is_trimmed if take.opens else _OVERLAP
            if place == len(take.lines):
                after = tail - pause * take.is_trimmed if take.closes else -_OVERLAP
            elif take.is_tight and line.spare_pause:
                after = min(0, _TIGHT_PAUSE - pause)
            first, last = round(before * rate), round(after * rate)
            kept = samples[max(0, -first) : len(samples) + min(0, last)]
            yield np.pad(kept, (max(0, first), max(0, last))), _later(words, first / rate)


def _later(words: list[Timed], seconds: float) -> list[Timed]:
    return [(text, round(start + seconds, 4), round(end + seconds, 4)) for text, start, end in words]


def _amplified(samples: np.ndarray, decibels: float, ceiling: float, rate: int) -> np.ndarray:
    excess = 10 ** (max(0, decibels - _CLEAN_GAIN) / 40)
    samples = held_under(samples * 10 ** (decibels / 20), ceiling * excess, rate)
    return limited(samples, ceiling) if excess > 1 else samples


def _room_tone(start: int, length: int) -> np.ndarray:
    return np.resize(np.roll(_noise(), -start), length)


@cache
def _noise() -> np.ndarray:
    """Pink noise without rumble, whose end joins its start."""
    size = 2**17
    spectrum = np.fft.rfft(np.random.default_rng(0).standard_normal(size))
    frequencies = np.fft.rfftfreq(size)
    noise = np.fft.irfft(spectrum * (frequencies > 0.003) / np.sqrt(frequencies + 0.003))
    return (noise * _ROOM_TONE / math.sqrt(np.square(noise).mean())).astype(np.float32)
