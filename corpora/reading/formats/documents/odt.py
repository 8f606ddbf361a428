"""OpenDocument text, as LibreOffice saves it: zipped, or as one flat XML file."""

from collections.abc import Iterator

from corpora.reading.archives import package_parts, zip_blocks
from corpora.reading.files import CorpusFile
from corpora.reading.formats.xml_events import Event, xml_events

_MEDIA_TYPE = "application/vnd.oasis.opendocument.text"
_PARAGRAPHS = ("p", "h")
_SPACES = ("s", "tab", "line-break")
# Comments, deleted text, the number of a note, descriptions of pictures, page headers, and generated lists.
_LEFT_OUT = {
    *(
        "annotation",
        "tracked-changes",
        "note-citation",
        "ruby-text",
        "title",
        "desc",
        "binary-data",
        "object",
    ),
    *("master-styles", "table-of-content", "alphabetical-index", "illustration-index", "bibliography"),
}


def recognises(file: CorpusFile) -> bool:
    if file.zip_holds("mimetype"):
        return next(zip_blocks(file, "mimetype"), b"").startswith(_MEDIA_TYPE.encode())
    if file.is_zip:
        return file.suffix == ".odt"
    return file.opening.startswith("<") and f'office:mimetype="{_MEDIA_TYPE}"' in file.opening


def read(file: CorpusFile) -> Iterator[str]:
    """A note or a text box follows the paragraph that holds it."""
    blocks = next(package_parts(file, ["content.xml"])) if file.is_zip else file.blocks
    paragraphs: list[list[str]] = []  # The outermost that is open, and those inside it.
    still_open: list[list[str]] = []
    for event in _kept(xml_events(file.name, blocks)):
        if event.kind == "text" and still_open:
            still_open[-1].append(event.text.replace("\n", " "))
        elif event.kind == "start" and event.tag in _SPACES and still_open:
            still_open[-1].append(" ")
        elif event.kind == "start" and event.tag in _PARAGRAPHS:
            paragraphs.append([])
            still_open.append(paragraphs[-1])
        elif event.kind == "end" and event.tag in _PARAGRAPHS:
            still_open.pop()
            if not still_open:
                yield from ("".join(pieces) + "\n" for pieces in paragraphs)
                paragraphs.clear()


def _kept(events: Iterator[Event]) -> Iterator[Event]:
    depth = 0  # Inside an element that is left out.
    for event in events:
        if event.kind == "start" and (depth or event.tag in _LEFT_OUT):
            depth += 1
        elif not depth:
            yield event
        elif event.kind == "end":
            depth -= 1
