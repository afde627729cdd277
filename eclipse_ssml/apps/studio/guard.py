"""Refuses what is too large or too much before any work is done, and keeps the pages to their own origin."""

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

MAX_BODY = 1_000_000
MAX_WAITING = {"/v1/prosody": 64, "/v1/speech": 24}
_POLICY = "default-src 'self'; media-src 'self' blob:; img-src 'self' data:; frame-ancestors 'none'"


class Guard:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._room = dict(MAX_WAITING)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        body = bytearray()
        declared = Headers(scope=scope).get("content-length", "0")
        too_large, more = len(declared) > 9 or int(declared) > MAX_BODY, True
        while more and not too_large:
            message = await receive()
            if message["type"] == "http.disconnect":
                return None
            body += message.get("body", b"")
            too_large, more = len(body) > MAX_BODY, message.get("more_body", False)
        if too_large:
            refusal = JSONResponse({"detail": f"the body is larger than the limit of {MAX_BODY} bytes"}, 413)
            return await refusal(scope, receive, send)
        path = scope["path"]
        if self._room.get(path) == 0:
            refusal = JSONResponse(
                {"detail": "the server is busy; try again shortly"}, 503, {"Retry-After": "1"}
            )
            return await refusal(scope, receive, send)
        unread: list[Message] = [{"type": "http.request", "body": bytes(body)}]

        async def replay() -> Message:
            return unread.pop() if unread else await receive()

        async def send_with_policy(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(
                    {"Content-Security-Policy": _POLICY, "X-Content-Type-Options": "nosniff"}
                )
            await send(message)

        self._adjust(path, -1)
        try:
            return await self._app(scope, replay, send_with_policy)
        finally:
            self._adjust(path, +1)

    def _adjust(self, path: str, change: int) -> None:
        if path in self._room:
            self._room[path] += change
