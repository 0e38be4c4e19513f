"""Who may speak to the server: only its own page, on this machine, with the token."""

import secrets

from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send

MOST_BYTES = 1 << 20


class Guard:
    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self._app, self._token = app, token.encode()
        names = "127.0.0.1", "localhost"
        # A browser leaves the usual port out.
        self._hosts = {f"{name}:{port}" for name in names} | set(names if port == 80 else ())

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await send({"type": "websocket.close"})
            return
        refusal = self._refusal(Request(scope))
        await (PlainTextResponse(*refusal) if refusal else self._app)(scope, receive, send)

    def _refusal(self, request: Request) -> tuple[str, int] | None:
        headers = request.headers
        if (host := headers.get("host")) not in self._hosts:
            return "The workbench answers only at the address that it printed.", 403
        if headers.get("origin", f"http://{host}") != f"http://{host}":
            return "The workbench answers only its own page.", 403
        if not secrets.compare_digest(request.query_params.get("token", "").encode(), self._token):
            return "Open the whole address that the workbench printed. It is new at each start.", 403
        # The HTTP server reads no more than the stated length.
        if "transfer-encoding" in headers:
            return "A request must state its length.", 411
        if int(headers.get("content-length", 0)) > MOST_BYTES:
            return f"A request may have up to {MOST_BYTES:,} bytes.", 413
        return None
