"""Adds the pages, and the routes that only they use, to the server."""

from collections.abc import Mapping
from pathlib import Path

from fastapi import FastAPI
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles

from eclipse_ssml.apps.book.work import WorkFolder
from eclipse_ssml.apps.server.service import Service
from eclipse_ssml.apps.server.turns import Turns
from eclipse_ssml.evaluation.listening.store import Store

from .book_routes import book_routes
from .editing import editing_routes
from .listening import listening_routes

STATIC = Path(__file__).parent / "static"


def add_pages(
    app: FastAPI, service: Service, turns: Turns, tests: Mapping[str, Store], work: WorkFolder | None
) -> None:
    app.add_route("/", lambda request: FileResponse(STATIC / "studio.html"))
    app.add_route("/docs", lambda request: FileResponse(STATIC / "docs.html"))
    app.include_router(editing_routes(service, turns))
    if work:
        app.include_router(book_routes(work.path, turns))
    app.include_router(listening_routes(tests, STATIC))
    app.mount("/static", StaticFiles(directory=STATIC))
