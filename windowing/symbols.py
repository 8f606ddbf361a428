"""Numbering the fields of an instance file, without making a Python string of each."""

import numpy as np

from corpora.support.arrays import Array, with_room
from corpora.support.jit import inner_kernel, wide
from windowing.fields import Fields, are_equal, copy_to

_NEWLINE = ord("\n")
_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)  # Odd, and with no pattern in its bits.
# A field's key is its own bytes and length if they fit, so most fields need no other comparison.
# That of a longer field is a hash, with the top bit set.
_KEY_BYTES = 8
_HASHED = np.uint64(1 << 63)

_SLOT = np.dtype([("key", np.uint64), ("number", np.int64)], align=True)
_EMPTY = -1  # In place of a number.
_FIRST_SLOTS = 1 << 12


class Symbols:
    """Gives each distinct field a number, from 0 in the order that they appear."""

    def __init__(self) -> None:
        self._slots = _empty_slots(_FIRST_SLOTS)  # A hash table that is at most half full.
        # Symbol i, with a line feed after it, is `_stored[_bounds[i] : _bounds[i + 1]]`.
        self._stored = np.empty(0, np.uint8)
        self._bounds = np.zeros(1, np.int64)
        self._count = 0

    def number(self, fields: Fields) -> Array:
        """The number of each field, as int32 in the same shape."""
        data = np.append(fields.data, np.zeros(_KEY_BYTES, np.uint8))  # Keys are read a whole one at a time.
        starts, ends = fields.starts.ravel(), fields.ends.ravel()
        keys = np.empty(len(starts), np.uint64)
        _fill_keys(data, starts, ends, keys)
        # At worst, every field is new.
        self._stored = with_room(self._stored, int(self._bounds[self._count]) + len(data))
        self._bounds = with_room(self._bounds, self._count + len(keys) + 1)
        numbers = np.empty(len(keys), np.int32)
        done = 0
        while True:
            table = (self._slots, self._stored, self._bounds, self._count)
            done, self._count = _number(data, starts, ends, keys, numbers, done, *table)
            if done == len(numbers):
                return numbers.reshape(fields.starts.shape)
            full, self._slots = self._slots, _empty_slots(4 * len(self._slots))
            _move_slots(full, self._slots)

    def texts(self, first: int = 0) -> list[str]:
        """The symbols from that number on."""
        stored = self._stored[self._bounds[first] : self._bounds[self._count]]
        return stored.tobytes().decode().split("\n")[:-1]


def _empty_slots(size: int) -> Array:
    return np.full(size, np.array((0, _EMPTY), _SLOT))


@inner_kernel
def _first_bytes(data: Array, start: int, count: int) -> np.uint64:
    """Up to `_KEY_BYTES - 1` bytes, with their count above them. This compiles to one read and no branch."""
    word = np.uint64(0)
    for i in range(_KEY_BYTES):
        word |= np.uint64(data[np.uint64(start) + np.uint64(i)]) << np.uint64(8 * i)
    wanted = (np.uint64(1) << np.uint64(8 * count)) - np.uint64(1)
    return (word & wanted) | (np.uint64(count) << np.uint64(8 * (_KEY_BYTES - 1)))


@inner_kernel
def _fill_keys(data: Array, starts: Array, ends: Array, keys: Array) -> None:
    step = _KEY_BYTES - 1
    for field in range(len(keys)):
        at, end = wide(starts[field]), wide(ends[field])
        key = _first_bytes(data, at, min(end - at, step))
        while end - at > step:
            at += step
            key = (_mixed(key) + _first_bytes(data, at, min(end - at, step))) | _HASHED
        keys[field] = key


@inner_kernel
def _mixed(key: np.uint64) -> np.uint64:
    """Every bit of the key has a say in the low bits of this."""
    product = (key ^ (key >> np.uint64(32))) * _MULTIPLIER
    return product ^ (product >> np.uint64(32))


@inner_kernel
def _slot_for(key: np.uint64, attempt: int, slots: Array) -> np.uint64:
    """Where to look for a key, after that many slots that held others. The size is a power of two."""
    return (_mixed(key) + np.uint64(attempt)) & np.uint64(len(slots) - 1)


@inner_kernel
def _move_slots(full: Array, slots: Array) -> None:
    for old in full:
        if old["number"] != _EMPTY:
            attempt = 0
            while slots[_slot_for(old["key"], attempt, slots)]["number"] != _EMPTY:
                attempt += 1
            slots[_slot_for(old["key"], attempt, slots)] = old


@inner_kernel
def _number(
    data: Array,
    starts: Array,
    ends: Array,
    keys: Array,
    numbers: Array,
    done: int,
    slots: Array,
    stored: Array,
    bounds: Array,
    count: int,
) -> tuple[int, int]:
    """Fill in `numbers` from `done`, until they end or `slots` is half full. Returns `done` and `count`."""
    for field in range(done, len(keys)):
        if 2 * count >= len(slots):
            return field, count
        key = keys[field]
        for attempt in range(len(slots)):
            slot = slots[_slot_for(key, attempt, slots)]
            number = slot["number"]
            if slot["key"] == key and key < _HASHED and number != _EMPTY:
                break
            symbol = data[starts[field] : ends[field]]
            if number == _EMPTY:
                number = count
                slot["key"], slot["number"] = key, number
                bounds[number + 1] = copy_to(stored, bounds[number], symbol, wide(_NEWLINE))
                count += 1
                break
            if slot["key"] == key and are_equal(symbol, stored[bounds[number] : bounds[number + 1] - 1]):
                break
        numbers[field] = number
    return len(keys), count
