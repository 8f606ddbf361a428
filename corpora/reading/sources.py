"""Where text comes from: files, folders, standard input and strings."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext
from pathlib import Path
from typing import BinaryIO, NamedTuple, TypeAlias

from corpora.markup.formats import format_of
from corpora.reading.compression import unpacked_blocks
from corpora.reading.decoding import decode
from corpora.support.errors import InputError, describe_os_error
from corpora.support.system import composed

StrPath: TypeAlias = str | os.PathLike[str]
Paths: TypeAlias = StrPath | Iterable[StrPath]
Texts: TypeAlias = str | Iterable[str]

BLOCK_SIZE = 1 << 20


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

    def blocks(self, advance: Callable[[int], object] = id) -> Iterator[bytes]:
        """Yield the bytes, decompressed if their first few say that they are compressed."""
        try:
            with self.path.open("rb", buffering=0) if self.path else nullcontext(_stdin()) as raw:
                yield from unpacked_blocks(self.name, raw, BLOCK_SIZE, advance)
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
    for entry in sorted(folder.iterdir(), key=lambda path: composed(path.name)):  # Alike on every system.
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
