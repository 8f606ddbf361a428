"""The container that every model is saved in. docs/formats.md describes it."""

import mmap
import os
import struct
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import msgpack
import numpy as np
import xxhash

from corpora.reading.sources import StrPath
from corpora.support.arrays import Array, all_within
from corpora.support.atomic import atomic_write
from corpora.support.errors import InputError, describe_os_error
from corpora.support.packed import Packed
from corpora.support.parallel import slices
from corpora.support.system import contents_of
from corpora.tokens.vocabulary import Vocabulary

MAGIC = b"\x89IGTREE\n"
FORMAT_VERSION = 2  # The newest. A file has the oldest version that can hold its arrays.
KINDS = {
    "plain": "a plain word model",
    "ranked": "a ranked word model (trained with --ranked)",
    "confusables": "a confusables model",
    "network": "a network",
    "scorers": "a file of keypad scorers",
    "work": "a part of an unfinished training",
    "table": "a table classifier",
}

_PREFIX = struct.Struct("<8sIIQ")  # magic, version, header size, file size
_CHECKSUM_SIZE = 8
_ALIGNMENT = 64
_WRITTEN_AT_ONCE = 1 << 26  # So that Ctrl-C is not kept waiting.
_CHECKED_AT_ONCE = 1 << 18  # Items.
_HASHED_AT_ONCE = 1 << 23
_PACKED_SINCE = 2  # The format version.
_PACKED_PARTS = [f":{field}" for field in Packed._fields]  # They end the names of its three arrays.
_DTYPES = {"|u1", "<u2", "<i4", "<i8", "<f4", "<f8"}


class Streamed:
    """Stands in for an array that is too large to hold, when a model is written."""

    def __init__(self, dtype: np.dtype[Any], length: int, chunks: Callable[[], Iterable[Array]]) -> None:
        self.dtype = dtype
        self.nbytes = dtype.itemsize * length
        self.chunks = chunks  # Each call goes through the array from its start.
        self._length = length

    def __len__(self) -> int:
        return self._length

    def whole(self) -> Array:
        chunks = [chunk.astype(self.dtype) for chunk in self.chunks()]
        return np.concatenate(chunks) if chunks else np.empty(0, self.dtype)


class ModelFile(NamedTuple):
    name: str
    kind: str
    version: int
    size: int
    settings: dict[str, Any]
    arrays: dict[str, Array]
    verify: bool  # Whether the code that reads the arrays should check them.
    checksum: bytes = b""
    release: Callable[[], None] = lambda: None  # In a frugal file, frees the memory of what has been read.

    def group(self, prefix: str) -> dict[str, Array]:
        """The arrays that `grouped` put under this prefix, by their own names."""
        start = prefix + "."
        return {key.removeprefix(start): array for key, array in self.arrays.items() if key.startswith(start)}

    def group_with_packed(self, prefix: str, *names: str) -> dict[str, Any]:
        """The `group`, in which the arrays with these names may be packed."""
        arrays: dict[str, Any] = self.group(prefix)
        for name in (name for name in names if name not in arrays):
            packed = arrays[name] = Packed(*(arrays.pop(name + part) for part in _PACKED_PARTS))
            is_sound = packed.has_sound_sizes() and (
                not self.verify
                or (
                    all(map(packed.are_sound_bases, self.pieces(packed.base)))
                    and self.all_within(packed.whole, 0, 2**63)
                )
            )
            self.require(is_sound, "its packed numbers are inconsistent")
        return arrays

    def pieces(self, array: Array) -> Iterator[Array]:
        """An array in pieces to check, each of which ends with the first item of the next."""
        for part in slices(len(array), _CHECKED_AT_ONCE):
            yield array[part.start : part.stop + 1]
            self.release()

    def all_within(self, array: Array, lowest: int, end: int) -> bool:
        return all(all_within(piece, lowest, end) for piece in self.pieces(array))

    def are_bounds(self, array: Array, start: int, end: int) -> bool:
        """Whether it runs from `start` to `end` and never falls."""
        has_ends = len(array) > 0 and array[0] == start and array[-1] == end
        return has_ends and all((piece[1:] >= piece[:-1]).all() for piece in self.pieces(array))

    def vocabulary(self, prefix: str) -> Vocabulary:
        vocabulary = Vocabulary(**self.group(prefix))
        self.require(not self.verify or vocabulary.is_sound(), "its vocabulary is inconsistent")
        return vocabulary

    def require(self, condition: object, problem: str) -> None:
        if not condition:
            raise _damaged(self.name, problem)


def grouped(prefix: str, arrays: dict[str, Array]) -> dict[str, Array]:
    """The arrays under their names in a file. A packed one is three there."""
    flat = {}
    for key, array in arrays.items():
        if isinstance(array, Packed):
            flat |= {
                f"{prefix}.{key}{ending}": part for ending, part in zip(_PACKED_PARTS, array, strict=True)
            }
        else:
            flat[f"{prefix}.{key}"] = array
    return flat


