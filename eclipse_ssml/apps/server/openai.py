"""The routes that OpenAI's clients know."""

import base64
import json
import logging
from collections.abc import AsyncIterator, Iterable, Iterator
from typing import Any

from fastapi import APIRouter, Request
from fastapi.responses import Response, StreamingResponse
from starlette.requests import ClientDisconnect

from eclipse_ssml.errors import EclipseError, describe
from eclipse_ssml.models import NAMES
from eclipse_ssml.speech.audio import as_pcm, endless_wav_header, resampled
from eclipse_ssml.speech.encoding import AudioCompressor
from eclipse_ssml.speech.voice import Chunk

from .guard import BrokenOff
from .requests import OpenAiRequest
from .service import Service
from .turns import Turns, warning_header

STOCK_VOICES = "alloy ash ballad cedar coral echo fable marin nova onyx sage shimmer verse".split()  # noqa: SIM905
_STOCK_MODELS = ("tts-1", "tts-1-hd", "gpt-4o-mini-tts")
_MEDIA_TYPES = {"mp3": "audio/mpeg", "opus": "audio/ogg"}
_PCM_RATE = 24_000


def openai_routes(service: Service, turns: Turns) -> APIRouter:
    routes = APIRouter()

    @routes.post("/v1/audio/speech", response_class=Response)
    async def speech(body: OpenAiRequest, request: Request) -> Response:
        """As OpenAI's route of this name. The sound streams, a sentence at a time; pcm is 24 kHz, 16 bits."""
        sound = _sound(service, body)
        pieces = turns.each(request, _as_events(sound) if body.stream_format == "sse" else sound)
        first = await anext(pieces)  # An error up to here can still have its own status.

        async def stream() -> AsyncIterator[bytes]:
            yield first
            try:
                async for piece in pieces:
                    yield piece
            except ClientDisconnect:
                return
            except EclipseError as error:
                logging.getLogger("eclipse_ssml").warning("%s: %s", request.url.path, describe(error))
                raise BrokenOff from None

        media_type = _MEDIA_TYPES.get(body.response_format, f"audio/{body.response_format}")
        media_type = "text/event-stream" if body.stream_format == "sse" else media_type
        return StreamingResponse(stream(), headers=warning_header(request, body), media_type=media_type)

    @routes.get("/v1/models")
    @routes.get("/v1/audio/models")
    def models() -> dict[str, Any]:
        """Our models, and OpenAI's names, which give the server's default."""
        listed = [
            {"id": name, "object": "model", "created": 0, "owned_by": "eclipse-ssml"}
            for name in (*_STOCK_MODELS, *NAMES)
        ]
        return {"object": "list", "data": listed, "models": listed}

    @routes.get("/v1/audio/voices")
    def voices() -> dict[str, Any]:
        """The voices that can speak now."""
        listed = [
            {"id": own.name, "name": own.name, "language": own.language} for own in service.live.definitions()
        ]
        return {"object": "list", "data": listed, "voices": listed}

    return routes


def _sound(service: Service, body: OpenAiRequest) -> Iterator[bytes]:
    if not body.input.strip():
        raise EclipseError("the input is empty")
    name = body.voice.get("id") if isinstance(body.voice, dict) else body.voice
    voice, model = None if name in STOCK_VOICES else name, body.model if body.model in NAMES else None
    choices = service.live.choices(
        body.lang, model, rate=body.speed, lexicon=service.lexicon(body), verbatim=body.verbatim
    )
    speech = service.live.speak(body.input, choices, voice)
    yield from _encoded(speech.chunks, body.response_format, speech.sample_rate)


class _Collector(list[bytes]):
    def write(self, data: bytes) -> None:
        self.append(bytes(data))

    def take(self) -> bytes:
        data = b"".join(self)
        self.clear()
        return data


def _encoded(chunks: Iterable[Chunk], format: str, rate: int) -> Iterator[bytes]:
    collected = _Collector([endless_wav_header(rate)] if format == "wav" else [])
    if format in ("wav", "pcm"):
        for chunk in chunks:
            yield collected.take() + as_pcm(
                resampled(chunk.samples, rate, _PCM_RATE if format == "pcm" else rate)
            )
    else:
        with AudioCompressor(collected, format, rate) as compressor:
            for chunk in chunks:
                compressor.write(chunk.samples)
                yield collected.take()
    yield collected.take()


def _as_events(pieces: Iterable[bytes]) -> Iterator[bytes]:
    for piece in filter(None, pieces):
        event = {"type": "speech.audio.delta", "audio": base64.b64encode(piece).decode()}
        yield f"data: {json.dumps(event)}\n\n".encode()
    yield b'data: {"type": "speech.audio.done"}\n\n'
