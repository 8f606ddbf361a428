"""Small helpers for the flat arrays that everything is stored in."""

import ctypes
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]


def index_type(size: int) -> type[np.signedinteger[Any]]:
    """The narrowest type, of the two that kernels are compiled for, that can hold `size`."""
    return np.int32 if size < 2**31 else np.int64


def bounds_of(lengths: Array) -> Array:
    """Where each run starts, given their lengths, and where the last one ends."""
    bounds = np.zeros(len(lengths) + 1, index_type(int(lengths.sum(dtype=np.int64))))
    np.cumsum(lengths, dtype=bounds.dtype, out=bounds[1:])
    return bounds


def with_room(array: Array, size: int) -> Array:
    """`array`, or a copy with at least `size` items if it has fewer."""
    if size <= len(array):
        return array
    larger = np.empty(max(size, 2 * len(array)), array.dtype)
    larger[: len(array)] = array
    return larger


def join_and_release(pieces: list[Array], dtype: type[np.generic]) -> Array:
    """Concatenate `pieces`, emptying the list as it goes so that the data is never held twice."""
    joined = np.empty(sum(map(len, pieces)), dtype)
    end = released = len(joined)
    while pieces:
        piece = pieces.pop()
        joined[end - len(piece) : end] = piece
        end -= len(piece)
        if released - end > 1 << 23:
            release_freed_memory()
            released = end
    return joined


def release_freed_memory() -> None:
    """The GNU allocator keeps freed blocks for reuse, where a new large array cannot use them."""
    with suppress(AttributeError, OSError, TypeError):
        ctypes.CDLL(None).malloc_trim(0)


def frozen(array: Array) -> Array:
    """Mark `array` read-only, as mapped ones are, so that a kernel is compiled once for both."""
    array.flags.writeable = False
    return array


def are_bounds(bounds: Array, start: int, end: int) -> bool:
    """Whether `bounds` runs from `start` to `end` and never falls."""
    step = 1 << 20
    blocks = (bounds[at : at + step + 1] for at in range(0, len(bounds), step))
    return (
        len(bounds) > 0
        and int(bounds[0]) == start
        and int(bounds[-1]) == end
        and all((block[1:] >= block[:-1]).all() for block in blocks)
    )


def all_within(values: Array, lowest: int, end: int) -> bool:
    return len(values) == 0 or (int(values.min()) >= lowest and int(values.max()) < end)
