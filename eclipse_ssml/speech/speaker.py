"""One started engine, which says a sentence in its own prosody or in ours."""

import os
import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial

import numpy as np

from eclipse_ssml.document import Word
from eclipse_ssml.intonation.stretches import Stretch, in_breaths, stretches
from eclipse_ssml.phonetics.phones import Phone

from .audio import limited
from .cutting import DYING_AWAY, cut_as_made, cut_at_pauses
from .definitions import Definition
from .engines import Direction, Planned, Recording, engine_class
from .tuner import Breath, Tuner, base_pitch

_LOUDNESS_CHANGE = 0.01
_MOST_ENGINES = 8
_STARTING = threading.Lock()


@dataclass
class Said:
    """Some words' sound, with the pause after it. The phones count their words within `words`."""

    words: Sequence[Word]
    samples: np.ndarray
    phones: list[Phone]


def speaker_of(definition: Definition) -> "Speaker":
    """The one cache of started engines. A forked process starts its own."""
    with _STARTING:
        return _started(definition, os.getpid())


@lru_cache(_MOST_ENGINES)
def _started(definition: Definition, process: int) -> "Speaker":
    return Speaker(definition)


class Speaker:
    def __init__(self, definition: Definition) -> None:
        self.definition, self.engine = definition, engine_class(definition.engine)(definition)

    @cached_property
    def pitch(self) -> float:
        """Its base line. If its definition has none, it is measured in a sentence that is always the same."""
        if self.definition.pitch:
            return self.definition.pitch
        return base_pitch(self.engine.say(self.definition.sample_words(0), Direction(plain=True)))

    def tuner(self, tune: str | None) -> Tuner:
        tune = tune or self.definition.tune or ("natural" if self.engine.is_neural else "hats")
        keeps_own_line = tune == "natural" and self.engine.takes_pitch
        pitch = 0 if keeps_own_line else self.pitch
        return Tuner(pitch, self.definition.range, tune, self.definition.language)

    def say_plainly(self, words: Sequence[Word], speed: float) -> Iterator[Said]:
        for part in in_breaths(words, self.engine.fits):
            written = [replace(word, spoken=word.before + word.said) for word in part]
            recording = self.engine.say(written, Direction(speed, plain=True))
            yield Said(part, recording.samples, recording.phones)

    def say(
        self, words: Sequence[Word], tune: str | None, speed: float, sizes: Iterator[float]
    ) -> Iterator[Said]:
        """A sentence, or what falls to this voice of one. An engine that can, says it in parts of `sizes` seconds."""
        tuner, parts = (
            self.tuner(tune),
            list(stretches(words, self.definition.rate * speed, self.engine.fits)),
        )
        if not self.engine.is_neural:
            for stretch in parts:
                recording = self.engine.say(stretch.words, Direction(speed, level=tuner.tune == "hats"))
                yield _finished(stretch, tuner.retune_stretch(stretch, recording, speed), stretch.pause)
            return
        for breath in self._breaths(parts):
            lengths = partial(breath.lengths, language=tuner.language)
            direction = Direction(speed, lengths=lengths, new_pitch=partial(tuner.new_pitch, breath))
            if planned := self.engine.plan(breath.words, direction):
                yield from _in_parts(breath, planned, sizes)
                continue
            recording = self.engine.say(breath.words, direction)
            if recording.phones and not self.engine.takes_pitch:
                recording = tuner.retune_breath(breath, recording)
            phones = [own for _, own in breath.by_stretch(recording.phones)]
            for stretch, part in zip(breath.stretches, cut_at_pauses(recording, phones), strict=True):
                yield _finished(stretch, part, _silence_after(stretch))

    def _breaths(self, stretches: Sequence[Stretch]) -> Iterator[Breath]:
        """The whole sentence; or, if that is too long, its parts before and after its strongest middle pause."""
        if len(stretches) == 1 or self.engine.fits(Breath(stretches).words):
            yield Breath(stretches)
            return
        count = len(stretches)
        cut = max(range(1, count), key=lambda cut: (stretches[cut - 1].pause, -abs(2 * cut - count)))
        yield from self._breaths(stretches[:cut])
        yield from self._breaths(stretches[cut:])


def _in_parts(breath: Breath, planned: Planned, sizes: Iterator[float]) -> Iterator[Said]:
    """A word comes with the part in which it ends."""
    first_phone = first_word = 0
    for stretch, phones in breath.by_stretch(planned.phones):
        own, rate = slice(first_phone, first_phone + len(phones)), planned.sample_rate
        silent = Recording(np.zeros(0, np.float32), rate, []), True
        clock, given, latest = 0.0, 0, 0.0
        for part, is_last in cut_as_made(planned, own, sizes) if phones else [silent]:
            part.phones = [
                replace(p, word=p.word - first_word, start=p.start - clock, end=p.end - clock)
                for p in part.phones
            ]
            samples = _finished(stretch, part, _silence_after(stretch) * is_last).samples
            unfinished = (p.word for p in part.phones if p.end > len(part.samples) / rate and not is_last)
            ended = max(given, next(unfinished, len(stretch.words) - (not is_last)))
            # More sound may have moved a phone to before the end of a word that has been given already.
            new = [
                replace(p, word=p.word - given, start=max(p.start, latest), end=max(p.end, latest))
                for p in part.phones
                if given <= p.word < ended
            ]
            yield Said(stretch.words[given:ended], samples, new)
            seconds = len(samples) / rate
            clock, given, latest = clock + seconds, ended, (new[-1].end if new else latest) - seconds
        first_phone, first_word = own.stop, first_word + len(stretch.words)


def _silence_after(stretch: Stretch) -> float:
    return max(0, stretch.pause - 2 * DYING_AWAY)


def _finished(stretch: Stretch, recording: Recording, pause: float) -> Said:
    samples, rate = recording.samples, recording.sample_rate
    if recording.phones and any(word.delivery.volume for word in stretch.words):
        gains = [10 ** (stretch.words[phone.word].delivery.volume / 20) for phone in recording.phones]
        times = [
            time for phone in recording.phones for time in (phone.start + _LOUDNESS_CHANGE / 2, phone.end)
        ]
        samples = limited(samples * np.interp(np.arange(len(samples)) / rate, times, np.repeat(gains, 2)))
    return Said(stretch.words, np.pad(samples, (0, round(pause * rate))), recording.phones)
