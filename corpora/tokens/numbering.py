"""Numbering strings in order of first appearance, in a hash table that kernels can use without the GIL."""

import numpy as np

from corpora.support.arrays import Array, with_room
from corpora.support.jit import inner_kernel, prefetch, wide
from corpora.tokens.scanning import LONGEST_EXACT_KEY, Chunks

LINE_FEED = 0  # The number of every line feed.

_NEWLINE = ord("\n")
# The hash table has a row for each slot. An empty slot has the number 0, which no stored string has.
_KEY, _NUMBER = 0, 1
_AHEAD = 12  # Chunks. By the time that one is reached, its slot is in the cache.
_FIRST_SLOTS = 1 << 12
_INEXACT = np.uint64(1 << 63)  # Set in the key of a long string, so that it is never that of a short one.
_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)  # 2**64 over the golden ratio, as in Fibonacci hashing.


class Numbering:
    """The chunks of "no , no ." get the numbers 1 2 1 3. Then `count` is 4, the next to be given."""

    def __init__(self) -> None:
        self.count = LINE_FEED + 1
        self._slots = np.zeros((_FIRST_SLOTS, 2), np.uint64)
        # String i, with a line feed after it, is `_stored[_starts[i] : _starts[i + 1]]`.
        self._stored = np.empty(0, np.uint8)
        self._starts = np.zeros(2, np.int64)

    @property
    def stored_bytes(self) -> int:
        return int(self._starts[self.count])

    def lines_from(self, first: int) -> bytes:
        """The strings from this number on, each followed by a line feed."""
        return self._stored[self._starts[first] : self.stored_bytes].tobytes()

    def number(self, chunks: Chunks) -> Array:
        """The number of each chunk, as int32."""
        numbers = np.empty(len(chunks.keys), np.int32)
        # At worst, every chunk is new.
        self._stored = with_room(self._stored, self.stored_bytes + len(chunks.data) + len(numbers))
        self._starts = with_room(self._starts, self.count + len(numbers) + 1)
        done = 0
        while True:
            done, self.count = _number(
                *chunks, numbers, done, self._slots, self._stored, self._starts, self.count
            )
            if done == len(numbers):
                return numbers
            larger = np.zeros((2 * len(self._slots), 2), np.uint64)
            _rehash(self._slots, larger)
            self._slots = larger


@inner_kernel
def _home_slot(key: np.uint64, size: int) -> int:
    """Where the search for a key starts, in a table whose size is a power of two."""
    mixed = (key ^ (key >> np.uint64(29))) * _MULTIPLIER
    return int(np.int64(mixed >> np.uint64(32))) & (size - 1)


@inner_kernel
def _marked(key: np.uint64, length: int) -> np.uint64:
    return key | _INEXACT if length > LONGEST_EXACT_KEY else key


@inner_kernel
def _next_slot(slot: int, size: int) -> int:
    return (slot + 1) & (size - 1)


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
    """Whether the stored string with this number is the `length` bytes of `data` from `start`."""
    first = starts[number]
    if starts[number + 1] - first != length + 1:
        return False
    equal = 0
    while equal < length and stored[first + equal] == data[start + equal]:
        equal += 1
    return equal == length


@inner_kernel
def _number(
    data: Array,
    ends: Array,
    lengths: Array,
    keys: Array,
    numbers: Array,
    done: int,
    slots: Array,
    stored: Array,
    starts: Array,
    count: int,
) -> tuple[int, int]:
    """Fill `numbers` from `done` on, until it is full or `slots` is half so. The first four are `Chunks`.

    New strings get the numbers from `count`. Returns `done` and `count`, to go on with a larger table.
    """
    while done < len(keys) and 2 * count < len(slots):
        coming = min(done + _AHEAD, len(keys) - 1)
        prefetch(slots, slots.shape[1] * _home_slot(_marked(keys[coming], lengths[coming]), len(slots)))
        key, length = _marked(keys[done], lengths[done]), wide(lengths[done])
        start = ends[done] - length

        # Find its slot, or the empty one where it belongs.
        slot = _home_slot(key, len(slots))
        while slots[slot, _NUMBER]:
            if slots[slot, _KEY] == key:
                number = wide(slots[slot, _NUMBER])
                if length <= LONGEST_EXACT_KEY or _is_stored_as(stored, starts, number, data, start, length):
                    break
            slot = _next_slot(slot, len(slots))

        if not slots[slot, _NUMBER] and data[start] != _NEWLINE:
            slots[slot, _KEY] = key
            slots[slot, _NUMBER] = count
            for i in range(length):
                stored[starts[count] + i] = data[start + i]
            stored[starts[count] + length] = _NEWLINE
            starts[count + 1] = starts[count] + length + 1
            count += 1
        numbers[done] = slots[slot, _NUMBER]  # A line feed is never stored, and so finds LINE_FEED.
        done += 1
    return done, count
