"""Refuses requests that another site sent through the user's browser, and uploads past the reader's limit."""

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from salmon_bayes.reading.cells import limits

ADDRESS = "127.0.0.1"
OWN_NAMES = (ADDRESS, "localhost")
# The page loads nothing from elsewhere, and no other page may frame it. Shiny needs its inline styles, but not its
# inline scripts, which serve spinners and date pickers.
POLICY = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; frame-ancestors 'none'"


class Guard:
    """Stands in front of the page, which listens on `port`."""

    def __init__(self, page: ASGIApp, port: int) -> None:
        self._page = page
        self._hosts = {f"{name}:{port}" for name in OWN_NAMES} | set(OWN_NAMES if port == 80 else ())

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_policy(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message)["Content-Security-Policy"] = POLICY
            await send(message)

        await self._responder(scope)(scope, receive, send_with_policy)

    def _responder(self, scope: Scope) -> ASGIApp:
        if scope["type"] == "lifespan":
            return self._page
        headers = Headers(scope=scope)
        if not self._is_own(headers):
            refusal = PlainTextResponse("This page answers only requests of its own.", 403)
            return WebSocketClose() if scope["type"] == "websocket" else refusal
        if "transfer-encoding" in headers:
            return PlainTextResponse("An upload must state its size.", 411)
        if int(headers.get("content-length", 0)) > limits.MOST_BYTES:
            return PlainTextResponse(f"The file is too large: the limit is {limits.MOST_BYTES // 1_000_000} MB.", 413)
        return self._page

    def _is_own(self, headers: Headers) -> bool:
        host = headers.get("host", "").lower()
        return host in self._hosts and all(origin.lower() == f"http://{host}" for origin in headers.getlist("origin"))
