"""One started engine, which says a sentence in its own prosody or in ours."""

import os
import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial

import numpy as np

from eclipse_ssml.document import Word
from eclipse_ssml.files import bundled
from eclipse_ssml.intonation.stretches import Stretch, in_breaths, stretches
from eclipse_ssml.phonetics.phones import Phone

from .audio import limited
from .definitions import Definition
from .engines import Direction, Recording, engine_class
from .silences import DYING_AWAY, cut_at_pauses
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
        path = bundled("voices") / "sentences" / f"{self.definition.language}.txt"
        text = path.read_text("utf-8").partition("\n")[0] if path.exists() else "1 2 3 4"
        return base_pitch(self.engine.say(list(map(Word, text.split())), Direction(plain=True)))

    def tuner(self, tune: str | None) -> Tuner:
        tune = tune or self.definition.tune or ("natural" if self.engine.is_neural else "hats")
        keeps_own_line = tune == "natural" and self.engine.takes_pitch
        return Tuner(0 if keeps_own_line else self.pitch, self.definition.range, tune)

    def say_plainly(self, words: Sequence[Word], speed: float) -> Iterator[Said]:
        for part in in_breaths(words, self.engine.fits):
            written = [replace(word, spoken=word.before + word.said) for word in part]
            recording = self.engine.say(written, Direction(speed, plain=True))
            yield Said(part, recording.samples, recording.phones)

    def say(self, words: Sequence[Word], tune: str | None, speed: float) -> Iterator[Said]:
        """A sentence, or the part of one that falls to this voice."""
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
            new_pitch = partial(tuner.new_pitch, breath)
            recording = self.engine.say(
                breath.words, Direction(speed, lengths=breath.lengths, new_pitch=new_pitch)
            )
            if recording.phones and not self.engine.takes_pitch:
                recording = tuner.retune_breath(breath, recording)
            silent = [
                replace(self.engine.silence(), phones=own) for _, own in breath.by_stretch(recording.phones)
            ]
            for stretch, part in zip(breath.stretches, cut_at_pauses(recording, silent), strict=True):
                yield _finished(stretch, part, max(0, stretch.pause - 2 * DYING_AWAY))

    def _breaths(self, stretches: Sequence[Stretch]) -> Iterator[Breath]:
        """The whole sentence; or, if that is too long, its parts before and after its strongest middle pause."""
        if len(stretches) == 1 or self.engine.fits(Breath(stretches).words):
            yield Breath(stretches)
            return
        count = len(stretches)
        cut = max(range(1, count), key=lambda cut: (stretches[cut - 1].pause, -abs(2 * cut - count)))
        yield from self._breaths(stretches[:cut])
        yield from self._breaths(stretches[cut:])


def _finished(stretch: Stretch, recording: Recording, pause: float) -> Said:
    samples, rate = recording.samples, recording.sample_rate
    if recording.phones and any(word.delivery.volume for word in stretch.words):
        gains = [10 ** (stretch.words[phone.word].delivery.volume / 20) for phone in recording.phones]
        times = [
            time for phone in recording.phones for time in (phone.start + _LOUDNESS_CHANGE / 2, phone.end)
        ]
        samples = limited(samples * np.interp(np.arange(len(samples)) / rate, times, np.repeat(gains, 2)))
    return Said(stretch.words, np.pad(samples, (0, round(pause * rate))), recording.phones)
