"""Cutting UTF-8 into chunks, so that the tokenizer need see each distinct chunk only once.

A chunk is a run of bytes that no token can reach out of: text is cut at white space, and around the marks
that are surely tokens of their own. "no, no. it's 3.5" has the chunks `no` `,` `no` `.` `it's` `3.5`.
A line feed is a chunk too. The tokenizer's pattern is slow, and this spares it nearly all of a corpus.
"""

from typing import NamedTuple

import numpy as np

from corpora.support.arrays import Array, with_room
from corpora.support.jit import inner_kernel

# A chunk's key is its bytes, read as the digits of a number in this base. That of a long chunk overflows,
# and is only a hash.
_KEY_BASE = np.uint64(257)
LONGEST_EXACT_KEY = 7  # Bytes.

# The role of a byte: it parts chunks, is a chunk by itself, or joins with the like bytes beside it.
_SPACE, _ALONE, _JOINS = range(3)
_FIRST_NON_ASCII = 128
_PAST_THE_END = b"  "  # The scan looks two bytes ahead.

# By the roles of a byte and of the next. Looking these up spares the scan a branch that it cannot foresee.
_CHUNKS_ENDED = np.array([[0, 0, 0], [1, 1, 1], [1, 1, 0]], np.uint64)
_BITS_CARRIED_ON = np.array([[0, 0, 0], [0, 0, 0], [0, 0, 2**64 - 1]], np.uint64)


class Chunks(NamedTuple):
    """Chunk i is the `lengths[i]` bytes of `data` that come before `ends[i]`."""

    data: Array  # uint8
    ends: Array  # (chunks,) int32
    lengths: Array  # (chunks,) int32
    keys: Array  # (chunks,) uint64


class ChunkScanner:
    """It has working room of its own, so each thread needs one."""

    def __init__(self, lone_marks: str = "") -> None:
        """Each of `lone_marks` is a chunk if an ASCII non-digit follows it. The point in "3.5" is none."""
        frees_mark = [byte for byte in range(_FIRST_NON_ASCII) if not chr(byte).isdigit()]
        self._roles = np.full((256, 256), _JOINS, np.uint8)  # By a byte and the next.
        for mark in lone_marks:
            self._roles[ord(mark), frees_mark] = _ALONE
        self._roles[: ord(" ") + 1] = _SPACE
        self._roles[ord("\n")] = _ALONE
        self._room = np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0, np.uint64)

    def scan(self, text: str) -> Chunks:
        data = np.frombuffer(text.encode("utf-8", "surrogatepass") + _PAST_THE_END, np.uint8)
        ends, lengths, keys = (with_room(array, len(data)) for array in self._room)
        self._room = ends, lengths, keys
        found = _scan(data, self._roles, ends, lengths, keys)
        return Chunks(data, ends[:found].copy(), lengths[:found].copy(), keys[:found].copy())


@inner_kernel
def _scan(data: Array, roles: Array, ends: Array, lengths: Array, keys: Array) -> int:
    """Fill the last three arrays, which are those of `Chunks`, and return how many chunks there are."""
    # Unsigned indices spare numba's test for a negative one.
    found = key = length = np.uint64(0)
    one = np.uint64(1)
    role = roles[data[0], data[1]]
    for after in range(one, np.uint64(len(data) - 1)):
        next_role = roles[data[after], data[after + one]]
        key = key * _KEY_BASE + data[after - one]
        length += one
        # Written at every byte, and overwritten unless a chunk ends here.
        ends[found], lengths[found], keys[found] = after, length, key
        found += _CHUNKS_ENDED[role, next_role]
        key &= _BITS_CARRIED_ON[role, next_role]
        length &= _BITS_CARRIED_ON[role, next_role]
        role = next_role
    return int(found)
