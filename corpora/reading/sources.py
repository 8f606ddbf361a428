"""Where text comes from: files, folders, standard input and strings."""

import bz2
import gzip
import io
import lzma
import os
import re
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple, TypeAlias

from corpora.decoding import decode
from corpora.errors import InputError, describe_os_error
from corpora.markup.formats import format_of, prose_lines

StrPath: TypeAlias = str | os.PathLike[str]
Paths: TypeAlias = StrPath | Iterable[StrPath]
Texts: TypeAlias = str | Iterable[str]

BLOCK_SIZE = 1 << 20
_DECOMPRESSORS: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}


class Source(NamedTuple):
    """A file, a string, or standard input when it has neither a path nor a text."""

    name: str
    path: Path | None = None
    text: str | None = None
    required: bool = True  # Named by the user, not found in a folder: it may not be skipped.

    @property
    def size(self) -> int | None:
        if self.text is not None:
            return len(self.text)
        return self.path.stat().st_size if self.path and self.path.is_file() else None

    def read(self, encoding: str | None = None, advance: Callable[[int], object] = id) -> Iterator[str]:
        """Yield the text in pieces. `advance` is told each amount of `size` that has been used."""
        if self.text is None:
            yield from decode(self.name, self.blocks(advance), encoding)
            return
        text = self.text.replace("\r\n", "\n").replace("\r", "\n")
        yield from (text[at : at + BLOCK_SIZE] for at in range(0, len(text), BLOCK_SIZE))
        advance(len(self.text))

    @property
    def format(self) -> str:
        return format_of(self.name) if self.path else "plain"

    def prose(self, encoding: str | None, advance: Callable[[int], object]) -> Iterator[str]:
        """Like `read`, but a document with markup is read whole, and comes as a paragraph a line."""
        if self.format == "plain":
            yield from self.read(encoding, advance)
        elif self.format == "docx":
            from corpora.markup.docx import docx_text

            yield docx_text(self.name, b"".join(self.blocks(advance)))
        else:
            yield prose_lines("".join(self.read(encoding, advance)), self.format)

    def blocks(self, advance: Callable[[int], object] = id) -> Iterator[bytes]:
        """Yield the bytes, decompressed if their first few say that they are compressed."""
        try:
            with ExitStack() as stack:
                raw = stack.enter_context(self.path.open("rb", buffering=0)) if self.path else _stdin()
                metered = _Metered(raw, advance)
                stream = io.BufferedReader(metered, 1 << 16)
                for signature, decompressor in _DECOMPRESSORS.items():
                    if re.match(signature, metered.head):
                        stream = stack.enter_context(decompressor(stream))
                while block := stream.read(BLOCK_SIZE):
                    yield block
        except (EOFError, lzma.LZMAError, zlib.error, gzip.BadGzipFile) as error:
            raise InputError(f"{self.name}: the compressed data is damaged or cut short ({error})") from None
        except OSError as error:
            raise InputError(f"{self.name}: cannot read: {describe_os_error(error)}") from None


def find_sources(paths: Paths = (), texts: Texts = ()) -> list[Source]:
    """Expand folders, in sorted order and without hidden entries. The path `-` is standard input."""
    sources = []
    for path in [paths] if isinstance(paths, str | os.PathLike) else paths:
        sources += [Source("standard input")] if path == "-" else _sources_at(os.fspath(path))
    for number, text in enumerate([texts] if isinstance(texts, str) else texts, 1):
        if not isinstance(text, str):
            raise InputError(f"text {number}: expected a string, not {type(text).__name__}")
        sources.append(Source(f"text {number}", text=text, required=False))
    if not sources:
        raise InputError("no text was given")
    return sources


def _sources_at(name: str) -> list[Source]:
    path = Path(name)
    try:
        path.stat()
        if not path.is_dir():
            return [Source(name, path)]
        found = [Source(str(file), file, required=False) for file in _files_under(path)]
    except (OSError, ValueError) as error:
        culprit = str(getattr(error, "filename", None) or name)[:300]
        raise InputError(f"{culprit}: cannot read: {describe_os_error(error)}") from None
    if not found:
        raise InputError(f"{name}: the folder holds no files")
    return found


def _files_under(folder: Path) -> Iterator[Path]:
    for entry in sorted(folder.iterdir()):
        if entry.name.startswith("."):
            continue
        if entry.is_file():
            yield entry
        elif entry.is_dir() and not entry.is_symlink():  # A link could lead in a circle.
            yield from _files_under(entry)


def _stdin() -> BinaryIO:
    if sys.stdin is None:
        raise OSError("it is closed")
    # Unbuffered, or a reading thread would hold the buffer's lock when the interpreter exits.
    return getattr(sys.stdin.buffer, "raw", sys.stdin.buffer)


class _Metered(io.RawIOBase):
    """A stream that reports how much was read and shows its first bytes, even from a pipe."""

    def __init__(self, raw: BinaryIO, advance: Callable[[int], object]) -> None:
        self._raw, self._advance = raw, advance
        self.head = b""
        while len(self.head) < 10 and (more := raw.read(10 - len(self.head))):
            self.head += more
        self._unread = self.head

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._unread[: len(buffer)] or self._raw.read(len(buffer))
        self._unread = self._unread[len(data) :]
        buffer[: len(data)] = data
        self._advance(len(data))
        return len(data)
