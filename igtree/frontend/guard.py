"""Keeps other web sites away from a local server, and turns every failure into a reply."""

import ipaddress
import logging
import re
from typing import NamedTuple

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from corpora.support.errors import InputError

_LOOPBACK = ("localhost", "127.0.0.1", "::1")
_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([^\s:/@\[\]]+))(?::\d{1,5})?")
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class Access(NamedTuple):
    hosts: tuple[str, ...] = ()  # Besides loopback.
    any_address: bool = False  # A site can point its own name at us, but it cannot own our address.
    origins: tuple[str, ...] = ()  # Besides our own. One that ends in :// stands for its whole scheme.

    def allows_host(self, header: str) -> bool:
        if not (match := _HOST.fullmatch(header.lower())):
            return False
        name = match[1] or match[2]
        return name in (*_LOOPBACK, *self.hosts) or (self.any_address and _is_address(name))

    def allows_origin(self, origin: str, host: str) -> bool:
        return origin in (f"http://{host}", f"https://{host}") or any(
            origin.startswith(allowed) if allowed.endswith("://") else origin == allowed
            for allowed in self.origins
        )


class Guard:
    """ASGI middleware."""

    def __init__(self, app: ASGIApp, access: Access) -> None:
        self._app, self._access = app, access

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return
        headers, added = Headers(scope=scope), dict(_HEADERS)

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(added)
            await send(message)

        reply: ASGIApp | None = self._refusal(headers)
        if reply is None and "origin" in headers:
            added |= {"Access-Control-Allow-Origin": headers["origin"], "Vary": "Origin"}
            reply = _preflight(headers) if scope["method"] == "OPTIONS" else None
        try:
            await (reply or self._app)(scope, receive, send_with_headers)
        except ClientDisconnect:
            pass
        except Exception as error:
            await _failure(error)(scope, receive, send_with_headers)

    def _refusal(self, headers: Headers) -> Response | None:
        host = headers.get("host", "")
        if not self._access.allows_host(host):
            return _error(403, "this server does not answer to that Host")
        if "origin" in headers:
            if not self._access.allows_origin(headers["origin"], host):
                return _error(403, "requests from that Origin are not allowed")
        # A script or an image on another site is fetched without an Origin.
        elif headers.get("sec-fetch-site") in ("cross-site", "same-site") and (
            headers.get("sec-fetch-mode") != "navigate"
        ):
            return _error(403, "requests from other sites are not allowed")
        return None


async def read_body(request: Request, limit: int) -> bytes:
    too_large = HTTPException(413, f"the request is larger than the limit of {limit:,} bytes")
    if int(request.headers.get("content-length", 0)) > limit:
        raise too_large
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > limit:
            raise too_large
    return bytes(body)


def _preflight(headers: Headers) -> Response:
    allowed = {
        "Access-Control-Allow-Methods": "GET, POST",
        "Access-Control-Allow-Headers": headers.get("access-control-request-headers", "Content-Type"),
        "Access-Control-Allow-Private-Network": "true",
        "Access-Control-Max-Age": "3600",
    }
    return Response(status_code=204, headers=allowed)


def _failure(error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return _error(error.status_code, error.detail)
    if isinstance(error, InputError):
        return _error(400, str(error))
    # Only the type, because a message may quote the writer's text.
    logging.getLogger(__name__).error("a request failed with %s", type(error).__name__)
    return _error(500, "the server could not answer this request")


def _error(status: int, cause: str) -> Response:
    return PlainTextResponse(f"Error: {cause}\n".encode(errors="replace"), status)


def _is_address(name: str) -> bool:
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return False
    return True
