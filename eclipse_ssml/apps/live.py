"""Warm models and voices, for the programs that stay running: the servers and the screen reader's module."""

import threading
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

from eclipse_ssml.errors import EclipseError
from eclipse_ssml.frontend import Frontend
from eclipse_ssml.languages import language_tag
from eclipse_ssml.reading.lexicon import Lexicon
from eclipse_ssml.speech.definitions import Definition, find_voice, voice_files
from eclipse_ssml.speech.voice import Chunk, Voice

MAX_TEXT = 100_000
"""The characters in one request, on any server."""
_PIECE = 200


@dataclass(eq=False)
class Live:
    lang: str = "nl"
    model: str | None = None
    lexicon: Lexicon = field(default_factory=Lexicon)
    preferred: list[Definition] = field(default_factory=list)
    """The first in a language is that language's default."""

    def __post_init__(self) -> None:
        self.lang = language_tag(self.lang)
        self._loading = threading.Lock()
        self._voices = lru_cache(6)(Voice)

    def definitions(self) -> list[Definition]:
        """Those that can speak now."""
        found = {voice.name: voice for voice in self.preferred}
        for name in voice_files():
            try:
                if name not in found and not (voice := find_voice(name)).lacks():
                    found[name] = voice
            except EclipseError:
                continue  # `eclipse-ssml voices` says what is wrong with it.
        return list(found.values())

    def definition(self, name: str | None, lang: str | None = None) -> Definition:
        """Only by the name of a definition: a request never makes us open a path, or fetch a model of its choice."""
        code = language_tag(lang or self.lang).partition("-")[0]
        for voice in self.preferred:
            if voice.name == name or (not name and voice.language == code):
                return voice
        if name and name not in voice_files():
            names = dict.fromkeys([*(voice.name for voice in self.preferred), *voice_files()])
            raise EclipseError(f"unknown voice {name[:60]!r}; choose from {', '.join(names)}")
        return find_voice(name, code)

    def voice(self, definition: Definition) -> Voice:
        with self._loading:
            return self._voices(definition)

    def frontend(self, lang: str, rate: float = 1.0, model: str | None = None) -> Frontend:
        return Frontend(lang, model or self.model, rate=rate, lexicon=self.lexicon)

    def speak(
        self, text: str, frontend: Frontend, definition: Definition, rate: float = 1.0
    ) -> Iterator[Chunk]:
        """Plain text or SSML. Of plain text, the first sentence does not wait for the others to be analysed."""
        voice = self.voice(definition)
        if is_ssml(text):
            return voice.speak(frontend.stream(text, format="ssml"), rate=rate, language=frontend.language)
        pieces = (text[start : start + _PIECE] for start in range(0, len(text), _PIECE))
        return voice.speak(frontend.sentences(pieces), rate=rate, language=frontend.language)


def is_ssml(text: str) -> bool:
    return text.lstrip().startswith(("<speak", "<?xml"))
