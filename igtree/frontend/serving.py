"""Listening on a port, and the replies that both servers give."""

import errno
import ipaddress
import json
import mimetypes
import socket
from collections.abc import Iterator
from pathlib import Path

import uvicorn
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route
from starlette.types import ASGIApp

from corpora.support.errors import InputError, describe_os_error

# Windows takes these from its registry, which often has them wrong.
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".html": "text/html"}


def listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family, backlog=512)
    except (OSError, UnicodeError, TypeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise InputError(f"port {port} is already in use; choose another with --port") from None
        raise InputError(f"cannot listen on {host}, port {port}: {describe_os_error(error)}") from None
    # Connections inherit this. Without it, each reply waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def is_loopback(listener: socket.socket) -> bool:
    return ipaddress.ip_address(listener.getsockname()[0]).is_loopback


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def run(app: ASGIApp, listener: socket.socket) -> None:
    # No access log: the address of a request may hold the writer's text.
    config = uvicorn.Config(
        app,
        log_config=None,
        log_level="error",
        access_log=False,
        lifespan="off",
        ws="none",
        proxy_headers=False,
        server_header=False,
        timeout_graceful_shutdown=2,
    )
    uvicorn.Server(config).run([listener])


def json_reply(value: object) -> Response:
    """In ASCII, so that half of a surrogate pair, which a browser can send, goes back unharmed."""
    return Response(json.dumps(value), media_type="application/json")


def page_routes(folder: Path) -> Iterator[Route]:
    """A route for each file of a page. index.html is at the root."""
    for path in sorted(folder.iterdir()):
        if path.is_file():
            yield _file_route("/" + path.name.removesuffix("index.html"), path)


def _file_route(address: str, path: Path) -> Route:
    content, kind = path.read_bytes(), _MEDIA_TYPES.get(path.suffix) or mimetypes.guess_type(path)[0]

    async def reply(request: Request) -> Response:
        return Response(content, media_type=kind)

    return Route(address, reply)
