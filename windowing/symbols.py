"""Numbering the fields of an instance file, without making a Python string of each."""

import numpy as np

from corpora.support.arrays import Array
from corpora.support.jit import inner_kernel, wide
from corpora.tokens.numbering import LINE_FEED, Numbering
from corpora.tokens.scanning import LONGEST_EXACT_KEY, Chunks
from windowing.fields import SPARE_BYTES, Fields

_FIRST_NUMBER = LINE_FEED + 1  # Of those that a Numbering gives.
_MULTIPLIER = np.uint64(0xD6E8FEB86659FD93)  # Odd, and with no pattern in its bits.


class Symbols:
    """Gives each distinct field a number, from 0 in the order that they appear."""

    def __init__(self) -> None:
        self._numbering = Numbering()

    def number(self, fields: Fields) -> Array:
        """The number of each field, as int32 in the same shape."""
        ends = fields.ends.astype(np.int32).ravel()
        lengths = np.subtract(fields.ends, fields.starts, dtype=np.int32).ravel()
        ends[lengths == 0] = len(fields.data) - SPARE_BYTES  # Or an empty field could pass for a line feed.
        keys = np.empty(len(ends), np.uint64)
        _fill_keys(fields.data, ends, lengths, keys)
        numbers = self._numbering.number(Chunks(fields.data, ends, lengths, keys))
        numbers -= _FIRST_NUMBER
        return numbers.reshape(fields.starts.shape)

    def texts(self, first: int = 0) -> list[str]:
        """The symbols from that number on."""
        return self._numbering.lines_from(first + _FIRST_NUMBER).decode().split("\n")[:-1]


@inner_kernel
def _exact_key(data: Array, start: int, length: int) -> np.uint64:
    """A few bytes as one number, with their count above them. This compiles to one read and no branch."""
    word = np.uint64(0)
    for i in range(SPARE_BYTES):
        word |= np.uint64(data[np.uint64(start) + np.uint64(i)]) << np.uint64(8 * i)
    wanted = (np.uint64(1) << np.uint64(8 * length)) - np.uint64(1)
    return (word & wanted) | (np.uint64(length) << np.uint64(8 * LONGEST_EXACT_KEY))


@inner_kernel
def _fill_keys(data: Array, ends: Array, lengths: Array, keys: Array) -> None:
    """A long field's key is a hash of the exact keys of its pieces."""
    for field in range(len(keys)):
        end = wide(ends[field])
        at = end - lengths[field]
        key = _exact_key(data, at, min(end - at, LONGEST_EXACT_KEY))
        while end - at > LONGEST_EXACT_KEY:
            at += LONGEST_EXACT_KEY
            mixed = (key ^ (key >> np.uint64(32))) * _MULTIPLIER
            key = mixed + _exact_key(data, at, min(end - at, LONGEST_EXACT_KEY))
        keys[field] = key
