"""A stream of bytes in blocks, decompressed if its first few say that it is compressed."""

import bz2
import gzip
import io
import lzma
import re
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain
from typing import IO, Any

from corpora.support.errors import InputError

_SIGNATURE_BYTES = 10
_READ_BYTES = 1 << 16
_LARGEST_ZSTD_WINDOW = 31  # As a power of two. Dumps that were packed with `zstd --long=31` need it.


@contextmanager
def _open_zstd(stream: IO[bytes]) -> Iterator[Any]:
    if sys.version_info >= (3, 14):
        from compression import zstd
    else:
        from backports import zstd

    options: dict[int, int] = {zstd.DecompressionParameter.window_log_max: _LARGEST_ZSTD_WINDOW}
    try:
        with zstd.ZstdFile(stream, options=options) as unpacked:
            yield unpacked
    except zstd.ZstdError as error:
        raise EOFError(error) from None


_DECOMPRESSORS: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
    rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18": _open_zstd,  # A frame, or one that is to be skipped.
}


def unpacked_blocks(
    name: str, raw: IO[bytes], size: int, advance: Callable[[int], object]
) -> Iterator[bytes]:
    """Every block but the last has `size` bytes. `advance` is told how much is taken from `raw`."""

    def read(count: int) -> bytes:
        data = raw.read(count)
        advance(len(data))
        return data

    head = b""
    while len(head) < _SIGNATURE_BYTES and (more := read(_SIGNATURE_BYTES - len(head))):
        head += more
    stream = as_stream(chain([head], iter(lambda: read(_READ_BYTES), b"")))
    try:
        with ExitStack() as stack:
            for signature, decompressor in _DECOMPRESSORS.items():
                if re.match(signature, head):
                    stream = stack.enter_context(decompressor(stream))
            while block := stream.read(size):
                yield block
    except (EOFError, lzma.LZMAError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(f"{name}: the compressed data is damaged or cut short ({error})") from None


def as_stream(blocks: Iterable[bytes]) -> IO[bytes]:
    """For a parser that wants a file to read."""
    return io.BufferedReader(_Blocks(blocks), _READ_BYTES)


class _Blocks(io.RawIOBase):
    def __init__(self, blocks: Iterable[bytes]) -> None:
        self._blocks = filter(None, blocks)
        self._unread = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        unread = self._unread or memoryview(next(self._blocks, b""))
        size = min(len(buffer), len(unread))
        buffer[:size], self._unread = unread[:size], unread[size:]
        return size
