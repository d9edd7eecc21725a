"""What every request must pass: the token, the Host and the Origin.

The link has the token in its query, and the page puts it at the start of every path. There is no
cookie, which a browser would also send to any other server on this machine.
"""

import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_HEADERS = {
    # A response that names no policy of its own can do nothing as a page.
    "Content-Security-Policy": "sandbox; default-src 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class Guard:
    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self._app, self._token = app, token
        names = ("127.0.0.1", "localhost")
        self._hosts = {f"{name}:{port}" for name in names} | {*(names if port == 80 else ())}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                for name, value in _HEADERS.items():
                    MutableHeaders(scope=message).setdefault(name, value)
            await send(message)

        reason = self._refusal(HTTPConnection(scope))
        app = PlainTextResponse(reason, 403, {"Connection": "close"}) if reason else self._app
        await app(scope, receive, with_headers)

    def _refusal(self, request: HTTPConnection) -> str:
        host = request.headers.get("host", "").lower()
        if host not in self._hosts:
            return "This server answers only at 127.0.0.1."
        if any(origin != f"http://{host}" for origin in request.headers.getlist("origin")):
            return "This server answers only its own page."
        first_step = request.scope["path"].lstrip("/").partition("/")[0]
        given = first_step or request.query_params.get("token", "")
        if not secrets.compare_digest(given.encode(errors="replace"), self._token.encode()):
            return 'Open the link that "drivesynth serve" printed. Each start makes a new one.'
        return ""
