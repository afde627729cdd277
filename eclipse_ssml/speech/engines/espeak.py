"""eSpeak NG."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from eclipse_ssml.document import Word
from eclipse_ssml.intonation.stretches import is_short
from eclipse_ssml.phonetics.espeak import EspeakProcess
from eclipse_ssml.phonetics.ipa import espeak_phonemes, phone_names
from eclipse_ssml.phonetics.phones import Phone, attribute
from eclipse_ssml.phonetics.transcription import Transcriber
from eclipse_ssml.speech.definitions import Definition
from eclipse_ssml.speech.overlap_add import overlap_add
from eclipse_ssml.speech.periods import periods_of, steady_period

from . import Direction, Engine, Recording

_WORDS_A_MINUTE = 175
_SLOWEST, _FASTEST = 80, 440
"""Past these, it ignores the rate or gives wrong times."""
_PHONEMES_IN_BRACKETS = 0x100
_SOUND = re.compile(r"[^\W_\dʲʰ]")
_LONGEST_CLAUSE = 700
"""In bytes. It cuts a longer one anywhere, even between brackets, and then spells out the phonemes' names."""


class Espeak(Engine):
    def __init__(self, definition: Definition) -> None:
        super().__init__(definition)
        self._espeak = EspeakProcess(definition.engine_voice)
        self.sample_rate = self._espeak.sample_rate
        language = definition.known_language
        names = language and language.folder / "espeak_phones.toml"
        self._names = phone_names(names) if names and names.exists() else {}
        self._transcriber = Transcriber(self._espeak.ipa, language, definition.engine_voice)
        self.transcribe = self._transcriber.alone

    def fits(self, words: Sequence[Word]) -> bool:
        if not is_short(words):
            return False
        # No letter takes more than a few bytes, so short stretches need no counting.
        is_brief = sum(len(word.pronunciation or word.said) + 2 for word in words) < 100
        text = "" if is_brief else self._text(words, Direction())[0]
        return "[[" not in text or len(text.encode()) < _LONGEST_CLAUSE

    def say(self, words: Sequence[Word], direction: Direction) -> Recording:
        text, sounds = self._text(words, direction)
        wanted = _WORDS_A_MINUTE * self.definition.rate * direction.speed
        speed = min(max(wanted, _SLOWEST), _FASTEST)
        recording = self.synthesise(text, direction.level, _PHONEMES_IN_BRACKETS, round(speed))
        attribute(recording.phones, sounds)
        recording.level_period = self._period if direction.level else None
        return recording if speed == wanted or not recording.phones else _stretched(recording, speed / wanted)

    @cached_property
    def _period(self) -> int | None:
        """Of its level pitch, in samples. A variant may whisper, croak or echo, so its pitch must be tracked."""
        if "+" in self.definition.engine_voice:
            return None
        hum = self.synthesise("[[mmmm]]", level=True, flags=_PHONEMES_IN_BRACKETS)
        return steady_period(hum.samples, hum.sample_rate)

    def _text(self, words: Sequence[Word], direction: Direction) -> tuple[str, list[str]]:
        """What eSpeak NG gets, with phonemes for the words that it would get wrong; and each word's IPA."""
        texts, sounds = [], []
        corrections = self._transcriber.corrections(words) if self._names else [None] * len(words)
        for word, mark, own in zip(words, self.marks(words, direction), corrections, strict=True):
            text = word.said
            if own:
                texts.append(f"[[{espeak_phonemes(own, self._names)}]]{mark}")
            else:  # The user's own brackets must not be taken for phonemes.
                texts.append(re.sub(r"\[(?=\[)", "[ ", text + mark))
            sounds.append(own or self.transcribe(text))
        return " ".join(texts), sounds

    def synthesise(
        self, text: str, level: bool = False, flags: int = 0, speed: int = _WORDS_A_MINUTE
    ) -> Recording:
        parameters = {"rate": speed, "volume": 80, "range": 0 if level else 50, "pitch": 62 if level else 50}
        events, sound = self._espeak.ask("say", text, parameters, flags)
        samples, rate = np.frombuffer(sound, np.int16) * np.float32(2**-15), self._espeak.sample_rate
        ends = [*(time for _, time in events[1:]), len(samples) / rate]
        phones: list[Phone] = []
        for (symbol, start), end in zip(events, ends, strict=False):
            if _SOUND.match(symbol):
                phones.append(Phone(symbol, start, end))
            elif phones and phones[-1].end == start:  # A sound dies away into the pause after it.
                phones[-1].end = min(end, start + 0.025) if symbol != "ʲ" else end
        return Recording(samples, rate, phones)


def _stretched(recording: Recording, factor: float) -> Recording:
    samples, rate = recording.samples, recording.sample_rate
    length, pulses = len(samples) / rate, periods_of(samples, rate, recording.level_period, 60, 400).pulses
    samples = overlap_add(samples, rate, pulses, np.ones(len(pulses)), [0, length], [0, length * factor])
    phones = [phone.between(phone.start * factor, phone.end * factor) for phone in recording.phones]
    return replace(recording, samples=samples, phones=phones)
