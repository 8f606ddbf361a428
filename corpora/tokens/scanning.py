"""Splitting UTF-8 into chunks and numbering them, so the tokenizer sees each distinct chunk once.

A chunk is a run of bytes that no token can reach out of: text is cut at white space, and around the marks
that are surely tokens of their own. "no, no. it's 3.5" has the chunks `no` `,` `no` `.` `it's` `3.5`, which
get the numbers 1 2 1 3 4 5. The tokenizer's pattern is slow, and this spares it nearly all of a corpus.
"""

from typing import NamedTuple

import numpy as np

from corpora.support.arrays import Array, with_room
from corpora.support.jit import inner_kernel, wide
from corpora.tokens.tokenizer import LONE_MARKS, Tokenizer

LINE_FEED = 0  # The chunk number of every line feed.

_PLAIN, _MARK, _SPACE = range(3)  # The kinds of byte.
_NEWLINE, _ZERO, _NINE = b"\n09"
_FIRST_NON_ASCII = 128

# The hash table has a row for each slot. An empty slot has the number 0, which no stored chunk has.
_KEY, _NUMBER = 0, 1
_FIRST_SLOTS = 1 << 12
# The key of a chunk of up to 7 bytes is those bytes. That of a longer one is a hash, with the top bit set.
_SHORT = 7
_HASHED = np.uint64(1 << 63)
_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)  # 2**64 over the golden ratio, as in Fibonacci hashing.
# The table is only a cache. Text without spaces would fill it with the whole corpus.
_MAX_STORED_BYTES = 1 << 26


class Scanned(NamedTuple):
    chunks: Array  # (n,) int32 chunk numbers
    first_new: int  # The number of the first chunk in `new`. It falls back when the table is emptied.
    new: str  # The chunks not seen before, each followed by a line feed.


class ChunkScanner:
    def __init__(self, tokenizer: Tokenizer) -> None:
        self._kinds = np.full(256, _PLAIN, np.uint8)  # By byte.
        self._kinds[: ord(" ") + 1] = _SPACE
        if not tokenizer.tokenized:
            self._kinds[list(LONE_MARKS.encode())] = _MARK
        self._empty()

    def _empty(self) -> None:
        self._slots = np.zeros((_FIRST_SLOTS, 2), np.uint64)
        # Chunk i, with a line feed after it, is `_stored[_starts[i] : _starts[i + 1]]`.
        self._stored = np.empty(0, np.uint8)
        self._starts = np.zeros(2, np.int64)
        self._count = LINE_FEED + 1

    def scan(self, text: str) -> Scanned:
        if self._starts[self._count] > _MAX_STORED_BYTES:
            self._empty()
        data = np.frombuffer((text + " ").encode("utf-8", "surrogatepass"), np.uint8)
        first_new = self._count
        # At worst, every byte is a new chunk.
        self._stored = with_room(self._stored, int(self._starts[first_new]) + 2 * len(data))
        self._starts = with_room(self._starts, first_new + len(data) + 1)
        chunks = np.empty(len(data), np.int32)
        at = found = 0
        while True:
            at, found, self._count = _scan(
                data, at, self._kinds, self._slots, self._stored, self._starts, self._count, chunks, found
            )
            if at == len(data):
                break
            larger = np.zeros((2 * len(self._slots), 2), np.uint64)
            _rehash(self._slots, larger)
            self._slots = larger
        new = self._stored[self._starts[first_new] : self._starts[self._count]]
        return Scanned(chunks[:found], first_new, new.tobytes().decode("utf-8", "surrogatepass"))


@inner_kernel
def _with_byte(key: np.uint64, byte: np.uint8) -> np.uint64:
    """The key, rotated to make room at the bottom for one more byte."""
    rotated = (key << np.uint64(8)) | (key >> np.uint64(56))
    return rotated ^ np.uint64(byte)


@inner_kernel
def _home_slot(key: np.uint64, size: int) -> int:
    """Where the search for a key starts, in a table whose size is a power of two."""
    mixed = (key ^ (key >> np.uint64(29))) * _MULTIPLIER
    return int(np.int64(mixed >> np.uint64(32))) & (size - 1)


@inner_kernel
def _next_slot(slot: int, size: int) -> int:
    return (slot + 1) & (size - 1)


@inner_kernel
def _frees_mark(following: int) -> bool:
    """Whether one of the LONE_MARKS before this byte is surely a token. In "3.5" it is not."""
    return following < _FIRST_NON_ASCII and not _ZERO <= following <= _NINE


@inner_kernel
def _rehash(slots: Array, larger: Array) -> None:
    for old in range(len(slots)):
        if slots[old, _NUMBER]:
            slot = _home_slot(slots[old, _KEY], len(larger))
            while larger[slot, _NUMBER]:
                slot = _next_slot(slot, len(larger))
            larger[slot, _KEY] = slots[old, _KEY]
            larger[slot, _NUMBER] = slots[old, _NUMBER]


@inner_kernel
def _is_stored_as(stored: Array, starts: Array, number: int, data: Array, start: int, length: int) -> bool:
    """Whether the stored chunk with this number is the `length` bytes of `data` from `start`."""
    first = starts[number]
    if starts[number + 1] - first != length + 1:
        return False
    equal = 0
    while equal < length and stored[first + equal] == data[start + equal]:
        equal += 1
    return equal == length


@inner_kernel
def _scan(
    data: Array,
    at: int,
    kinds: Array,
    slots: Array,
    stored: Array,
    starts: Array,
    count: int,
    chunks: Array,
    found: int,
) -> tuple[int, int, int]:
    """Number the chunks of `data`, which ends in a space, until it ends or `slots` is half full.

    It reads from `at`, writes numbers to `chunks` from `found`, and gives new chunks the numbers from
    `count`. It returns how far each of the three got, so that it can go on with a larger table.
    """
    while at < len(data) and 2 * count < len(slots):
        if kinds[data[at]] == _SPACE:
            if data[at] == _NEWLINE:
                chunks[found] = LINE_FEED
                found += 1
            at += 1
            continue

        # Read one chunk, and make its key.
        start, key = at, np.uint64(0)
        while True:
            kind = kinds[data[at]]
            if kind == _SPACE:
                break
            is_lone_mark = kind == _MARK and _frees_mark(data[at + 1])
            if is_lone_mark and at > start:
                break
            key = _with_byte(key, data[at])
            at += 1
            if at - start > _SHORT:
                key *= _MULTIPLIER
            if is_lone_mark:
                break
        length = at - start
        if length > _SHORT:
            key |= _HASHED

        # Find its slot, or the empty one where it belongs.
        slot = _home_slot(key, len(slots))
        while slots[slot, _NUMBER]:
            if slots[slot, _KEY] == key:
                number = wide(slots[slot, _NUMBER])
                if length <= _SHORT or _is_stored_as(stored, starts, number, data, start, length):
                    break
            slot = _next_slot(slot, len(slots))

        if not slots[slot, _NUMBER]:
            slots[slot, _KEY] = key
            slots[slot, _NUMBER] = count
            for i in range(length):
                stored[starts[count] + i] = data[start + i]
            stored[starts[count] + length] = _NEWLINE
            starts[count + 1] = starts[count] + length + 1
            count += 1
        chunks[found] = slots[slot, _NUMBER]
        found += 1
    return at, found, count