def write_model(
    path: StrPath, kind: str, settings: dict[str, Any], arrays: dict[str, Array], *, sync: bool = True
) -> None:
    """Write atomically. An array must be one-dimensional, and may be `Streamed`."""
    header, size = _layout(kind, settings, arrays)
    version = _PACKED_SINCE if any(key.endswith(_PACKED_PARTS[0]) for key in arrays) else 1
    checksum = xxhash.xxh3_64()
    with atomic_write(path, sync=sync) as stream:

        def write(data: bytes | memoryview) -> None:
            for part in slices(len(data), _WRITTEN_AT_ONCE):
                stream.write(data[part])
                checksum.update(data[part])

        opening = _PREFIX.pack(MAGIC, version, len(header), size) + header
        write(opening + bytes(_padding(len(opening))))
        for array in arrays.values():
            little_endian = array.dtype.newbyteorder("<")
            chunks = array.chunks() if isinstance(array, Streamed) else [array]
            for chunk in chunks:
                write(np.ascontiguousarray(chunk, little_endian).view(np.uint8).data)
            write(bytes(_padding(array.nbytes)))
        stream.write(checksum.digest())


def is_model(path: StrPath) -> bool:
    if not Path(path).is_file():
        return False
    with Path(path).open("rb") as stream:
        return stream.read(len(MAGIC)) == MAGIC


def file_size(kind: str, settings: dict[str, Any], arrays: dict[str, Array]) -> int:
    _, size = _layout(kind, settings, arrays)
    return size


def _layout(kind: str, settings: dict[str, Any], arrays: dict[str, Array]) -> tuple[bytes, int]:
    """The header, and the size of the whole file."""
    table = [[key, array.dtype.newbyteorder("<").str, len(array)] for key, array in arrays.items()]
    header = msgpack.packb({"kind": kind, "settings": settings, "arrays": table})
    sizes = [_PREFIX.size + len(header), *(array.nbytes for array in arrays.values())]
    return header, sum(map(_aligned, sizes)) + _CHECKSUM_SIZE


@contextmanager
def open_model(path: StrPath, *kinds: str, verify: bool = True, frugal: bool = False) -> Iterator[ModelFile]:
    """Map a file of one of `kinds`. Inside the block, a missing or mistyped field reads as damage.

    A `frugal` file does not stay in memory as it is checked, which makes later reading slower.
    """
    name = os.fspath(path)
    data, version, header_size = _map(name, replaceable=kinds != ("work",))  # Work files are ours alone.

    def release() -> None:
        if frugal and isinstance(data, mmap.mmap) and hasattr(mmap, "MADV_DONTNEED"):
            data.madvise(mmap.MADV_DONTNEED)

    checksum = data[-_CHECKSUM_SIZE:]
    if verify and _checksum_of(data, release) != checksum:
        raise _damaged(name, "its checksum does not match its contents")
    try:
        header = msgpack.unpackb(data[_PREFIX.size : _PREFIX.size + header_size])
        if header["kind"] not in kinds:
            found = KINDS.get(header["kind"], "a kind of model that this igtree does not know")
            needed = " or ".join(KINDS[kind] for kind in kinds)
            raise InputError(f"{name}: is {found}, but {needed} is needed")
        arrays = {}
        offset = _aligned(_PREFIX.size + header_size)
        for key, dtype, length in header["arrays"]:
            if dtype not in _DTYPES or length < 0:
                raise ValueError(f"array {key}")
            arrays[key] = np.frombuffer(data, dtype, length, offset)
            offset += _aligned(arrays[key].nbytes)
        yield ModelFile(
            name, header["kind"], version, len(data), header["settings"], arrays, verify, checksum, release
        )
    except InputError:
        raise
    except (ValueError, TypeError, LookupError, AttributeError, OverflowError) as error:
        raise _damaged(name, f"its header does not describe a model ({error})") from None


def _checksum_of(data: mmap.mmap | bytes, release: Callable[[], None]) -> bytes:
    checksum = xxhash.xxh3_64()
    for part in slices(len(data) - _CHECKSUM_SIZE, _HASHED_AT_ONCE):
        checksum.update(memoryview(data)[part])
        release()
    return checksum.digest()


def _map(name: str, *, replaceable: bool) -> tuple[mmap.mmap | bytes, int, int]:
    """The file's bytes, its format version and the size of its header, if its prefix is sound."""
    try:
        if Path(name).is_fifo():
            raise InputError(f"{name}: is a pipe; a model must be a regular file")
        with Path(name).open("rb") as stream:
            prefix = stream.read(_PREFIX.size)
            if not prefix:
                raise InputError(f"{name}: is empty, not an igtree model")
            if not MAGIC.startswith(prefix[: len(MAGIC)]):
                raise InputError(f"{name}: is not an igtree model (it lacks the model signature)")
            if len(prefix) < _PREFIX.size:
                raise _damaged(name, f"it is cut short at {len(prefix)} bytes")
            data = contents_of(stream, replaceable=replaceable)
    except OSError as error:
        raise InputError(f"{name}: cannot read: {describe_os_error(error)}") from None
    _, version, header_size, size = _PREFIX.unpack(prefix)
    if version > FORMAT_VERSION:
        raise InputError(
            f"{name}: has format version {version}, newer than version {FORMAT_VERSION} that this "
            "igtree reads; upgrade igtree"
        )
    if len(data) != size:
        fault = "cut short" if len(data) < size else "too long"
        raise _damaged(name, f"it is {fault}: {len(data):,} bytes where its header says {size:,}")
    return data, version, header_size


def _padding(size: int) -> int:
    """The bytes from `size` up to the next multiple of the alignment."""
    return -size % _ALIGNMENT


def _aligned(size: int) -> int:
    return size + _padding(size)


def _damaged(name: str, problem: str) -> InputError:
    return InputError(f"{name}: the model is damaged: {problem}; restore it or train it again")
