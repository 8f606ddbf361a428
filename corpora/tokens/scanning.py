"""Splitting UTF-8 into chunks and numbering them, so the tokenizer sees each distinct chunk once."""

from typing import NamedTuple

import numpy as np

from corpora.arrays import Array, with_room
from corpora.jit import kernel
from corpora.tokenizer import LONE_MARKS, Tokenizer

LINE_FEED = 0  # The chunk number of every line feed.
_PLAIN, _MARK, _SPACE = 0, 1, 2
_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)
_HASHED = np.uint64(1 << 63)
# The table is only a cache. Text without spaces would fill it with the whole corpus.
_MAX_STORED_BYTES = 1 << 26


class Scanned(NamedTuple):
    chunks: Array  # (n,) int32 chunk numbers
    first_new: int  # The number of the first chunk in `new`. It falls back when the table is emptied.
    new: str  # The chunks not seen before, each followed by a line feed.


class ChunkScanner:
    def __init__(self, tokenizer: Tokenizer) -> None:
        self._kinds = np.full(256, _PLAIN, np.uint8)
        self._kinds[: ord(" ") + 1] = _SPACE
        if not tokenizer.tokenized:
            self._kinds[list(LONE_MARKS.encode())] = _MARK
        self._empty()

    def _empty(self) -> None:
        self._slots = np.zeros((1 << 12, 2), np.uint64)
        self._stored = np.empty(0, np.uint8)
        self._starts = np.zeros(2, np.int64)
        self._count = 1

    def scan(self, text: str) -> Scanned:
        if self._starts[self._count] > _MAX_STORED_BYTES:
            self._empty()
        data = np.frombuffer((text + " ").encode("utf-8", "surrogatepass"), np.uint8)
        first_new = self._count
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


@kernel
def _home_slot(key: np.uint64, size: int) -> int:
    mixed = (key ^ (key >> np.uint64(29))) * _MULTIPLIER
    return int(np.int64(mixed >> np.uint64(32))) & (size - 1)


@kernel
def _rehash(slots: Array, larger: Array) -> None:
    for old in range(len(slots)):
        if slots[old, 1]:
            slot = _home_slot(slots[old, 0], len(larger))
            while larger[slot, 1]:
                slot = (slot + 1) & (len(larger) - 1)
            larger[slot, 0], larger[slot, 1] = slots[old, 0], slots[old, 1]


@kernel
def _scan(
    data: Array, at: int, kinds: Array, slots: Array, stored: Array, starts: Array, count: int,
    chunks: Array, found: int,
) -> tuple[int, int, int]:  # fmt: skip
    """Number the chunks of `data`, which ends in a space, until it ends or `slots` is half full.

    A slot is (key, chunk number). The key of a short chunk is its bytes, so most need no comparison.
    """
    while at < len(data) and 2 * count < len(slots):
        if kinds[data[at]] == _SPACE:
            if data[at] == 10:
                chunks[found] = LINE_FEED
                found += 1
            at += 1
            continue
        start, key = at, np.uint64(0)
        while True:
            kind = kinds[data[at]]
            if kind == _SPACE:
                break
            lone = kind == _MARK and data[at + 1] < 128 and not 48 <= data[at + 1] <= 57
            if lone and at > start:
                break
            key = ((key << np.uint64(8)) | (key >> np.uint64(56))) ^ np.uint64(data[at])
            at += 1
            if at - start > 7:
                key *= _MULTIPLIER
            if lone:
                break
        length = at - start
        if length > 7:
            key |= _HASHED
        slot = _home_slot(key, len(slots))
        while slots[slot, 1]:
            if slots[slot, 0] == key:
                if length <= 7:
                    break
                number = np.int64(slots[slot, 1])
                same = starts[number + 1] - starts[number] == length + 1
                for i in range(length if same else 0):
                    same &= stored[starts[number] + i] == data[start + i]
                if same:
                    break
            slot = (slot + 1) & (len(slots) - 1)
        if not slots[slot, 1]:
            slots[slot, 0], slots[slot, 1] = key, count
            for i in range(length):
                stored[starts[count] + i] = data[start + i]
            stored[starts[count] + length] = 10
            starts[count + 1] = starts[count] + length + 1
            count += 1
        chunks[found] = slots[slot, 1]
        found += 1
    return at, found, count
