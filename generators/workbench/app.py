"""The server's routes: the page, its assets, its status and its actions."""

import asyncio
import json
import logging
import secrets
from functools import partial
from importlib.resources import files
from typing import TYPE_CHECKING, Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Route

from generators.workbench.guard import Guard
from generators.workbench.workers import Workers
from levelgraph.base.documents import Field
from levelgraph.base.errors import InputError, LevelgraphError

if TYPE_CHECKING:
    from generators.workbench.bench import Bench

_log = logging.getLogger(__name__)

_FOLDERS = {"levelgraph": "generators.report", "workbench": "generators.workbench"}
_STYLES = ("levelgraph/page.css", "levelgraph/viewer.css", "levelgraph/play.css", "workbench/workbench.css")
_HEADERS = {
    "cache-control": "no-store",
    "referrer-policy": "same-origin",
    "x-content-type-options": "nosniff",
}
_POLICY = (
    "default-src 'none'; script-src 'self' 'nonce-{}'; style-src 'self' 'unsafe-inline'; img-src data:; "
    "connect-src 'self'; frame-ancestors 'none'; base-uri 'none'; form-action 'none'"
)


class Site:
    """It serves the page at once, and takes actions when it has its `bench`."""

    def __init__(self, token: str, port: int, workers: Workers) -> None:
        self.bench: Bench | None = None
        self._workers = workers
        self._assets = {
            f"{prefix}/{file.name}": file
            for prefix, package in _FOLDERS.items()
            for file in (files(package) / "assets").iterdir()
        }
        self._addresses = {name: f"/assets/{name}?token={token}" for name in self._assets}
        loader = PackageLoader(__package__)
        self._templates = Environment(loader=loader, autoescape=True, undefined=StrictUndefined)
        routes = [
            Route("/", self._page),
            Route("/assets/{name:path}", self._asset),
            Route("/status", self._status),
            Route("/do/{action}", self._do, methods=["POST"]),
        ]
        self.app = Guard(Starlette(routes=routes), token, port)

    async def _page(self, request: Request) -> Response:
        nonce = secrets.token_urlsafe()
        page = self._templates.get_template("workbench.html").render(
            nonce=nonce,
            styles=[self._addresses[name] for name in _STYLES],
            modules={name: address for name, address in self._addresses.items() if name.endswith(".js")},
        )
        return Response(page, 200, _HEADERS | {"content-security-policy": _POLICY.format(nonce)}, "text/html")

    async def _asset(self, request: Request) -> Response:
        if (name := request.path_params["name"]) not in self._assets:
            return Response("There is no such asset.", 404, _HEADERS, "text/plain")
        kind = "text/css" if name.endswith(".css") else "text/javascript"
        return Response(self._assets[name].read_bytes(), 200, _HEADERS, kind)

    async def _status(self, request: Request) -> Response:
        return _json({"isOpen": bool(self.bench), "isWarm": bool(self.bench and self.bench.is_warm)})

    async def _do(self, request: Request) -> Response:
        if self.bench is None:
            return _json({"error": "The maps are still being read."}, 409)
        try:
            asked = Field(json.loads(await request.body()), "")
        except (ValueError, RecursionError):
            return _json({"error": "The request is not valid JSON."}, 400)
        except (ClientDisconnect, asyncio.CancelledError):
            return _json({"error": "The request was cut short."}, 400)
        try:
            action = partial(self.bench.perform, request.path_params["action"], asked)
            return _json(await asyncio.wrap_future(self._workers.start(action)))
        except LevelgraphError as error:
            return _json({"error": str(error)}, 400 if isinstance(error, InputError) else 422)
        except Exception as error:
            _log.exception("An action failed.")
            return _json({"error": f"This is a fault in levelgraph: {error!r}. Nothing was changed."}, 500)


def _json(value: Any, status: int = 200) -> Response:
    return Response(json.dumps(value, separators=(",", ":")), status, _HEADERS, "application/json")
