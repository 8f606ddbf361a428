"""An open file of a corpus, as the reader of a format is given it."""

import codecs
import io
import logging
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import chain
from pathlib import Path, PurePath
from typing import IO, NamedTuple

from corpora.reading.decoding import decode
from corpora.reading.encodings import marked_encoding
from corpora.support.errors import InputError, NotTextError
from corpora.support.progress import note

log = logging.getLogger(__name__)

MAX_HELD_BYTES = 100_000_000  # Of what cannot be streamed: one record, or a zip file inside an archive.
UNKNOWN_WORD = "\ufdd0"  # In a reader's text, a word that the corpus withholds. No text has this code point.
_OPENING_BYTES = 1 << 16
_COMPRESSED = (".gz", ".bz2", ".xz", ".zst", ".zstd")
_ZIP_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")


class Choices(NamedTuple):
    """What the user has said about the files. What is left out is detected."""

    encoding: str | None = None
    corpus_format: str | None = None
    field: str | Sequence[str] | None = None
    author: str | None = None

    @property
    def fields(self) -> list[str]:
        return [self.field] if isinstance(self.field, str) else list(map(str, self.field or ()))


class Message(NamedTuple):
    text: str
    names: tuple[str, ...]  # What its author may be called: a name, an address.


class CorpusFile:
    """A file, a pipe or a member of an archive. It can be read once, in one of the ways below."""

    def __init__(
        self, name: str, blocks: Iterator[bytes], choices: Choices, noted: set[str], path: Path | None = None
    ) -> None:
        """`noted` is shared by the files of a corpus, so that a thousand alike make one note."""
        self.name = name
        self.choices = choices
        self.head = next(blocks, b"")
        self.blocks: Iterator[bytes] = chain([self.head], blocks)
        self._noted = noted
        self._path = path
        self._whole: bytes | None = None

    @property
    def suffix(self) -> str:
        """In lower case. A compressor's suffix is looked through."""
        path = PurePath(self.name.lower())
        return PurePath(path.stem).suffix if path.suffix in _COMPRESSED else path.suffix

    @cached_property
    def opening(self) -> str:
        """How the text starts, decoded well enough to tell its format. It is empty for binary data."""
        try:
            encoding = self.choices.encoding or marked_encoding(self.name, self.head) or "utf-8"
            text = codecs.decode(self.head[:_OPENING_BYTES], encoding, "replace")
        except (NotTextError, UnicodeError):
            return ""
        return text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n").lstrip("\n")

    @cached_property
    def opening_lines(self) -> list[str]:
        """Up to 200 whole lines of the opening, without the blank ones."""
        lines = self.opening.split("\n")
        if len(self.head) > _OPENING_BYTES:
            lines.pop()
        return [line for line in lines if line.strip()][:200]

    def text(self) -> Iterator[str]:
        return decode(self.name, self.blocks, self.choices.encoding)

    def line_batches(self) -> Iterator[list[str]]:
        """The lines without their ends, about a megabyte at a time."""
        unfinished: list[str] = []
        for piece in self.text():
            *lines, rest = piece.split("\n")
            if lines:
                lines[0] = "".join([*unfinished, lines[0]])
                unfinished = []
                yield lines
            unfinished.append(rest)
            if sum(map(len, unfinished)) > MAX_HELD_BYTES:
                raise self.too_large("one line of a file of records")
        if last := "".join(unfinished):
            yield [last]

    def lines(self) -> Iterator[str]:
        return chain.from_iterable(self.line_batches())

    def whole(self, what: str) -> bytes:
        """`what` says why there is a limit, if the file is past it."""
        if self._whole is None:
            held = io.BytesIO()
            for block in self.blocks:
                held.write(block)
                if held.tell() > MAX_HELD_BYTES:
                    raise self.too_large(what)
            self._whole = held.getvalue()
        return self._whole

    def seekable(self) -> Path | IO[bytes]:
        """For a format whose index is at its end: the file itself, or else a copy in memory."""
        if self._path and self._path.is_file():
            with self._path.open("rb") as raw:
                if self.head.startswith(raw.read(8)):  # It is not compressed.
                    return self._path
        return io.BytesIO(self.whole("a zip or Parquet file that is piped, compressed or inside an archive"))

    @property
    def is_zip(self) -> bool:
        return self.head.startswith(_ZIP_SIGNATURES)

    @cached_property
    def zip(self) -> zipfile.ZipFile:
        try:
            return zipfile.ZipFile(self.seekable())
        except (zipfile.BadZipFile, NotImplementedError, ValueError):
            raise NotTextError(f"{self.name}: is not a whole zip archive or office document") from None

    def zip_holds(self, member: str) -> bool:
        return self.is_zip and member in self.zip.namelist()

    def close(self) -> None:
        with suppress(KeyError):
            vars(self)["zip"].close()  # Only if it was opened.

    def note(self, remark: str) -> None:
        if remark not in self._noted:
            self._noted.add(remark)
            note(f"{self.name}: {remark}")

    def warn(self, problem: str) -> None:
        log.warning("%s: %s", self.name, problem)

    def misread(self, problem: str) -> NotTextError:
        """The error for a file that is not what it seemed to be."""
        return NotTextError(f"{self.name}: {problem}; --corpus-format plain reads it as it is")

    def too_large(self, what: str) -> InputError:
        return NotTextError(f"{self.name}: is too large: the limit for {what} is {MAX_HELD_BYTES / 1e6:g} MB")
