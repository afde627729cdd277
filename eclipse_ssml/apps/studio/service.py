"""What the routes do, apart from HTTP. All of it runs in threads."""

from collections.abc import Iterator
from typing import Any

from eclipse_ssml.apps.conversion import Choices, Inputs, convert
from eclipse_ssml.apps.live import MAX_TEXT, Live
from eclipse_ssml.errors import EclipseError, naming
from eclipse_ssml.frontend import speech_rate
from eclipse_ssml.languages import CODES, get_language, language_tag
from eclipse_ssml.models import NAMES, default_model
from eclipse_ssml.reading import EXTENSIONS
from eclipse_ssml.reading.lexicon import Lexicon, parse_lexicon
from eclipse_ssml.reading.source import Source
from eclipse_ssml.speech.voice import Chunk
from eclipse_ssml.writing import FORMATS, Output
from eclipse_ssml.writing.dialects import DIALECTS

from .requests import Body, SpeechRequest, TextRequest

MAX_SPOKEN_TEXT = 10_000
"""For an answer that is held whole. /v1/audio/speech streams, and takes MAX_TEXT."""


class TooLong(EclipseError):
    pass


class Service:
    def __init__(self, live: Live) -> None:
        self.live = live
        self.prosody(TextRequest.model_validate({"text": "a"}))
        for definition in live.preferred:
            live.voice(definition)

    def options(self) -> dict[str, Any]:
        return {
            "languages": CODES,
            "language_names": {code: get_language(code).settings["name"] for code in CODES},
            "models": list(NAMES),
            "dialects": list(DIALECTS),
            "extensions": list(EXTENSIONS),
            "voices": [{"name": voice.name, "lang": voice.language} for voice in self.live.definitions()],
            "defaults": {
                "lang": self.live.lang.partition("-")[0],
                "model": self.live.model or default_model(),
            },
        }

    def prosody(self, request: TextRequest) -> str:
        choose("format", request.format, FORMATS)
        choose("dialect", request.dialect, DIALECTS)
        phonetic = FORMATS[request.format].needs_phones
        if phonetic:
            self.live.definition(request.voice, request.lang)
        if request.voice and not request.voice.isprintable():
            raise EclipseError("the voice's name holds a control character")
        source = self._source(request, MAX_SPOKEN_TEXT if phonetic else MAX_TEXT)
        output = Output(
            request.format, request.dialect, speech_rate(request.rate), request.voice, request.explain
        )
        return "".join(convert([source], self.choices(request), output, self.live.lang))

    def speech(self, request: SpeechRequest) -> tuple[int, Iterator[Chunk]]:
        """The sample rate and the sound."""
        inputs, choices = Inputs([self._source(request, MAX_SPOKEN_TEXT)]), self.choices(request)
        definition = self.live.definition(request.voice, choices.lang or inputs.declared_language)
        voice, frontend = self.live.voice(definition), inputs.frontend(choices, definition.language)
        paragraphs = list(inputs.paragraphs(frontend))
        check_length(
            sum(len(word.text) for paragraph in paragraphs for word in paragraph.words), MAX_SPOKEN_TEXT
        )
        chunks = voice.speak(
            paragraphs, tune=request.tune, plain=request.plain, rate=request.rate, language=frontend.language
        )
        return voice.sample_rate, chunks

    def choices(self, request: TextRequest) -> Choices:
        if request.model is not None:
            choose("model", request.model, NAMES)
        return Choices(
            request.lang and language_tag(request.lang),
            request.model or self.live.model,
            rate=speech_rate(request.rate),
            explain=request.explain,
            lexicon=self.lexicon(request),
        )

    def lexicon(self, request: Body) -> Lexicon:
        """The server's own, and then the request's."""
        if not request.lexicon:
            return self.live.lexicon
        with naming("lexicon"):
            text = request.lexicon if isinstance(request.lexicon, str) else "\n".join(request.lexicon)
            return self.live.lexicon | parse_lexicon(text.encode(errors="replace").decode())

    def _source(self, request: TextRequest, limit: int) -> Source:
        check_length(0 if request.source == "json" else len(request.text), limit)
        return Source.of_text(request.text, request.source)


def check_length(length: int, limit: int) -> None:
    if length > limit:
        raise TooLong(f"the text is longer than the limit of {limit} characters")


def choose(what: str, name: str, choices: Any) -> None:
    if name not in choices:
        raise EclipseError(f"unknown {what} {name[:60]!r}; choose from {', '.join(choices)}")
