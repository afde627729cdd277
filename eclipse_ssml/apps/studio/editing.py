"""The routes of the studio's own page. They may change with it, and are no part of the HTTP interface."""

from collections.abc import Iterator
from tempfile import TemporaryFile
from typing import IO

from fastapi import APIRouter, Request
from fastapi.responses import Response, StreamingResponse

from eclipse_ssml.apps.server.requests import SpeechRequest
from eclipse_ssml.apps.server.service import Service
from eclipse_ssml.apps.server.turns import Turns, warning_header

from .drafts import Analysis, Merging, Upload, analysed, merged, opened
from .exports import document_in, spoken, written
from .lexicons import merge_lexicons, respelled
from .pronouncing import ChosenWord, OpenedFile, Respelling, guesses_in_file, sounds_of
from .recordings import Take, fetch_encoder, heard, terms
from .views import contours_of


def editing_routes(service: Service, turns: Turns) -> APIRouter:
    routes = APIRouter(prefix="/studio", include_in_schema=False)

    @routes.post("/analyse")
    async def analyse(body: Analysis, request: Request) -> Response:
        return await turns.answer(request, lambda: analysed(service, body))

    @routes.post("/contours")
    async def contours(body: SpeechRequest, request: Request) -> Response:
        return await turns.answer(request, lambda: contours_of(document_in(service, body)))

    @routes.post("/open")
    async def open_file(body: Upload, request: Request) -> Response:
        return await turns.answer(request, lambda: opened(body, service.live.lang))

    @routes.post("/merge")
    async def merge(body: Merging, request: Request) -> Response:
        return await turns.answer(request, lambda: merged(body, service.live.lang))

    @routes.post("/merge-lexicon")
    def merge_lexicon(body: Merging) -> dict[str, str]:
        return {"text": merge_lexicons(body.base.text, body.mine.text, body.stored.text)}

    @routes.post("/sounds")
    async def sounds(body: ChosenWord, request: Request) -> Response:
        return await turns.answer(request, lambda: sounds_of(body))

    @routes.post("/respell")
    def respell(body: Respelling) -> dict[str, str]:
        return {"text": respelled(body.lexicon, body.entry, body.said)}

    @routes.post("/guesses")
    async def guesses(body: OpenedFile, request: Request) -> Response:
        return await turns.answer(request, lambda: guesses_in_file(service, body))

    @routes.post("/hear")
    async def hear(body: Take, request: Request) -> Response:
        return await turns.answer(request, lambda: heard(service, body))

    routes.get("/hearing")(terms)
    routes.post("/hearing/fetch")(fetch_encoder)  # It takes no turn, since it may wait for minutes.

    @routes.post("/export")
    async def export(body: SpeechRequest, request: Request) -> Response:
        if body.format != "wav":
            content, media_type = await turns.think(request, lambda: written(service, body))
            return Response(content, headers=warning_header(request), media_type=media_type)
        speech = await turns.think(request, lambda: spoken(service, body))
        file = TemporaryFile()  # noqa: SIM115  # Hours of sound do not belong in memory.
        try:
            await turns.record(request, speech, file)
        except BaseException:
            file.close()
            raise
        return StreamingResponse(_read_and_close(file), media_type="audio/wav")

    return routes


def _read_and_close(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        file.seek(0)
        while piece := file.read(1 << 20):
            yield piece
