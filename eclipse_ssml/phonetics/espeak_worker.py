"""eSpeak NG's library, in a process of its own: it has one global state, and draws on the process's random numbers.

This file is run as a script, and imports nothing of ours. A request is a line of JSON, with the name of a method and
its arguments. The answer is a line of JSON with the result and a size, and then that many bytes of sound.
"""

import ctypes
import json
import locale
import os
import re
import sys
from pathlib import Path
from typing import Any

# The names and values of speak_lib.h.
_OUTPUT_SYNCHRONOUS = 2
_PHONEME_EVENTS, _PHONEME_IPA, _DONT_EXIT = 0x1, 0x2, 0x8000
_CHARS_UTF8, _ENDPAUSE = 0x1, 0x1000
_EVENT_PHONEME = 7
_PARAMETERS = {"rate": 1, "volume": 2, "pitch": 3, "range": 4}

_LANGUAGE_TAG = re.compile(r"[a-z]{2,3}(-[a-z]{2}|-\d{3})?", re.IGNORECASE)


class _Event(ctypes.Structure):
    _fields_ = (
        *(
            (name, ctypes.c_int)
            for name in ("type", "identifier", "text_position", "length", "audio_position", "sample")
        ),
        ("user_data", ctypes.c_void_p),
        ("name", ctypes.c_char * 8),
    )


class _Voice(ctypes.Structure):
    _fields_ = (
        *((name, ctypes.c_char_p) for name in ("name", "languages", "identifier")),
        *((name, ctypes.c_ubyte) for name in ("gender", "age", "variant", "reserved")),
        ("score", ctypes.c_int),
        ("spare", ctypes.c_void_p),
    )


_Callback = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_int, ctypes.POINTER(_Event))


def _data_beside(library: str) -> bytes | None:
    """The folder that holds this library's own espeak-ng-data. With None, it looks where it was built to look."""
    path = Path(library)
    if path.is_absolute() and not os.environ.get("ESPEAK_DATA_PATH"):
        for folder in (path.parent, path.parent.parent / "share"):
            if (folder / "espeak-ng-data").is_dir():
                return str(folder).encode(locale.getencoding(), "replace")  # On Windows, that is not UTF-8.
    return None


class Worker:
    def __init__(self) -> None:
        self.sound = b""

    def start(self, libraries: list[str]) -> int:
        """Starts the first of them that works. Gives its sample rate, or else 0."""
        for library in libraries:
            try:
                self._library = ctypes.CDLL(library)
                self._library.espeak_TextToPhonemes.restype = ctypes.c_char_p
                self._library.espeak_GetCurrentVoice.restype = ctypes.POINTER(_Voice)
            except (OSError, AttributeError):
                continue
            options = _PHONEME_EVENTS | _PHONEME_IPA | _DONT_EXIT
            rate = self._library.espeak_Initialize(_OUTPUT_SYNCHRONOUS, 2000, _data_beside(library), options)
            if rate > 0:
                return int(rate)
        return 0

    def select(self, voice: str) -> bool:
        """By its name, or else by its language, as the espeak-ng command does. Either may end in a +variant."""
        if not self._library.espeak_SetVoiceByName(voice.encode()):
            return True
        language, plus, variant = voice.partition("+")
        if not _LANGUAGE_TAG.fullmatch(language):  # It would take "no-such-voice" for Norwegian.
            return False
        if self._library.espeak_SetVoiceByProperties(ctypes.byref(_Voice(languages=language.encode()))):
            return False
        name = self._library.espeak_GetCurrentVoice().contents.identifier
        return not self._library.espeak_SetVoiceByName(name + (plus + variant).encode())

    def say(self, text: str, parameters: dict[str, int], flags: int) -> list[tuple[str, float]]:
        """Each phoneme with its time."""
        pieces: list[bytes] = []
        events: list[tuple[str, float]] = []

        def collect(samples: int, count: int, listed: Any) -> int:
            pieces.append(ctypes.string_at(samples, 2 * count) if samples and count else b"")
            for event in listed:
                if not event.type:
                    break
                if event.type == _EVENT_PHONEME:  # The name is cut at eight bytes, even inside a letter.
                    events.append((event.name.decode(errors="ignore"), event.audio_position / 1000))
            return 0

        for name, value in parameters.items():
            self._library.espeak_SetParameter(_PARAMETERS[name], value, 0)
        callback, data = _Callback(collect), text.encode()
        self._library.espeak_SetSynthCallback(callback)
        size, flags = ctypes.c_size_t(len(data) + 1), _CHARS_UTF8 | _ENDPAUSE | flags
        self._library.espeak_Synth(data, size, 0, 1, 0, flags, None, None)
        self.sound = b"".join(pieces)
        return events

    def transcribe(self, text: str, mode: int) -> str:
        rest = ctypes.c_char_p(data := text.encode())
        clauses: list[bytes] = []
        while rest.value and len(clauses) < len(data):
            clauses.append(self._library.espeak_TextToPhonemes(ctypes.byref(rest), _CHARS_UTF8, mode) or b"")
        return b" ".join(clauses).decode(errors="ignore")


def _answer(worker: Worker, method: str, arguments: list[Any]) -> None:
    result = getattr(worker, method)(*arguments)
    sys.stdout.buffer.write(json.dumps([result, len(worker.sound)]).encode() + b"\n" + worker.sound)
    sys.stdout.buffer.flush()
    worker.sound = b""


def main() -> None:
    worker = Worker()
    for line in sys.stdin.buffer:
        method, *arguments = json.loads(line)
        # Its flutter and noise run on from call to call. Spoken in a copy, the same text always sounds the same.
        if method != "say" or not hasattr(os, "fork"):
            _answer(worker, method, arguments)
        elif not (copy := os.fork()):
            _answer(worker, method, arguments)
            os._exit(0)
        elif os.waitpid(copy, 0)[1]:
            return


if __name__ == "__main__":
    main()
