"""The HTTP routes."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from anyio import CapacityLimiter, to_thread
from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse, JSONResponse, Response
from fastapi.staticfiles import StaticFiles

from eclipse_ssml import __version__
from eclipse_ssml.errors import EclipseError, MissingPart, describe
from eclipse_ssml.evaluation.listening.store import Conflict, Store, Unknown

from .guard import Guard
from .listening import listening_routes
from .service import Service, SpeechRequest, TextRequest

STATIC = Path(__file__).parent / "static"
_STATUS: dict[type, int] = {Unknown: 404, Conflict: 409, MissingPart: 501}


def make_app(lang: str = "nl", model: str | None = None, tests: Mapping[str, Store] | None = None) -> FastAPI:
    # FastAPI's own documentation pages load their scripts from other sites, so /docs is ours.
    app = FastAPI(title="eclipse-ssml", version=__version__, docs_url=None, redoc_url=None)
    service = Service(lang, model)
    # Few threads, and separate ones for speech: more would only share the interpreter, and starve /health.
    thinking, speaking = CapacityLimiter(3), CapacityLimiter(2)

    @app.get("/health")
    async def health() -> dict[str, str]:
        """Answers once the default model is loaded."""
        return {"status": "ok"}

    @app.get("/v1/options")
    def options() -> dict[str, Any]:
        """The languages, models, dialects and usable voices."""
        return service.options()

    @app.post("/v1/prosody", response_class=Response)
    async def prosody(request: TextRequest) -> Response:
        """The text's accents and boundaries, in the format asked for."""
        return await to_thread.run_sync(service.prosody, request, limiter=thinking)

    @app.post("/v1/speech", response_class=Response, responses={200: {"content": {"audio/wav": {}}}})
    async def speech(request: SpeechRequest) -> Response:
        """The text spoken, as WAV."""
        return await to_thread.run_sync(service.speech, request, limiter=speaking)

    @app.get("/", include_in_schema=False)
    async def studio() -> FileResponse:
        return FileResponse(STATIC / "studio.html")

    @app.get("/docs", include_in_schema=False)
    async def docs() -> FileResponse:
        return FileResponse(STATIC / "docs.html")

    @app.exception_handler(EclipseError)
    @app.exception_handler(RequestValidationError)
    @app.exception_handler(400)
    async def refuse(request: Request, error: Exception) -> Response:
        if isinstance(error, RequestValidationError):
            cause = "; ".join(
                f"{'.'.join(map(str, fault['loc']))}: {fault['msg']}" for fault in error.errors()[:5]
            )
        else:
            cause = (
                describe(error) if isinstance(error, EclipseError) else "the body is not valid JSON in UTF-8"
            )
        return JSONResponse(
            {"detail": cause.encode(errors="replace").decode()}, _STATUS.get(type(error), 422)
        )

    app.include_router(listening_routes(tests or {}, STATIC / "listening.html"))
    app.mount("/static", StaticFiles(directory=STATIC))
    app.add_middleware(Guard)
    return app
