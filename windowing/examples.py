"""Examples as positions in one flat array. No window is ever copied out."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from corpora.support.arrays import Array, bounds_of, index_type
from corpora.support.errors import InputError, require_integer
from corpora.support.parallel import run_all, slices

MAX_WIDTH = 100
CLASS_OFFSET = 0  # An example's class is the cell at its own position.
_CELLS_AT_ONCE = 1 << 18  # NumPy gives positions as int64, which would double the memory for them all.


class Examples(NamedTuple):
    """The example at position p has class `cells[p]`, and its feature k is `cells[p + offsets[k]]`."""

    cells: Array  # (m,) int32, each below `symbols`
    positions: Array  # (n,) int32, or int64 when m needs it
    offsets: Array  # (features,) int64
    symbols: int


def window_offsets(left: int, right: int) -> Array:
    """The features of a window: 2 and 1 give [-2, -1, 1]."""
    left = require_integer("left", left, 0, MAX_WIDTH)
    right = require_integer("right", right, 0, MAX_WIDTH)
    if left == 0 and right == 0:
        raise InputError("left and right are both 0; the window needs at least one token of context")
    return np.array([*range(-left, 0), *range(1, right + 1)], np.int64)


def positions_from(cells: Array, lowest: int, threads: int = 1) -> Array:
    """The positions whose cell is at least `lowest`."""
    return positions_where(lambda block: block >= lowest, cells, threads)


def positions_where(marks: Callable[[Array], Array], cells: Array, threads: int) -> Array:
    """The positions of the cells that `marks`, which is given a block of them at a time, gives True."""
    blocks = slices(len(cells), _CELLS_AT_ONCE)
    bounds = bounds_of(np.array([np.count_nonzero(marks(cells[block])) for block in blocks], np.int64))
    positions = np.empty(bounds[-1], index_type(len(cells)))

    def fill(number: int) -> None:
        block = blocks[number]
        positions[bounds[number] : bounds[number + 1]] = np.flatnonzero(marks(cells[block])) + block.start

    run_all(fill, list(range(len(blocks))), threads)
    return positions


def table_examples(table: Array, symbols: int) -> Examples:
    """`table` is (rows, features + 1) int32, with the class in its last column."""
    width = table.shape[1]
    positions = np.arange(width - 1, table.size, width, dtype=index_type(table.size))
    offsets = np.arange(1 - width, 0, dtype=np.int64)  # From the first column to the one before the class.
    return Examples(table.reshape(-1), positions, offsets, symbols)
