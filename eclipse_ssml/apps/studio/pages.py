"""Adds the pages, and the routes that only they use, to the server."""

from collections.abc import Mapping

from fastapi import FastAPI
from fastapi.staticfiles import StaticFiles

from eclipse_ssml.apps.book.work import WorkFolder
from eclipse_ssml.apps.server.service import Service
from eclipse_ssml.apps.server.turns import Turns
from eclipse_ssml.evaluation.listening.store import Store

from .assets import Assets
from .book_routes import book_routes
from .editing import editing_routes
from .listening import listening_routes


def add_pages(
    app: FastAPI, service: Service, turns: Turns, tests: Mapping[str, Store], work: WorkFolder | None
) -> None:
    assets = Assets()
    app.add_route("/", lambda request: assets.page("studio.html"))
    app.add_route("/docs", lambda request: assets.page("docs.html"))
    app.include_router(editing_routes(service, turns))
    if work:
        app.include_router(book_routes(work.path, turns))
    app.include_router(listening_routes(tests, assets))
    app.mount(assets.address, StaticFiles(directory=assets.folder))
