"""Refuses what is too large, too much or from another site before any work is done."""

import json
import re
from collections.abc import Collection
from contextlib import suppress
from ipaddress import ip_address

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from eclipse_ssml.decoding import well_formed

MAX_BODY = 1_000_000
MAX_STUDIO_BODY = 50_000_000
"""The studio sends whole chapters and files."""
MAX_WAITING = {
    "/v1/prosody": 64,
    "/v1/speech": 24,
    "/v1/audio/speech": 64,
    "/studio/open": 8,
    "/studio/export": 8,
    "/studio/hear": 8,
    "/studio/hearing/fetch": 8,
}
_POLICY = "default-src 'self'; media-src 'self' blob:; img-src 'self' data:; frame-ancestors 'none'"
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


class BrokenOff(Exception):
    """Leaves an answer that has begun unfinished, which is the only way left to tell its client."""


def in_a_clients_words(message: str) -> str:
    """A request has a field where the commands have an option."""
    return message.replace("--lang", "`lang`")


def without_lone_surrogates(value: object) -> bytes:
    """JSON can spell half of a surrogate pair, which no text can hold."""
    return well_formed(json.dumps(value, ensure_ascii=False)).encode()


def refusal(path: str, cause: str, status: int, field: str | None = None) -> JSONResponse:
    """An error's answer. On OpenAI's routes, it has the shape that their clients expect."""
    headers = {"Retry-After": "1"} if status == 503 else {}
    if not path.startswith("/v1/audio/"):
        return JSONResponse({"detail": cause}, status, headers)
    kind = "invalid_request_error" if status < 500 else "server_error"
    error = {"message": cause, "type": kind, "param": field, "code": None}
    return JSONResponse({"error": error}, 400 if status in (413, 422) else status, headers)


class Guard:
    def __init__(self, app: ASGIApp, hosts: Collection[str]) -> None:
        self._app, self._hosts = app, {"localhost", *map(_host_name, hosts)}
        self._room = dict(MAX_WAITING)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        body, path = bytearray(), scope["path"]
        if cause := self._why_foreign(scope):
            return await refusal(path, cause, 403)(scope, receive, send)
        limit = MAX_STUDIO_BODY if path.startswith("/studio/") else MAX_BODY
        declared = Headers(scope=scope).get("content-length", "0")
        too_large, more = len(declared) > 9 or int(declared) > limit, True
        while more and not too_large:
            message = await receive()
            if message["type"] == "http.disconnect":
                return None
            body += message.get("body", b"")
            too_large, more = len(body) > limit, message.get("more_body", False)
        if too_large:
            cause = f"the body is larger than the limit of {limit} bytes"
            return await refusal(path, cause, 413)(scope, receive, send)
        if self._room.get(path) == 0:
            return await refusal(path, "the server is busy; try again shortly", 503)(scope, receive, send)
        with suppress(ValueError, RecursionError):  # The route itself refuses a body that is not JSON.
            body[:] = without_lone_surrogates(json.loads(body))
        unread: list[Message] = [{"type": "http.request", "body": bytes(body)}]

        async def replay() -> Message:
            return unread.pop() if unread else await receive()

        async def send_with_policy(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        self._adjust(path, -1)
        try:
            with suppress(BrokenOff):
                await self._app(scope, replay, send_with_policy)
        finally:
            self._adjust(path, +1)

    def _why_foreign(self, scope: Scope) -> str | None:
        """A page of another site reaches us by pointing its own name at our address, or by posting a form."""
        headers = Headers(scope=scope)
        name = _host_name(headers.get("host", "localhost"))
        if name not in self._hosts and not _is_address(name):
            return (
                f"this server does not answer to the name {name[:100]!r}; `serve --allow-host NAME` adds one"
            )
        # A browser sends JSON to another origin only if that origin allows it, which we never do.
        is_json = headers.get("content-type", "").partition(";")[0].strip().lower() == "application/json"
        if "origin" in headers and scope["method"] not in ("GET", "HEAD") and not is_json:
            return "a request from a web page must have the Content-Type application/json"
        return None

    def _adjust(self, path: str, change: int) -> None:
        if path in self._room:
            self._room[path] += change


def _host_name(host: str) -> str:
    return re.sub(r":\d*$", "", host).lower().removesuffix(".")


def _is_address(name: str) -> bool:
    try:
        ip_address(name.removeprefix("[").removesuffix("]"))
    except ValueError:
        return False
    return True
