"""A predictor's calls as JSON, for programs in other languages and for the writing pad."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

from corpora.support.errors import InputError
from igtree.entry.predictor import Predictor

# What each method needs, and what it may have.
_FIELDS = {
    "suggest": (["text"], ["n", "exclude", "after"]),
    "complete": (["text"], ["threshold"]),
    "keypad": (["text", "keys"], ["n", "partial"]),
    "learn": (["text"], []),
    "forget": (["word"], []),
}


def parse_request(data: bytes) -> dict[str, Any]:
    try:
        request = json.loads(data, parse_constant=lambda name: None)
    except (ValueError, RecursionError) as error:
        cause = getattr(error, "msg", "it cannot be decoded")
        raise InputError(f"the request is not valid JSON: {cause}") from None
    if not isinstance(request, dict):
        raise InputError("the request must be a JSON object")
    return request


def answer(predictor: Predictor, request: dict[str, Any]) -> dict[str, Any]:
    method = request.get("method", "suggest")
    if not isinstance(method, str) or method not in _FIELDS:
        raise InputError(f"'method' must be one of {', '.join(_FIELDS)}")
    needed, optional = _FIELDS[method]
    for key in needed:
        if not isinstance(request.get(key), str):
            raise InputError(f"{method} needs {key!r}, as a string")
    arguments = {key: request[key] for key in needed + optional if key in request}
    result = getattr(predictor, method)(**arguments)
    if result is None:
        return {"ok": True}
    if method == "complete":
        return dict(result._asdict())
    replaced = _replaced(predictor, request) if method == "suggest" else {"prefix": ""}
    return {**replaced, "suggestions": [each._asdict() for each in result]}


def _replaced(predictor: Predictor, request: dict[str, Any]) -> dict[str, str]:
    """What a suggestion replaces. It is given as text, because languages count characters differently."""
    text, after = request["text"], request.get("after", "")
    start, end = predictor.span(text, after=after)
    if "after" in request:
        return {"prefix": text[start:], "suffix": after[: end - len(text)]}
    return {"prefix": text[start:]}


def answer_lines(predictor: Predictor, lines: Iterable[bytes]) -> Iterator[str]:
    """One reply for each line that is not blank."""
    for number, line in enumerate(lines, 1):
        if line.strip():
            request = {}
            try:
                request = parse_request(line)
                reply = answer(predictor, request)
            except InputError as error:
                reply = {"error": f"line {number}: {error}"}
            if "id" in request:
                reply = {"id": request["id"], **reply}
            yield json.dumps(reply)
