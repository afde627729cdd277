"""The routes of the listening tests."""

import json
import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal

import fastapi
from fastapi import APIRouter, Body, Depends, Header, HTTPException
from fastapi.responses import HTMLResponse, Response
from lxml import html

from eclipse_ssml.evaluation.listening import results
from eclipse_ssml.evaluation.listening.store import Store, Unknown
from eclipse_ssml.languages import get_language

from .assets import Assets

Position = Annotated[int, fastapi.Path(ge=0, lt=1 << 31)]
_FACTS = ("title", "language", "kind", "instructions", "rates_parts", "is_ready_made")


def listening_routes(tests: Mapping[str, Store], assets: Assets) -> APIRouter:
    def find(name: str) -> Store:
        if name not in tests:
            raise Unknown("no such listening test")
        return tests[name]

    def organised(name: str, authorization: Annotated[str, Header()] = "") -> None:
        if not find(name).is_organiser(authorization.removeprefix("Bearer ").strip()):
            raise HTTPException(401, "the organiser's token is needed", {"WWW-Authenticate": "Bearer"})

    routes = APIRouter(prefix="/listening/{name}")

    @routes.get("/", include_in_schema=False)
    def show(name: str) -> Response:
        """The page comes with its words, so that it can report any later failure in the test's language."""
        facts = about(name)
        page = html.document_fromstring(bytes(assets.page("listening.html").body))
        page.set("lang", facts["language"])
        page.body.set("data-about", json.dumps(facts))
        return HTMLResponse(html.tostring(page, doctype="<!DOCTYPE html>"))

    @routes.get("/organiser", include_in_schema=False, dependencies=[Depends(find)])
    def show_results() -> Response:
        return assets.page("organiser.html")

    @routes.get("/about")
    def about(name: str) -> dict[str, Any]:
        """What the first page says, and the words of all pages in the test's language."""
        store = find(name)
        facts = {key: getattr(store, key) for key in _FACTS}
        return facts | {"minutes": store.minutes(), "words": get_language(store.language).data("listening")}

    @routes.post("/participants")
    def join(
        name: str, key: Annotated[str | None, Body(embed=True, pattern="^[0-9a-f]{24}$")] = None
    ) -> dict[str, str]:
        """A new participant. The key is all that is needed to go on later."""
        return {"key": find(name).join(key)}

    @routes.get("/participants/{key}")
    def next_trial(name: str, key: str) -> dict[str, Any]:
        """The progress, and the first trial without an answer."""
        return find(name).next_trial(key)

    @routes.get("/participants/{key}/practice")
    def practice(name: str, key: str) -> dict[str, Any]:
        """A trial to practise on."""
        return find(name).practice(key)

    @routes.get("/participants/{key}/trials/{position}")
    def trial(name: str, key: str, position: Position) -> dict[str, Any]:
        """A trial, with its answer if it has one."""
        return find(name).trial(key, position)

    @routes.get("/participants/{key}/trials/{position}/{which}.wav", response_class=Response)
    def sound(
        name: str,
        key: str,
        position: Position,
        which: Literal["first", "second"],
        range: Annotated[str, Header()] = "",
    ) -> Response:
        """One of a trial's sounds."""
        return _ranged(find(name).audio(key, position, which == "second"), range)

    @routes.put("/participants/{key}/trials/{position}")
    def answer(
        name: str,
        key: str,
        position: Position,
        answer: Annotated[Any, Body(embed=True)],
        replace: Annotated[bool, Body(embed=True)] = False,
    ) -> dict[str, Any]:
        """Stores `answer` before it replies with the next trial. Another answer needs `replace`."""
        find(name).answer(key, position, answer, replace)
        return find(name).next_trial(key)

    @routes.post("/participants/{key}/result")
    def own_result(name: str, key: str) -> dict[str, Any]:
        """In a ready-made test, what one who has finished preferred. It makes their answers final."""
        return results.own_result(find(name), key)

    @routes.get("/results", dependencies=[Depends(organised)])
    def analysis(name: str) -> dict[str, Any]:
        """The analysis, for `Authorization: Bearer TOKEN`."""
        return results.analyse(find(name))

    @routes.get("/results.csv", dependencies=[Depends(organised)], response_class=Response)
    def export(name: str) -> Response:
        """Every answer, for `Authorization: Bearer TOKEN`."""
        return Response(results.to_csv(find(name)), media_type="text/csv")

    return routes


def _ranged(sound: bytes, asked: str) -> Response:
    """Safari plays only what is served in ranges."""
    headers, size = {"Accept-Ranges": "bytes"}, len(sound)
    found = re.fullmatch(r"bytes=(?:(\d{1,12})-(\d{0,12})|-(\d{1,12}))", asked.strip())
    if not found:
        return Response(sound, headers=headers, media_type="audio/wav")
    first = max(0, size - int(found[3])) if found[3] else int(found[1])
    last = min(int(found[2] or size), size - 1)
    if first > last:
        return Response(status_code=416, headers=headers | {"Content-Range": f"bytes */{size}"})
    return Response(
        sound[first : last + 1], 206, headers | {"Content-Range": f"bytes {first}-{last}/{size}"}, "audio/wav"
    )
