"""XML as a stream of events, for the formats that are written in it."""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple
from xml.parsers import expat

from corpora.support.errors import NotTextError

_STEP = 1 << 16  # Bytes that are parsed before their events are handed on.
_MAX_NESTING = 1000


class Event(NamedTuple):
    kind: Literal["start", "text", "end"]
    tag: str  # Without its prefix. For text, that of the element around it.
    text: str = ""
    attributes: dict[str, str] | None = None

    def attribute(self, name: str) -> str:
        return (self.attributes or {}).get(name, "")


def xml_events(name: str, blocks: Iterable[bytes]) -> Iterator[Event]:
    events: list[Event] = []
    open_tags: list[str] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        if len(open_tags) == _MAX_NESTING:
            raise ValueError(f"its elements nest more than {_MAX_NESTING:,} deep")
        open_tags.append(tag.rpartition(":")[2])
        events.append(Event("start", open_tags[-1], attributes=attributes))

    def refuse_entities(*_: object) -> None:
        raise ValueError("it declares entities, which could expand without limit")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: events.append(Event("end", open_tags.pop()))
    parser.CharacterDataHandler = lambda text: events.append(Event("text", open_tags[-1], text))
    parser.EntityDeclHandler = refuse_entities

    def parsed(data: bytes) -> list[Event]:
        events.clear()
        try:
            parser.Parse(data, not data)
        except (expat.ExpatError, LookupError, ValueError) as error:
            raise NotTextError(f"{name}: its XML is damaged or cut short ({error})") from None
        return events

    for block in blocks:
        for at in range(0, len(block), _STEP):
            yield from parsed(block[at : at + _STEP])
    yield from parsed(b"")
