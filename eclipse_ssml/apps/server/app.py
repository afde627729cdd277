"""The HTTP routes."""

import base64
import io
from collections.abc import Collection
from typing import Any

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, Response
from starlette.requests import ClientDisconnect

from eclipse_ssml import __version__
from eclipse_ssml.apps.allowance import TooLong
from eclipse_ssml.apps.conversion import FORMATS
from eclipse_ssml.errors import EclipseError, MissingPart, describe
from eclipse_ssml.evaluation.listening.store import Conflict, Unknown

from .guard import Guard, in_a_clients_words, refusal
from .openai import openai_routes
from .requests import SpeechRequest, TextRequest
from .service import Service
from .turns import Turns, warning_header

_STATUS: dict[type, int] = {Unknown: 404, Conflict: 409, TooLong: 413, MissingPart: 501, OSError: 507}


def make_app(service: Service, turns: Turns, hosts: Collection[str] = ()) -> FastAPI:
    """`hosts` are the names that it answers to, besides localhost and addresses."""
    # FastAPI's own documentation pages load their scripts from other sites, so the studio brings its own.
    app = FastAPI(title="eclipse-ssml", version=__version__, docs_url=None, redoc_url=None)

    @app.get("/health")
    async def health() -> dict[str, str]:
        """Answers once the default model is loaded."""
        return {"status": "ok"}

    @app.get("/v1/options")
    def options() -> dict[str, Any]:
        """The languages, models, dialects and usable voices."""
        return service.options()

    @app.post("/v1/prosody", response_class=Response)
    async def prosody(body: TextRequest, request: Request) -> Response:
        """The text's accents and boundaries, in the format asked for."""
        text = await turns.think(request, lambda: service.prosody(body))
        return Response(
            text, headers=warning_header(request, body), media_type=FORMATS[body.format].media_type
        )

    @app.post("/v1/speech", response_class=Response, responses={200: {"content": {"audio/wav": {}}}})
    async def speech(body: SpeechRequest, request: Request) -> Response:
        """The text spoken, as WAV."""
        file = io.BytesIO()
        times = await turns.record(request, await turns.think(request, lambda: service.speech(body)), file)
        audio, headers = file.getvalue(), warning_header(request, body)
        if not body.timings:
            return Response(audio, headers=headers, media_type="audio/wav")
        return JSONResponse({"audio": base64.b64encode(audio).decode(), **times}, headers=headers)

    for kind in (EclipseError, OSError, RequestValidationError, 400):
        app.add_exception_handler(kind, _refuse)
    app.add_exception_handler(ClientDisconnect, lambda request, error: Response(status_code=499))
    app.include_router(openai_routes(service, turns))
    app.add_middleware(Guard, hosts=hosts)
    return app


async def _refuse(request: Request, error: Exception) -> Response:
    field, cause = None, "the body is not valid JSON in UTF-8"
    if isinstance(error, RequestValidationError):
        faults = error.errors()[:5]
        cause = "; ".join(f"{'.'.join(map(str, fault['loc']))}: {fault['msg']}" for fault in faults)
        field = next((name for name in faults[0]["loc"][1:2] if isinstance(name, str)), None)
    elif isinstance(error, EclipseError | OSError):
        cause = in_a_clients_words(describe(error))
    status = next((status for kind, status in _STATUS.items() if isinstance(error, kind)), 422)
    return refusal(request.url.path, cause, status, field)
