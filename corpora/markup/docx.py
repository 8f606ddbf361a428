"""The text of a Word document."""

import io
import posixpath
import zipfile
import zlib
from collections.abc import Callable
from xml.parsers import expat

from corpora.markup.masks import PLACEHOLDER
from corpora.support.errors import NotTextError

MAX_UNPACKED_SIZE = 100_000_000  # Bytes of XML, in all the parts that are read.
_MAX_NESTING = 1000
_USUAL_BODY = "word/document.xml"
_NOTES = ("footnotes", "endnotes")
_TEXT_IN_RUN = {"tab": "\t", "ptab": "\t", "br": " ", "cr": " ", "noBreakHyphen": "-"}
# Deleted text, the place that moved text came from, a second copy for older programs, and reading aids.
_LEFT_OUT = {"del", "moveFrom", "Fallback", "rt", "pPrChange", "rPrChange"}
_ONE_WORD = {"oMath", "object", "sym"}
_NAMESPACES = ("wordprocessingml", "markup-compatibility", "/math")
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    expat.ExpatError,
    LookupError,
    ValueError,
    RuntimeError,
    EOFError,
    OSError,
)


def docx_text(name: str, data: bytes) -> str:
    """The body and then the notes, as they are with all changes accepted; a blank line ends a paragraph.

    A text box follows the paragraph that holds it. An equation is one PLACEHOLDER.
    """
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            package = _Package(archive)
            body = package.related("").get("officeDocument", _USUAL_BODY)
            related = package.related(body)
            reader = _Reader()
            for part in [body, *(related[kind] for kind in _NOTES if kind in related)]:
                package.parse(part, reader.start, reader.end, reader.characters)
    except _TooLargeError:
        limit = f"{MAX_UNPACKED_SIZE / 1e6:g} MB"
        raise NotTextError(f"{name}: is too large: the limit for one document is {limit}, unpacked") from None
    except _DAMAGE as error:
        raise NotTextError(f"{name}: is not a readable Word document ({error})") from None
    return reader.text()


class _TooLargeError(Exception):
    pass


class _Package:
    """The archive's XML parts, up to a limit on their size."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._parts = {each.filename.lower(): each for each in archive.infolist()}
        self._unpacked = 0

    def related(self, part: str) -> dict[str, str]:
        """The parts that `part` refers to, by the last word of their type. "" stands for the package."""
        folder, file = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{file}.rels")
        found: dict[str, str] = {}

        def note(tag: str, attributes: dict[str, str]) -> None:
            target = posixpath.normpath(posixpath.join("/", folder, attributes.get("Target", ""))).lstrip("/")
            if target.lower() in self._parts:
                found.setdefault(attributes.get("Type", "").rpartition("/")[2], target)

        if listing.lower() in self._parts:
            self.parse(listing, note)
        return found

    def parse(
        self,
        part: str,
        start: Callable[[str, dict[str, str]], None],
        end: Callable[[str], None] | None = None,
        characters: Callable[[str], None] | None = None,
    ) -> None:
        if part.lower() not in self._parts:
            raise ValueError("it has no body")
        entry = self._parts[part.lower()]
        self._unpacked += entry.file_size  # zipfile reads no further than an entry says that it is long.
        if self._unpacked > MAX_UNPACKED_SIZE:
            raise _TooLargeError
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("it is not compressed as Word compresses")
        parser = expat.ParserCreate(namespace_separator=" ")
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = characters, _refuse_dtd
        with self._archive.open(entry) as stream:
            while block := stream.read(1 << 24):
                parser.Parse(block)
        parser.Parse(b"", True)


def _refuse_dtd(*_: object) -> None:
    raise ValueError("it declares a DTD")


class _Flow:
    """The paragraphs of the body, or of one text box."""

    def __init__(self) -> None:
        self.pieces: list[str] = []
        self.boxes: list[str] = []  # The text of the boxes in the open paragraph.
        self.mark_is_deleted = False  # Then the open paragraph runs on into the next.

    def end_paragraph(self) -> None:
        if not self.mark_is_deleted:
            self.pieces += ["\n\n", *self.boxes]
            self.boxes = []
        self.mark_is_deleted = False

    def text(self) -> str:
        return "".join(self.pieces + (["\n\n", *self.boxes] if self.boxes else []))


class _Reader:
    def __init__(self) -> None:
        self._path: list[str] = []
        self._flows = [_Flow()]
        self._skipped_from: int | None = None  # The depth of the element that is being left out.

    def text(self) -> str:
        return self._flows[0].text()

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        namespace, _, name = tag.rpartition(" ")
        if not any(known in namespace for known in _NAMESPACES):
            name = ""
        if len(self._path) > _MAX_NESTING:
            raise ValueError(f"its elements nest more than {_MAX_NESTING:,} deep")
        if self._skipped_from is None:
            self._open(name)
        self._path.append(name)

    def _open(self, name: str) -> None:
        flow = self._flows[-1]
        if name in ("del", "moveFrom") and self._path[-2:] == ["pPr", "rPr"]:
            flow.mark_is_deleted = True
        elif name in _LEFT_OUT:
            self._skipped_from = len(self._path)
        elif name in _ONE_WORD:
            flow.pieces.append(PLACEHOLDER)
            self._skipped_from = len(self._path)
        elif name == "txbxContent":
            self._flows.append(_Flow())
        elif name in _TEXT_IN_RUN and self._path[-1:] == ["r"]:
            flow.pieces.append(_TEXT_IN_RUN[name])

    def end(self, tag: str) -> None:
        name = self._path.pop()
        if self._skipped_from is not None:
            if self._skipped_from == len(self._path):
                self._skipped_from = None
        elif name == "p":
            self._flows[-1].end_paragraph()
        elif name == "txbxContent":
            box = self._flows.pop()
            self._flows[-1].boxes.append(box.text())

    def characters(self, text: str) -> None:
        if self._skipped_from is None and self._path[-1:] == ["t"]:
            self._flows[-1].pieces.append(text.replace("\n", " "))
