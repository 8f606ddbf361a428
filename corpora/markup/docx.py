"""The text of a Word document."""

import io
import zipfile
import zlib
from xml.parsers import expat

from corpora.errors import NotTextError

_MAX_XML_SIZE = 500_000_000
_TEXT_OF = {"p": "\n\n", "tab": "\t", "br": " ", "cr": " ", "noBreakHyphen": "-"}


def docx_text(name: str, data: bytes) -> str:
    """The body, with a blank line after each paragraph. Tracked deletions and field codes are left out."""
    pieces: list[str] = []
    path: list[str] = []

    def start(tag: str, attributes: object) -> None:
        namespace, _, local = tag.rpartition(" ")
        path.append(local if "wordprocessingml" in namespace else "")

    def end(tag: str) -> None:
        closed = path.pop()
        if closed in _TEXT_OF and (closed == "p" or path[-1:] == ["r"]):
            pieces.append(_TEXT_OF[closed])

    def refuse(*_: object) -> None:
        raise ValueError("it declares a DTD")

    parser = expat.ParserCreate(namespace_separator=" ")
    parser.StartElementHandler, parser.EndElementHandler, parser.StartDoctypeDeclHandler = start, end, refuse
    parser.CharacterDataHandler = lambda text: pieces.append(text) if path[-1:] == ["t"] else None
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if archive.getinfo("word/document.xml").file_size > _MAX_XML_SIZE:
                raise ValueError(f"its text unpacks to over {_MAX_XML_SIZE:,} bytes")
            with archive.open("word/document.xml") as body:
                parser.ParseFile(body)
    except (
        zipfile.BadZipFile,
        zlib.error,
        expat.ExpatError,
        LookupError,
        ValueError,
        RuntimeError,
        EOFError,
    ) as error:
        raise NotTextError(f"{name}: is not a readable Word document ({error})") from None
    return "".join(pieces)
