"""Shares the processor between requests, a sentence at a time."""

import re
from collections.abc import AsyncIterator, Callable, Iterator
from typing import IO, TypeVar

from anyio import CapacityLimiter, to_thread
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse

from eclipse_ssml.apps.live import Speech
from eclipse_ssml.errors import collecting_warnings
from eclipse_ssml.speech.audio import to_stream

from .guard import in_a_clients_words
from .requests import Body

T = TypeVar("T")


class Turns:
    """It uses few threads, since more would only share the interpreter, and starve /health.

    A request's first sentence has a queue of its own, so that a short request does not wait behind long ones.
    """

    def __init__(self) -> None:
        self._thinking, self._starting, self._going_on = map(CapacityLimiter, (3, 2, 1))

    async def think(self, request: Request, work: Callable[[], T]) -> T:
        return await self._take(request, work, self._thinking)

    async def answer(self, request: Request, work: Callable[[], object]) -> JSONResponse:
        """The work's result as JSON, with its warnings."""
        return JSONResponse(await self.think(request, work), headers=warning_header(request))

    async def each(self, request: Request, steps: Iterator[T]) -> AsyncIterator[T]:
        limiter = self._starting
        while (step := await self._take(request, lambda: next(steps, None), limiter)) is not None:
            yield step
            limiter = self._going_on

    async def record(self, request: Request, speech: Speech, file: IO[bytes]) -> dict[str, list]:
        """Writes it as WAV, holding one sentence at a time. Gives the times of its words and marks."""
        words, marks = [], []
        with to_stream(file, speech.sample_rate) as write:
            async for chunk in self.each(request, speech.chunks):
                await to_thread.run_sync(write, chunk.samples)
                words += [timed.entry for timed in chunk.words]
                marks += [{"name": name, "time": time} for name, time in chunk.marks]
        return {"words": words, "marks": marks}

    async def _take(self, request: Request, work: Callable[[], T], limiter: CapacityLimiter) -> T:
        """Nothing is started for a client that has left."""

        def watched() -> T:
            with collecting_warnings(warnings_of(request)):
                return work()

        async with limiter:
            if await request.is_disconnected():
                raise ClientDisconnect
            return await to_thread.run_sync(watched)


def warnings_of(request: Request) -> list[str]:
    warnings: list[str] = request.scope.setdefault("warnings", [])
    return warnings


def warning_header(request: Request, body: Body | None = None) -> dict[str, str]:
    """The body's unknown fields, and whatever the work has warned of so far."""
    warnings = list(map(in_a_clients_words, warnings_of(request)))
    if body and body.model_extra:
        warnings.insert(0, f"unknown fields were ignored: {', '.join(body.model_extra)}")
    plain = [re.sub(r"[^ !#-\[\]-~]", "?", warning)[:300] for warning in warnings[:5]]
    return {"Warning": ", ".join(f'299 eclipse-ssml "{warning}"' for warning in plain)} if plain else {}
