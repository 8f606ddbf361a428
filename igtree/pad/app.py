"""The pad's routes. They serve its own page only, and are no public API."""

from pathlib import Path

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route, Router
from starlette.types import ASGIApp

from igtree.entry.requests import parse_request
from igtree.frontend.guard import Access, Guard, read_body
from igtree.frontend.serving import json_reply, page_routes
from igtree.pad.desk import Desk

_MOST_BYTES = 8_000_000


def build_app(desk: Desk) -> ASGIApp:
    async def call(request: Request) -> Response:
        # Another site can post a form without asking, but not JSON.
        if request.headers.get("content-type", "").partition(";")[0] != "application/json":
            raise HTTPException(415, "the request must be application/json")
        fields = parse_request(await read_body(request, _MOST_BYTES))
        return json_reply(await run_in_threadpool(desk.answer, request.path_params["method"], fields))

    routes = [Route("/api/{method}", call, methods=["POST"]), *page_routes(Path(__file__).with_name("page"))]
    return Guard(Router(routes), Access())
