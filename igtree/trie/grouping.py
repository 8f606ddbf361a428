"""Stable sorting of examples by one of their cells."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from corpora.support.arrays import Array, divide_up
from corpora.support.jit import kernel, prefetch
from corpora.support.parallel import run_tasks, slices
from corpora.support.progress import phase
from windowing.examples import Examples

_EXAMPLES_PER_PART = 1 << 25
_MAX_PARTS = 16  # Each has a counter for every symbol.
_PARTS_A_THREAD = 4  # Parts of one size differ in cost: the examples of a rare word lie far apart.
_EXAMPLES_PER_TASK = 1 << 17
_AHEAD = 24  # Examples. By the time that one is reached, its cells are in the cache.


class Groups(NamedTuple):
    """The examples whose cell holds symbol s are at `positions[bounds[s]:bounds[s + 1]]`."""

    positions: Array
    bounds: Array  # (symbols + 1,) int64

    def tasks(self) -> list[Array]:
        """Runs of whole groups, each as its stretch of `bounds`, small enough to stay in cache."""
        cuts = np.searchsorted(self.bounds, np.arange(0, len(self.positions), _EXAMPLES_PER_TASK))
        cuts = np.unique(np.append(cuts, len(self.bounds) - 1))
        runs = [self.bounds[start : end + 1] for start, end in pairwise(cuts)]
        return [run for run in runs if run[-1] > run[0]]


def group_by(examples: Examples, offset: int, threads: int) -> Groups:
    """A counting sort of the positions by the cell at `offset`, which is their class if that is 0.

    The positions are cut into parts. Each part counts its symbols, which tells every part where its own
    examples of each symbol go. The parts then move them there, without getting in each other's way.
    """
    cells, positions = examples.cells, examples.positions
    fewest_parts = 1 if threads == 1 else _PARTS_A_THREAD * threads
    part_count = min(max(fewest_parts, divide_up(len(positions), _EXAMPLES_PER_PART)), _MAX_PARTS)
    parts = slices(len(positions), divide_up(len(positions), part_count))
    numbers = list(range(len(parts)))
    counts = np.zeros((len(parts), examples.symbols), np.int64)
    grouped = np.empty_like(positions)
    # Kept between the passes: fetching a cell is a cache miss once the positions are out of order.
    keys = np.empty(len(positions), np.int32)

    def count(number: int) -> int:
        part = parts[number]
        _count(cells, offset, positions[part], keys[part], counts[number])
        return len(keys[part])

    def scatter(number: int) -> int:
        part = parts[number]
        _scatter(positions[part], keys[part], counts[number], grouped)
        return len(keys[part])

    with phase("sorting", len(positions)) as advance:
        for done in run_tasks(count, numbers, threads):
            advance(done // 2)
        bounds = _counts_to_cursors(counts)
        for done in run_tasks(scatter, numbers, threads):
            advance(done // 2)
    return Groups(grouped, bounds)


def gather_columns(cells: Array, positions: Array, offsets: Array) -> Array:
    """The cells at each offset from each position, (offsets, positions).

    Reaching an example costs a cache miss, so one visit fetches all that will be needed of it.
    """
    columns = np.empty((len(offsets), len(positions)), np.int32)
    _gather(cells, positions, offsets, columns)
    return columns


@kernel
def _gather(cells: Array, positions: Array, offsets: Array, columns: Array) -> None:
    leftmost = rightmost = offsets[0]
    for offset in offsets:
        leftmost, rightmost = min(leftmost, offset), max(rightmost, offset)
    for i in range(len(positions)):
        coming = positions[min(i + _AHEAD, len(positions) - 1)]
        prefetch(cells, coming + leftmost)
        prefetch(cells, coming + rightmost)
        position = positions[i]
        for feature in range(len(offsets)):
            # An unsigned index spares numba's test for a negative one.
            columns[feature, i] = cells[np.uint64(position + offsets[feature])]


@kernel
def _count(cells: Array, offset: int, positions: Array, keys: Array, counts: Array) -> None:
    for i in range(len(positions)):
        keys[i] = cells[positions[i] + offset]
    for key in keys:
        counts[key] += 1


@kernel
def _counts_to_cursors(counts: Array) -> Array:
    """Make each count, (parts, symbols), the place for the first of its examples. Returns `Groups.bounds`."""
    parts, symbols = counts.shape
    bounds = np.empty(symbols + 1, np.int64)
    place = 0
    for symbol in range(symbols):
        bounds[symbol] = place
        for part in range(parts):
            count = counts[part, symbol]
            counts[part, symbol] = place
            place += count
    bounds[symbols] = place
    return bounds


@kernel
def _scatter(positions: Array, keys: Array, cursors: Array, grouped: Array) -> None:
    for i in range(len(positions)):
        prefetch(cursors, keys[min(i + 2 * _AHEAD, len(keys) - 1)])
        prefetch(grouped, cursors[keys[min(i + _AHEAD, len(keys) - 1)]])
        grouped[cursors[keys[i]]] = positions[i]
        cursors[keys[i]] += 1
