"""Telegram's exports in JSON, of one chat or of a whole account."""

import re
from collections.abc import Iterator
from itertools import chain
from typing import Any

from corpora.reading.files import CorpusFile, Message
from corpora.reading.formats.data.json_document import Event, json_events
from corpora.reading.formats.data.loose_json import tidied

_OF_ONE_CHAT = (
    r'"messages"\s*:\s*\[',
    r'"type"\s*:\s*"(?:message|service)"',
    r'"(?:from|from_id|actor)"\s*:',
)
# An account's chats may come after a long list of contacts.
_OF_AN_ACCOUNT = (
    r'"about"\s*:\s*"[^"]*Telegram|"personal_information"\s*:|"chats"\s*:\s*\{\s*"(?:about|list)"'
)
_NOT_PROSE = ("code", "pre", "bot_command")


def recognises(file: CorpusFile) -> bool:
    start = tidied(file.opening).lstrip() if '"messages"' in file.opening else file.opening.lstrip()
    if not start.startswith("{") or file.choices.fields:
        return False
    return all(re.search(sign, start) for sign in _OF_ONE_CHAT) or bool(re.search(_OF_AN_ACCOUNT, start))


def read(file: CorpusFile) -> Iterator[Message]:
    for message in _messages(json_events(file)):
        if message.get("type") != "service" and (text := _text(message.get("text"))):
            # What is forwarded is not in the sender's words.
            keys = ("forwarded_from",) if "forwarded_from" in message else ("from", "from_id")
            yield Message(text, tuple(str(message[key]) for key in keys if message.get(key)))


def _messages(events: Iterator[Event]) -> Iterator[dict[str, Any]]:
    """The objects in every list that is called "messages"."""
    previous = None
    for event in events:
        if event[0] == "start_array" and previous == ("map_key", "messages"):
            while (first := next(events))[0] != "end_array":
                if isinstance(message := _value(first, events), dict):
                    yield message
        previous = event


def _value(first: Event, events: Iterator[Event]) -> Any:
    from ijson import ObjectBuilder

    builder = ObjectBuilder()
    depth = 0
    for kind, value in chain([first], events):
        builder.event(kind, value)
        depth += {"start_map": 1, "start_array": 1, "end_map": -1, "end_array": -1}.get(kind, 0)
        if not depth:
            break
    return builder.value


def _text(value: Any) -> str:
    """Text with styles or links in it is a list of strings and of objects."""
    if isinstance(value, list):
        return "".join(map(_text, value))
    if isinstance(value, dict):
        return "\n" if value.get("type") in _NOT_PROSE else _text(value.get("text"))
    return value if isinstance(value, str) else ""
