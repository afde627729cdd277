"""eSpeak NG's library, in a process of its own: it has one global state, and draws on the process's random numbers.

This file is run as a script, and imports nothing of ours. A request is a line of JSON, with the name of a method and
its arguments. The answer is a line of JSON with the result and a size, and then that many bytes of sound.
"""

import ctypes
import json
import sys
from typing import Any

# The names and values of speak_lib.h.
_OUTPUT_SYNCHRONOUS = 2
_PHONEME_EVENTS, _PHONEME_IPA, _DONT_EXIT = 0x1, 0x2, 0x8000
_CHARS_UTF8, _ENDPAUSE = 0x1, 0x1000
_EVENT_PHONEME = 7
_PARAMETERS = {"rate": 1, "volume": 2, "pitch": 3, "range": 4}


class _Event(ctypes.Structure):
    _fields_ = (
        *(
            (name, ctypes.c_int)
            for name in ("type", "identifier", "text_position", "length", "audio_position", "sample")
        ),
        ("user_data", ctypes.c_void_p),
        ("name", ctypes.c_char * 8),
    )


_Callback = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_int, ctypes.POINTER(_Event))


def _load_library() -> Any:
    try:
        return ctypes.CDLL("libespeak-ng.so.1")
    except OSError:
        from ctypes.util import find_library

        return ctypes.CDLL(find_library("espeak-ng") or find_library("libespeak-ng") or "espeak-ng")


class Worker:
    def __init__(self) -> None:
        self.sound = b""

    def start(self) -> int:
        """The sample rate, or less than 1 if eSpeak NG is missing."""
        try:
            self._library = _load_library()
        except OSError:
            return 0
        self._library.espeak_TextToPhonemes.restype = ctypes.c_char_p
        options = _PHONEME_EVENTS | _PHONEME_IPA | _DONT_EXIT
        return int(self._library.espeak_Initialize(_OUTPUT_SYNCHRONOUS, 2000, None, options))

    def select(self, voice: str) -> bool:
        return not self._library.espeak_SetVoiceByName(voice.encode(errors="replace"))

    def say(self, text: str, parameters: dict[str, int], flags: int) -> list[tuple[str, float]]:
        """Each phoneme with its time."""
        pieces: list[bytes] = []
        events: list[tuple[str, float]] = []

        def collect(samples: int, count: int, listed: Any) -> int:
            pieces.append(ctypes.string_at(samples, 2 * count) if samples and count else b"")
            for event in listed:
                if not event.type:
                    break
                if event.type == _EVENT_PHONEME:
                    events.append((event.name.decode(errors="ignore"), event.audio_position / 1000))
            return 0

        for name, value in parameters.items():
            self._library.espeak_SetParameter(_PARAMETERS[name], value, 0)
        callback, data = _Callback(collect), text.encode(errors="replace")
        self._library.espeak_SetSynthCallback(callback)
        size, flags = ctypes.c_size_t(len(data) + 1), _CHARS_UTF8 | _ENDPAUSE | flags
        self._library.espeak_Synth(data, size, 0, 1, 0, flags, None, None)
        self.sound = b"".join(pieces)
        return events

    def transcribe(self, text: str, mode: int) -> str:
        rest = ctypes.c_char_p(data := text.encode(errors="replace"))
        clauses: list[bytes] = []
        while rest.value and len(clauses) < len(data):
            clauses.append(self._library.espeak_TextToPhonemes(ctypes.byref(rest), _CHARS_UTF8, mode) or b"")
        return b" ".join(clauses).decode(errors="ignore")


def main() -> None:
    worker = Worker()
    for line in sys.stdin.buffer:
        method, *arguments = json.loads(line)
        result = getattr(worker, method)(*arguments)
        sys.stdout.buffer.write(json.dumps([result, len(worker.sound)]).encode() + b"\n" + worker.sound)
        sys.stdout.buffer.flush()
        worker.sound = b""


if __name__ == "__main__":
    main()
