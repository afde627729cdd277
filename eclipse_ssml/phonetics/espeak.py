"""eSpeak NG, which guesses the sounds of any text."""

import json
import os
import subprocess
import sys
import threading
import weakref
from contextlib import suppress
from pathlib import Path
from typing import Any

from eclipse_ssml.errors import EclipseError, MissingPart

from .espeak_library import advice, libraries

_IPA = 0x2


class EspeakProcess:
    """One voice of eSpeak NG, run by `espeak_worker.py`. After a failure, the next request starts it anew."""

    def __init__(self, voice: str) -> None:
        self._voice = voice
        self._lock = threading.RLock()
        self._start()

    def ask(self, *request: Any) -> tuple[Any, bytes]:
        """The result of one of the worker's methods, and the sound that it made."""
        with self._lock:
            if not self._stop.alive:
                self._start()
            assert self._process.stdin and self._process.stdout
            try:
                self._process.stdin.write(json.dumps(request).encode() + b"\n")
                self._process.stdin.flush()
                result, size = json.loads(self._process.stdout.readline())
                return result, self._process.stdout.read(size)
            except BaseException as error:  # Half an answer would be taken for the next one.
                self._stop()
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
        self._stop = weakref.finalize(self, _end, self._process, os.getpid())
        self.sample_rate: int = self.ask("start", libraries())[0]
        if self.sample_rate <= 0:
            self._stop()
            raise MissingPart(advice())
        if not self.ask("select", self._voice)[0]:
            self._stop()
            raise EclipseError(f"eSpeak NG has no voice {self._voice!r}; `espeak-ng --voices` lists them")


def _end(process: "subprocess.Popen[bytes]", owner: int) -> None:
    if os.getpid() == owner:  # A forked worker must leave its parent's alone.
        with suppress(OSError), process:
            process.kill()
