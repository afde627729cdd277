"""eSpeak NG."""

import json
import re
import subprocess
import sys
import threading
import weakref
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from eclipse_ssml.errors import EclipseError, MissingPart
from eclipse_ssml.intonation.phones import Phone, Token, attribute
from eclipse_ssml.speech.definitions import Definition

from . import Engine, Recording

_WORDS_A_MINUTE = 175
_IPA = 0x2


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

    def _start(self) -> None:
        command = [sys.executable, "-I", "-S", str(Path(__file__).with_name("espeak_worker.py"))]
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        )
        self.stop = weakref.finalize(self, _end, self._process)
        self.sample_rate: int = self.ask("start")[0]
        if self.sample_rate <= 0:
            raise MissingPart("eSpeak NG is missing; install the Debian package espeak-ng")
        if not self.ask("select", self._voice)[0]:
            raise EclipseError(f"eSpeak NG has no voice {self._voice!r}; `espeak-ng --voices` lists them")


def _end(process: "subprocess.Popen[bytes]") -> None:
    with suppress(OSError), process:
        process.kill()


class Espeak(Engine):
    def __init__(self, definition: Definition) -> None:
        super().__init__(definition)
        self._espeak = espeak = EspeakProcess(definition.engine_voice)
        self.transcribe = lru_cache(1 << 12)(lambda text: espeak.ask("transcribe", text, _IPA)[0])

    def say(self, tokens: Sequence[Token], level: bool = False) -> Recording:
        texts = list(map(str, tokens))
        recording = self.synthesise(" ".join(texts), level)
        attribute(recording.phones, list(map(self.transcribe, texts)))
        return recording

    def synthesise(self, text: str, level: bool = False, flags: int = 0) -> Recording:
        speed = round(_WORDS_A_MINUTE * self.definition.rate)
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
