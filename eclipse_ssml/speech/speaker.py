"""One engine that says stretches of a sentence, in its own prosody or in ours."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from eclipse_ssml.document import Word
from eclipse_ssml.intonation.phones import Phone, Token
from eclipse_ssml.intonation.stretches import Stretch, in_breaths
from eclipse_ssml.languages import Language
from eclipse_ssml.reading.spoken import spoken_form

from .audio import limited
from .definitions import Definition
from .engines import Direction, Recording
from .silences import DYING_AWAY, cut_at_pauses
from .tuner import Breath, Tuner

_LOUDNESS_CHANGE = 0.01


@dataclass
class Said:
    """Some words' sound, with the pause after it. The phones count their words within `words`."""

    words: Sequence[Word]
    samples: np.ndarray
    phones: list[Phone]


class Speaker:
    def __init__(self, definition: Definition) -> None:
        self.definition, self.engine = definition, definition.start()
        self.tuners = {tune: Tuner(definition.pitch, definition.range, tune) for tune in ("natural", "hats")}

    def default_tune(self, language: Language) -> str:
        is_at_home = self.engine.takes_lengths and self.definition.language == language.code
        return self.definition.tune or ("natural" if is_at_home else "hats")

    def reset(self) -> None:
        self.engine.reset()
        for tuner in self.tuners.values():
            tuner.pitch = self.definition.pitch

    def say_plainly(self, words: Sequence[Word], language: Language, speed: float) -> Iterator[Said]:
        """With the writer's own punctuation, and none of our marks."""
        tokens = [
            Token(
                word.before + spoken_form(word, language), word.after.strip(" \"'”’»)]"), word.pronunciation
            )
            for word in words
        ]
        for span in in_breaths(words, tokens, range(len(words)), self.engine.fits):
            recording = self.engine.say(tokens[span.start : span.stop], Direction(speed))
            yield Said(words[span.start : span.stop], recording.samples, recording.phones)

    def say(self, stretches: Sequence[Stretch], tune: str, speed: float) -> Iterator[Said]:
        tuner = self.tuners[tune]
        if not self.engine.takes_lengths:
            for stretch in stretches:
                recording = self.engine.say(stretch.tokens, Direction(speed, level=tune == "hats"))
                yield _finished(stretch, tuner.retune_stretch(stretch, recording, speed), stretch.pause)
            return
        for breath in self._breaths(stretches):
            new_pitch = partial(tuner.new_pitch, breath)
            recording = self.engine.say(
                breath.tokens, Direction(speed, lengths=breath.lengths, new_pitch=new_pitch)
            )
            if recording.phones and not self.engine.takes_pitch:
                recording = tuner.retune_breath(breath, recording)
            parts = [
                replace(self.engine.silence(), phones=own) for _, own in breath.by_stretch(recording.phones)
            ]
            for stretch, part in zip(breath.stretches, cut_at_pauses(recording, parts), strict=True):
                yield _finished(stretch, part, max(0, stretch.pause - 2 * DYING_AWAY))

    def _breaths(self, stretches: Sequence[Stretch]) -> Iterator[Breath]:
        """The whole sentence; or, if that is too long, its parts before and after its strongest middle pause."""
        if len(stretches) == 1 or self.engine.fits(Breath(stretches).tokens):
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
