"""speech-dispatcher's protocol for output modules, on standard input and output. The daemon plays the sound."""

import logging
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import takewhile
from typing import BinaryIO

from eclipse_ssml.apps.live import Live
from eclipse_ssml.errors import describe
from eclipse_ssml.speech.audio import as_pcm

from .messages import Reader, Settings, Sound

log = logging.getLogger("eclipse_ssml")
_COMMANDS = frozenset("init audio set loglevel debug list speak char key sound_icon stop pause".split())  # noqa: SIM905
_SAMPLES_AT_ONCE = 2_000
_OWN_MARK = "__spd_"
"""The daemon puts marks with this prefix between sentences, and goes on from one after a pause."""


class _Message:
    def __init__(self) -> None:
        self.is_over = self.wants_pause = False


class Module:
    """Commands are read on one thread and sound is made on another, so that a stop never waits."""

    def __init__(self, start: Callable[[], Live], commands: BinaryIO, replies: BinaryIO) -> None:
        self._start, self._replies = start, replies
        self._lines = (line.decode(errors="replace").removesuffix("\n") for line in commands)
        self._writing, self._speaker = threading.RLock(), ThreadPoolExecutor(1)
        self._settings, self._message = Settings(), _Message()
        self._message.is_over = True

    def serve(self) -> None:
        for command in map(str.strip, self._lines):
            if command == "QUIT":
                self._end(self._message, "")
                self._send("210 OK QUIT")
                break
            if (name := command.partition(" ")[0].lower()) in _COMMANDS:
                getattr(self, f"_{name}")()
            else:
                self._send("300 ERR UNKNOWN COMMAND")
        self._message.is_over = True
        self._speaker.shutdown(cancel_futures=True)

    def _init(self) -> None:
        try:
            self._reader = Reader(self._start())
            self._reader.warm_up()
        except Exception as error:
            self._send(f"399-{describe(error)}\n399 ERR CANT INIT MODULE")
            sys.exit(1)
        self._send("299-eclipse-ssml is ready\n299 OK LOADED SUCCESSFULLY")

    def _audio(self) -> None:
        if "audio_output_method=server" in self._block("207 OK RECEIVING AUDIO SETTINGS"):
            self._send("203 OK AUDIO INITIALIZED")
        else:
            self._send("300-this module needs speech-dispatcher 0.11 or later\n300 MODULE ERROR")

    def _set(self) -> None:
        try:
            for line in self._block("203 OK RECEIVING SETTINGS"):
                self._settings = self._settings.changed(*line.partition("=")[::2])
        except ValueError:
            self._send("303 ERROR INVALID PARAMETER OR VALUE")
        else:
            self._send("203 OK SETTINGS RECEIVED")

    def _loglevel(self) -> None:
        self._block("207 OK RECEIVING LOGLEVEL SETTINGS")
        self._send("203 OK LOGLEVEL SET")

    def _debug(self) -> None:
        self._send("200 OK DEBUGGING")

    def _list(self) -> None:
        voices = "".join(
            f"200-{voice.name}\t{voice.language}\tnone\n" for voice in self._reader.live.definitions()
        )
        self._send(f"{voices}200 OK VOICE LIST SENT")

    def _speak(self) -> None:
        self._begin(self._reader.text)

    def _key(self) -> None:
        self._begin(lambda name, settings: [self._reader.key(name or " ", settings)])

    _char = _sound_icon = _key

    def _stop(self) -> None:
        self._end(self._message, "703 STOP")

    def _pause(self) -> None:
        self._message.wants_pause = True

    def _begin(self, read: Callable[[str, Settings], Iterable[Sound]]) -> None:
        text, settings = "\n".join(self._block("202 OK RECEIVING MESSAGE")), self._settings
        with self._writing:
            self._message.is_over, self._message = True, _Message()
            self._send("200 OK SPEAKING\n701 BEGIN")
        self._speaker.submit(self._say, self._message, lambda: read(text, settings))

    def _say(self, message: _Message, read: Callable[[], Iterable[Sound]]) -> None:
        try:
            for event, mark in (
                pair for sound in (() if message.is_over else read()) for pair in _events(sound)
            ):
                with self._writing:
                    if message.is_over:
                        return
                    self._send(event)
                    if message.wants_pause and mark.startswith(_OWN_MARK):
                        self._end(message, "704 PAUSE")
        except Exception as error:  # The next message must still be heard.
            log.warning("%s", describe(error))
        self._end(message, "702 END")

    def _end(self, message: _Message, event: str) -> None:
        with self._writing:
            if not message.is_over and event:
                self._send(event)
            message.is_over = True

    def _block(self, invitation: str) -> list[str]:
        """The lines up to one that is a full stop. A line's own first full stop is doubled."""
        self._send(invitation)
        lines = takewhile(lambda line: line != ".", self._lines)
        return [line[1:] if line.startswith("..") else line for line in lines]

    def _send(self, reply: str | bytes) -> None:
        with self._writing:
            self._replies.write((reply.encode() if isinstance(reply, str) else reply) + b"\n")
            self._replies.flush()


def _events(sound: Sound) -> Iterator[tuple[bytes, str]]:
    """The protocol's events for a sound. An index mark comes with its name, and audio with an empty one."""
    done = 0
    for name, place in [*sound.marks, ("", len(sound.samples))]:
        for start in range(done, min(place, len(sound.samples)), _SAMPLES_AT_ONCE):
            samples = sound.samples[start : min(start + _SAMPLES_AT_ONCE, place)]
            layout = {"bits": 16, "num_channels": 1, "sample_rate": sound.sample_rate}
            layout |= {"num_samples": len(samples), "big_endian": 0}
            header = "".join(f"705-{key}={value}\n" for key, value in layout.items()).encode()
            escaped = as_pcm(samples).replace(b"\x7d", b"\x7d\x5d").replace(b"\n", b"\x7d\x2a")
            yield header + b"705-AUDIO\0" + escaped + b"\n705 AUDIO", ""
        done = max(done, place)
        if name:
            yield f"700-{' '.join(name.splitlines())}\n700 INDEX MARK".encode(), name
