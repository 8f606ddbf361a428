"""The routes of `confusables serve`."""

import asyncio
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import parse_qsl

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route, Router
from starlette.types import ASGIApp

from confusables.server.languages import Languages
from confusables.server.matches import answer
from corpora.support.errors import InputError
from igtree.frontend.guard import Access, Guard, read_body
from igtree.frontend.serving import json_reply, page_routes

_CLIENT_ORIGINS = ("moz-extension://", "chrome-extension://", "safari-web-extension://", "app://obsidian.md")
_CHECKS_AT_ONCE = 4  # So that a long text holds up no short one. More would only take memory.
_MOST_FIELDS = 200
# LibreOffice 7.4 does not encode the text, so an "&" would cut it and "%" and "+" would move offsets.
_UNENCODED = re.compile(rb"text=((?:[^&]++|&(?!\w+=))*+)&language=([\w-]+)")


def build_app(languages: Languages, access: Access, max_bytes: int) -> ASGIApp:
    pool = ThreadPoolExecutor(_CHECKS_AT_ONCE)

    def reply_to(query: bytes, body: bytes) -> Response:
        return json_reply(answer(_form(query) | _form(body), languages))

    async def check(request: Request) -> Response:
        body = await read_body(request, max_bytes)
        return await asyncio.wrap_future(pool.submit(reply_to, request.scope["query_string"], body))

    async def listed(request: Request) -> Response:
        return json_reply(list(languages.listed()))

    routes = [
        Route("/v2/check", check, methods=["GET", "POST"]),
        Route("/v2/languages", listed, methods=["GET", "POST"]),
        *page_routes(Path(__file__).with_name("page")),
    ]
    return Guard(Router(routes), access._replace(origins=access.origins + _CLIENT_ORIGINS))


def _form(data: bytes) -> dict[str, str]:
    try:
        if (raw := _UNENCODED.fullmatch(data)) and b" " in raw[1]:
            return {"text": raw[1].decode(), "language": raw[2].decode()}
        return dict(
            parse_qsl(
                data.decode(), keep_blank_values=True, errors="surrogatepass", max_num_fields=_MOST_FIELDS
            )
        )
    except UnicodeError:
        raise InputError("the request is not valid UTF-8") from None
    except ValueError:
        raise InputError(f"the request has more than {_MOST_FIELDS} fields") from None
