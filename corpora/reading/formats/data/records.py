"""Records, nested in any way, and the strings at a path in them.

A path lists keys from the outside in, and passes through lists: `messages.content` is the content of each
message. It also passes through a map whose keys are ids, which is a list in all but name.
"""

import re
from collections.abc import Iterator
from typing import Any

Path = tuple[str, ...]
Author = tuple[str, ...]

AUTHOR_KEYS = (
    *("author", "from", "sender", "sender_name", "speaker", "role"),
    *("user", "username", "user_name", "screen_name"),
)
_NAME_KEYS = ("name", "nickname", "username", "screen_name", "role", "email")  # When an author is a record.
_PART_HOLDERS = ("content", "text")  # These may hold {"type": "text", "text": ...} in place of a string.
_WORD_LISTS = ("tokens", "words")
_ID = re.compile(r"\d+|[0-9a-f]{8}-[0-9a-f-]{27}|[0-9a-f]{16,}|[A-Za-z]{1,8}[-_]\d{3,}")
_RECORD_ID = re.compile(rf"{_ID.pattern}|[\w-]*\d")  # "doc1" names a record, but "sentence1" a field.
_MAX_DEPTH = 50


class Row(dict[str, Any]):
    """A record whose keys are the names of columns, even if those are numbers."""


def strings_in(value: Any, path: Path = (), author: Author = ()) -> Iterator[tuple[Path, str, Author]]:
    """Every string, with its path and the author that the nearest record around it names."""
    key = path[-1] if path else ""
    if isinstance(value, str):
        yield path, value, author
    elif len(path) > _MAX_DEPTH:
        return
    elif isinstance(value, list):
        if key in _WORD_LISTS and all(isinstance(item, str) for item in value):
            yield path, " ".join(value), author
            return
        for item in value:
            yield from strings_in(_as_row(item), path, author)
    elif isinstance(value, dict):
        author = _author_of(value) or author
        if key in _PART_HOLDERS and isinstance(value.get("text"), str):
            yield path, value["text"], author
            return
        for name, item in value.items():
            ids = _RECORD_ID if isinstance(item, dict) else _ID
            is_id = not isinstance(value, Row) and ids.fullmatch(name)
            yield from strings_in(item, path if is_id else (*path, name), author)


def _as_row(item: Any) -> Any:
    """A list of simple values inside a list is the row of a table."""
    if isinstance(item, list) and not any(isinstance(cell, list | dict) for cell in item):
        return Row((str(number), cell) for number, cell in enumerate(item, 1))
    return item


def _author_of(record: dict[str, Any]) -> Author:
    names: list[object] = []
    for key, value in record.items():
        if key.lower() in AUTHOR_KEYS:
            names += map(value.get, _NAME_KEYS) if isinstance(value, dict) else [value]
    return tuple(str(name) for name in names if isinstance(name, str | int))
