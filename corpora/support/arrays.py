"""Small helpers for the flat arrays that everything is stored in."""

import ctypes
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]

_RELEASED_AT_ONCE = 1 << 23  # Items.
_COMPARED_AT_ONCE = 1 << 20  # So that checking a mapped file takes little memory.


def divide_up(total: int, parts: int) -> int:
    """The quotient, rounded up."""
    return (total + parts - 1) // parts


def index_type(size: int) -> type[np.signedinteger[Any]]:
    """The narrowest type, of the two that kernels are compiled for, that can hold `size`."""
    return np.int32 if size < 2**31 else np.int64


def bounds_of(lengths: Array) -> Array:
    """Where each run starts, given their lengths, and where the last ends: [2, 3] gives [0, 2, 5]."""
    bounds = np.zeros(len(lengths) + 1, index_type(int(lengths.sum(dtype=np.int64))))
    np.cumsum(lengths, dtype=bounds.dtype, out=bounds[1:])
    return bounds


def inverse_permutation(order: Array) -> Array:
    """The place of each index in `order`: [2, 0, 1] gives [1, 2, 0]."""
    return np.argsort(order)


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
        if released - end > _RELEASED_AT_ONCE:
            release_freed_memory()
            released = end
    return joined


def release_freed_memory() -> None:
    """The GNU allocator keeps freed blocks for reuse, where a new large array cannot use them."""
    with suppress(AttributeError, OSError, TypeError):
        ctypes.CDLL(None).malloc_trim(0)


def keep_freed_memory() -> None:
    """The opposite, for the rest of the process: it frees and takes large arrays many times a second.

    Otherwise the GNU allocator hands each back to the system, which then has to clear it again.
    """
    trim_threshold, mmap_threshold = -1, -3  # The numbers of those options in malloc.h.
    with suppress(AttributeError, OSError, TypeError):
        ctypes.CDLL(None).mallopt(mmap_threshold, 32 << 20)
        ctypes.CDLL(None).mallopt(trim_threshold, 1 << 30)


def frozen(array: Array) -> Array:
    """Mark `array` read-only, as mapped ones are, so that a kernel is compiled once for both."""
    array.flags.writeable = False
    return array


def are_bounds(bounds: Array, start: int, end: int) -> bool:
    """Whether `bounds` runs from `start` to `end` and never falls."""
    blocks = (bounds[at : at + _COMPARED_AT_ONCE + 1] for at in range(0, len(bounds), _COMPARED_AT_ONCE))
    return (
        len(bounds) > 0
        and int(bounds[0]) == start
        and int(bounds[-1]) == end
        and all((block[1:] >= block[:-1]).all() for block in blocks)
    )


def all_within(values: Array, lowest: int, end: int) -> bool:
    """Whether every value is at least `lowest` and below `end`."""
    return len(values) == 0 or (int(values.min()) >= lowest and int(values.max()) < end)


def ranges(starts: Array, sizes: Array) -> Array:
    """The indices of several ranges, one after another: starts 5, 2 and sizes 2, 3 give 5, 6, 2, 3, 4."""
    bounds = bounds_of(sizes)
    return np.arange(bounds[-1]) + np.repeat(starts - bounds[:-1], sizes)


def largest(values: Array, n: int) -> Array:
    """The places of the `n` largest values, from the largest down."""
    best = np.argpartition(-values, n)[:n] if n < len(values) else np.arange(len(values))
    return best[np.lexsort((best, -values[best]))]
