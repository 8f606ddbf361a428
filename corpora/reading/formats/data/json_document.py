"""JSON: one value of any size, with its records anywhere inside it."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from corpora.reading.compression import as_stream
from corpora.reading.files import CorpusFile, Message
from corpora.reading.formats.data.fields import Batch, read_records
from corpora.reading.formats.data.loose_json import tidied
from corpora.reading.formats.data.records import AUTHOR_KEYS

Event = tuple[str, Any]  # As ijson names them: ("map_key", "text"), ("string", "Hello"), ("end_map", None).

_STRING = r'"(?:[^"\\\n]|\\.)*+"'
_START = re.compile(
    rf"\s*+(?:\[\s*+)*+\{{\s*+{_STRING}\s*+:"  # An object, perhaps in a list; or else a list of strings.
    rf"|\s*+(?:\[\s*+)++(?:[\d.]++,\s*+)*+{_STRING}\s*+(?:,\s*+[\"\d]|\]\s*+(?:,\s*+\[|[\s\]]*+$))"
)
_BATCH_SIZE = 1 << 20
_LARGEST_BATCH = 4 * _BATCH_SIZE  # Past this, it is cut even inside a record.
_EVENT_SIZE = 20  # What a value counts for in a batch, besides its characters.
_MAX_NESTING = 200
_TYPED_BYTES = 1_000_000  # A shorter file may have been edited by hand, and is tidied first.


def recognises(file: CorpusFile) -> bool:
    return file.suffix in (".json", ".jsonl", ".ndjson") or bool(_START.match(file.opening))


def read(file: CorpusFile) -> Iterator[str | Message]:
    return read_records(file, _batches(json_events(file)), "JSON")


def json_events(file: CorpusFile) -> Iterator[Event]:
    import ijson

    is_short = len(file.head) < _TYPED_BYTES
    pieces = [tidied("".join(file.text()))] if is_short else file.text()
    stream = as_stream(piece.encode(errors="replace") for piece in pieces)
    depth = 0
    try:
        for event in ijson.basic_parse(stream, multiple_values=True):
            if event[0] in ("start_map", "start_array"):
                depth += 1
                if depth > _MAX_NESTING:
                    raise file.misread(f"its JSON nests more than {_MAX_NESTING} deep")
            elif event[0] in ("end_map", "end_array"):
                depth -= 1
            yield event
    except (ijson.JSONError, UnicodeError, ArithmeticError) as error:
        cause, *place = (" ".join(line.split()) for line in str(error).strip().split("\n"))
        near = f" near {place[0]!r}" if place and place[0] and "right here" not in place[0] else ""
        raise file.misread(f"is not valid JSON ({cause.rstrip('.')}{near})") from None


def _batches(events: Iterable[Event]) -> Iterator[Batch]:
    """The document in parts, each of which has the shape of the whole.

    {"posts": [a, b, c]} may come as {"posts": [a, b]} and then {"posts": [c]}, so paths stay the same.
    """
    tree = _Tree()
    size = 0
    for kind, value in events:
        tree.add(kind, value)
        size += _EVENT_SIZE + (len(value) if kind == "string" else 0)
        if size > _BATCH_SIZE and (size > _LARGEST_BATCH or tree.is_between_records()):
            yield tree.harvest()
            size = 0
    yield tree.harvest()


class _Tree:
    """The values that have been read since the last harvest."""

    def __init__(self) -> None:
        self._open: list[Any] = [[]]  # A list of the document's values, and the containers open inside it.
        self._keys: list[str] = [""]  # For each, the key that is being filled, if it is a map.

    def add(self, kind: str, value: Any) -> None:
        if kind == "map_key":
            self._keys[-1] = value
        elif kind in ("start_map", "start_array"):
            self._enter({} if kind == "start_map" else [], key="")
        elif kind in ("end_map", "end_array"):
            self._open.pop()
            self._keys.pop()
        else:
            self._put(value)

    def is_between_records(self) -> bool:
        """Whether the only open list of the document is the innermost container."""
        *outer, innermost = self._open
        return isinstance(innermost, list) and not any(isinstance(each, list) for each in outer[1:])

    def harvest(self) -> Batch:
        """Take all the values, and keep only the open containers and the authors that they name."""
        (values, *containers), (_, *keys) = self._open, self._keys
        self._open, self._keys = [[]], [""]
        for container, key in zip(containers, keys, strict=True):
            if isinstance(container, list):
                self._enter([], key)
            else:
                self._enter({name: container[name] for name in AUTHOR_KEYS if name in container}, key)
        return [record for value in values for record in (value if isinstance(value, list) else [value])]

    def _put(self, value: Any) -> None:
        if isinstance(self._open[-1], list):
            self._open[-1].append(value)
        else:
            self._open[-1][self._keys[-1]] = value

    def _enter(self, container: Any, key: str) -> None:
        self._put(container)
        self._open.append(container)
        self._keys.append(key)
