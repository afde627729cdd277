"""Refuses what is too large or too much before any work is done, and keeps the pages to their own origin."""

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

MAX_BODY = 1_000_000
MAX_STUDIO_BODY = 50_000_000
"""The studio sends whole chapters and files."""
MAX_WAITING = {
    "/v1/prosody": 64,
    "/v1/speech": 24,
    "/v1/audio/speech": 64,
    "/studio/open": 8,
    "/studio/export": 8,
}
_POLICY = "default-src 'self'; media-src 'self' blob:; img-src 'self' data:; frame-ancestors 'none'"


def refusal(path: str, cause: str, status: int, field: str | None = None) -> JSONResponse:
    """In OpenAI's shape on its routes."""
    headers = {"Retry-After": "1"} if status == 503 else {}
    if not path.startswith("/v1/audio/"):
        return JSONResponse({"detail": cause}, status, headers)
    kind = "invalid_request_error" if status < 500 else "server_error"
    error = {"message": cause, "type": kind, "param": field, "code": None}
    return JSONResponse({"error": error}, 400 if status in (413, 422) else status, headers)


class Guard:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._room = dict(MAX_WAITING)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        body, path = bytearray(), scope["path"]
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
            return await refusal(path, f"the body is larger than the limit of {limit} bytes", 413)(
                scope, receive, send
            )
        if self._room.get(path) == 0:
            return await refusal(path, "the server is busy; try again shortly", 503)(scope, receive, send)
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
