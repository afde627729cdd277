"""The requests that the server takes, and the warm models and voices that answer them."""

import base64
import threading
from functools import lru_cache
from typing import Any, Literal

from fastapi import HTTPException
from fastapi.responses import JSONResponse, Response
from pydantic import BaseModel, Field

from eclipse_ssml.apps.conversion import Choices, Inputs, convert
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.frontend import speech_rate
from eclipse_ssml.languages import CODES, language_tag
from eclipse_ssml.models import NAMES, default_model
from eclipse_ssml.reading.source import Source
from eclipse_ssml.speech.audio import to_wav
from eclipse_ssml.speech.definitions import Definition, find_voice, voice_files
from eclipse_ssml.speech.voice import Voice
from eclipse_ssml.writing import FORMATS, Output
from eclipse_ssml.writing.dialects import DIALECTS

MAX_TEXT = 100_000
MAX_SPOKEN_TEXT = 10_000


class TextRequest(BaseModel):
    text: str
    lang: str | None = Field(None, description="nl, en or pt; also nl-BE and so on")
    model: str | None = Field(None, description=", ".join(NAMES))
    voice: str | None = Field(
        None, description="a name from GET /v1/options; for the azure dialect, Azure's name"
    )
    source: Literal["text", "marked", "json", "ssml", "markdown", "html"] = Field("text", alias="from")
    rate: float | str = Field("medium", description="slow, medium, fast or a factor")
    format: str = Field("ssml", description=", ".join(FORMATS))
    dialect: str = Field("w3c", description=", ".join(DIALECTS))
    explain: bool = False


class SpeechRequest(TextRequest):
    plain: bool = Field(False, description="the engine's own prosody")
    timings: bool = Field(
        False, description="answer in JSON: `audio` in base 64, and `words` with their times"
    )


class Service:
    def __init__(self, lang: str, model: str | None) -> None:
        self._lang, self._model = language_tag(lang), model
        self._loading = threading.Lock()
        self._choices = lru_cache(64)(Choices)
        self._voices = lru_cache(6)(Voice)
        self.prosody(TextRequest.model_validate({"text": "a"}))

    def options(self) -> dict[str, Any]:
        voices = []
        for name in voice_files():
            try:
                voice = find_voice(name)
                voices += [] if voice.lacks() else [{"name": name, "lang": voice.language}]
            except EclipseError:
                continue  # `eclipse-ssml voices` says what is wrong with it.
        defaults = {"lang": self._lang.partition("-")[0], "model": self._model or default_model()}
        return {
            "languages": CODES,
            "models": list(NAMES),
            "dialects": list(DIALECTS),
            "voices": voices,
            "defaults": defaults,
        }

    def prosody(self, request: TextRequest) -> Response:
        _choose("format", request.format, FORMATS)
        _choose("dialect", request.dialect, DIALECTS)
        phonetic = FORMATS[request.format].needs_phones
        if phonetic:
            self._voice(request)
        choices, sources = self._prepare(request, request.lang, MAX_SPOKEN_TEXT if phonetic else MAX_TEXT)
        if request.voice and not request.voice.isprintable():
            raise EclipseError("the voice's name holds a control character")
        output = Output(
            request.format, request.dialect, speech_rate(request.rate), request.voice, request.explain
        )
        return Response(
            "".join(convert(sources, choices, output)), media_type=FORMATS[request.format].media_type
        )

    def speech(self, request: SpeechRequest) -> Response:
        definition = self._voice(request)
        choices, sources = self._prepare(request, request.lang or definition.language, MAX_SPOKEN_TEXT)
        with self._loading:
            voice = self._voices(definition, speech_rate(request.rate))
        frontend = choices.frontend()
        paragraphs = list(Inputs(sources).paragraphs(frontend))
        if sum(len(word.text) for paragraph in paragraphs for word in paragraph.words) > MAX_SPOKEN_TEXT:
            raise HTTPException(413, f"the text is longer than the limit of {MAX_SPOKEN_TEXT} characters")
        chunks = list(voice.speak(paragraphs, plain=request.plain, language=frontend.language))
        audio, words = to_wav(chunks, voice.sample_rate), [timed for chunk in chunks for timed in chunk.words]
        if request.timings:
            return JSONResponse(
                {"audio": base64.b64encode(audio).decode(), "words": [timed.entry for timed in words]}
            )
        return Response(audio, media_type="audio/wav")

    def _voice(self, request: TextRequest) -> Definition:
        """Only by the name of a definition: a request never makes the server open a path or fetch a model."""
        if request.voice:
            _choose("voice", request.voice, voice_files())
        return find_voice(request.voice, request.lang or self._lang)

    def _prepare(self, request: TextRequest, lang: str | None, limit: int) -> tuple[Choices, list[Source]]:
        if request.source != "json" and len(request.text) > limit:
            raise HTTPException(413, f"the text is longer than the limit of {limit} characters")
        if request.model is not None:
            _choose("model", request.model, NAMES)
        sources = [Source.of_text(request.text, request.source)]
        lang = lang or (None if request.source == "json" else self._lang)
        model, rate = request.model or self._model, speech_rate(request.rate)
        return self._choices(lang and language_tag(lang), model, rate=rate, explain=request.explain), sources


def _choose(what: str, name: str, choices: Any) -> None:
    if name not in choices:
        raise EclipseError(f"unknown {what} {name[:60]!r}; choose from {', '.join(choices)}")
