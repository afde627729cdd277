"""eSpeak NG."""

import json
import re
import subprocess
import sys
import threading
import weakref
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from eclipse_ssml.errors import EclipseError, MissingPart
from eclipse_ssml.intonation.ipa import espeak_phonemes, normalised, phone_names
from eclipse_ssml.intonation.phones import Phone, Token, attribute
from eclipse_ssml.speech.definitions import Definition
from eclipse_ssml.speech.praat import Analysis
from eclipse_ssml.speech.stress import Stresser

from . import Direction, Engine, Recording
from .espeak_library import advice, libraries

_WORDS_A_MINUTE = 175
_SLOWEST, _FASTEST = 80, 440
"""Past these, it ignores the rate or gives wrong times."""
_IPA = 0x2
_PHONEMES_IN_BRACKETS = 0x100


class EspeakProcess:
    """One voice of eSpeak NG, run by `espeak_worker.py`. After `stop` or a failure, the next request starts it anew."""

    def __init__(self, voice: str) -> None:
        self._voice = voice
        self._lock = threading.RLock()
        self._start()

    def ask(self, *request: Any) -> tuple[Any, bytes]:
        """The result of one of the worker's methods, and the sound that it made."""
        with self._lock:
            if not self.stop.alive:
                self._start()
            assert self._process.stdin and self._process.stdout
            try:
                self._process.stdin.write(json.dumps(request).encode() + b"\n")
                self._process.stdin.flush()
                result, size = json.loads(self._process.stdout.readline())
                return result, self._process.stdout.read(size)
            except BaseException as error:  # Half an answer would be taken for the next one.
                self.stop()
                if isinstance(error, OSError | ValueError):
                    raise EclipseError(f"eSpeak NG stopped at {str(request[1:2])[1:60]}") from None
                raise

    def ipa(self, text: str) -> str:
        return str(self.ask("transcribe", text, _IPA)[0])

    def _start(self) -> None:
        command = [sys.executable, "-I", "-S", str(Path(__file__).with_name("espeak_worker.py"))]
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        )
        self.stop = weakref.finalize(self, _end, self._process)
        self.sample_rate: int = self.ask("start", libraries())[0]
        if self.sample_rate <= 0:
            self.stop()
            raise MissingPart(advice())
        if not self.ask("select", self._voice)[0]:
            self.stop()
            raise EclipseError(f"eSpeak NG has no voice {self._voice!r}; `espeak-ng --voices` lists them")


def _end(process: "subprocess.Popen[bytes]") -> None:
    with suppress(OSError), process:
        process.kill()


class Espeak(Engine):
    def __init__(self, definition: Definition) -> None:
        super().__init__(definition)
        self._espeak = EspeakProcess(definition.engine_voice)
        self.sample_rate = self._espeak.sample_rate
        self.transcribe = lru_cache(1 << 12)(self._espeak.ipa)
        language = definition.known_language
        names = language and language.folder / "espeak_phones.toml"
        self._names = phone_names(names) if names and names.exists() else {}
        self._stresser = language and Stresser(language, self.transcribe)

    def say(self, tokens: Sequence[Token], direction: Direction) -> Recording:
        texts, sounds = [], []
        for token in tokens:
            if own := self.pronunciation(token):
                texts.append(f"[[{espeak_phonemes(own, self._names)}]]{token.punctuation}")
            else:  # The user's own brackets must not be taken for phonemes.
                texts.append(re.sub(r"\[(?=\[)", "[ ", str(token)))
            sounds.append(own or self.transcribe(texts[-1]))
        wanted = _WORDS_A_MINUTE * self.definition.rate * direction.speed
        speed = min(max(wanted, _SLOWEST), _FASTEST)
        recording = self.synthesise(" ".join(texts), direction.level, _PHONEMES_IN_BRACKETS, round(speed))
        attribute(recording.phones, sounds)
        return recording if speed == wanted or not recording.phones else _stretched(recording, speed / wanted)

    def pronunciation(self, token: Token) -> str | None:
        """In IPA, unless its own will do."""
        if not self._names or not self._stresser:
            return None
        return (
            normalised(token.pronunciation) if token.pronunciation else self._stresser.corrected(token.text)
        )

    def synthesise(
        self, text: str, level: bool = False, flags: int = 0, speed: int = _WORDS_A_MINUTE
    ) -> Recording:
        parameters = {"rate": speed, "volume": 80, "range": 0 if level else 50, "pitch": 62 if level else 50}
        events, sound = self._espeak.ask("say", text, parameters, flags)
        samples, rate = np.frombuffer(sound, np.int16).astype(np.float32) / 32768, self._espeak.sample_rate
        ends = [*(time for _, time in events[1:]), len(samples) / rate]
        phones: list[Phone] = []
        for (symbol, start), end in zip(events, ends, strict=False):
            if re.match(r"[^\W_\dʲʰ]", symbol):
                phones.append(Phone(symbol, start, end))
            elif phones and phones[-1].end == start:  # A sound dies away into the pause after it.
                phones[-1].end = min(end, start + 0.025) if symbol != "ʲ" else end
        return Recording(samples, rate, phones)

    def reset(self) -> None:
        """Its flutter and noise run on from call to call, and only a new process starts them again."""
        self._espeak.stop()


def _stretched(recording: Recording, factor: float) -> Recording:
    length = len(recording.samples) / recording.sample_rate
    analysis = Analysis(recording.samples, recording.sample_rate, 60, 400)
    samples = analysis.changed(analysis.hertz, [0, length], [0, length * factor])
    phones = [
        replace(phone, start=phone.start * factor, end=phone.end * factor) for phone in recording.phones
    ]
    return Recording(samples, recording.sample_rate, phones)
