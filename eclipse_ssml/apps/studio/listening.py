"""The routes of the listening tests."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

import fastapi
from fastapi import APIRouter, Body, Depends, Header, HTTPException
from fastapi.responses import FileResponse, Response

from eclipse_ssml.evaluation.listening import results
from eclipse_ssml.evaluation.listening.store import Store, Unknown

Position = Annotated[int, fastapi.Path(ge=0, lt=1 << 31)]


def listening_routes(tests: Mapping[str, Store], page: Path) -> APIRouter:
    def find(name: str) -> Store:
        if name not in tests:
            raise Unknown("no such listening test")
        return tests[name]

    def organised(name: str, authorization: Annotated[str, Header()] = "") -> None:
        if not find(name).is_organiser(authorization.removeprefix("Bearer ").strip()):
            raise HTTPException(401, "the organiser's token is needed", {"WWW-Authenticate": "Bearer"})

    routes = APIRouter(prefix="/listening/{name}")

    @routes.get("/", include_in_schema=False, dependencies=[Depends(find)])
    def show() -> FileResponse:
        return FileResponse(page)

    @routes.post("/participants")
    def join(name: str) -> dict[str, str]:
        """A new participant. The key is all that is needed to go on later."""
        return {"key": find(name).join()}

    @routes.get("/participants/{key}")
    def next_trial(name: str, key: str) -> dict[str, Any]:
        """The progress, and the first trial without an answer."""
        return find(name).next_trial(key)

    @routes.get("/participants/{key}/trials/{position}/{which}.wav", response_class=Response)
    def sound(name: str, key: str, position: Position, which: Literal["first", "second"]) -> Response:
        """One of a trial's sounds."""
        return Response(find(name).audio(key, position, which == "second"), media_type="audio/wav")

    @routes.put("/participants/{key}/trials/{position}")
    def answer(
        name: str, key: str, position: Position, answer: Annotated[Any, Body(embed=True)]
    ) -> dict[str, Any]:
        """Stores `answer` before it replies with the next trial. Sending it again changes nothing."""
        find(name).answer(key, position, answer)
        return find(name).next_trial(key)

    @routes.get("/results", dependencies=[Depends(organised)])
    def analysis(name: str) -> dict[str, Any]:
        """The analysis, for `Authorization: Bearer TOKEN`."""
        return results.analyse(find(name))

    @routes.get("/results.csv", dependencies=[Depends(organised)], response_class=Response)
    def export(name: str) -> Response:
        """Every answer, for `Authorization: Bearer TOKEN`."""
        return Response(results.to_csv(find(name)), media_type="text/csv")

    return routes
