"""Stable sorting of examples by one of their cells."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from corpora.arrays import Array
from corpora.jit import kernel
from corpora.parallel import run_tasks, slices
from corpora.progress import phase
from windowing.examples import Examples

_EXAMPLES_PER_PART = 1 << 25
_MAX_PARTS = 16  # Each has a counter for every symbol.
_EXAMPLES_PER_TASK = 1 << 17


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
    cells, positions = examples.cells, examples.positions
    part_count = min(max(threads, -(-len(positions) // _EXAMPLES_PER_PART)), _MAX_PARTS)
    parts = list(enumerate(slices(len(positions), -(-len(positions) // part_count))))
    counts = np.zeros((len(parts), examples.symbols), np.int64)
    grouped = np.empty_like(positions)
    # Kept between the passes: fetching a cell is a cache miss once the positions are out of order.
    keys = np.empty(len(positions), np.int32)

    def count(task: tuple[int, slice]) -> int:
        _count(cells, offset, positions[task[1]], keys[task[1]], counts[task[0]])
        return len(keys[task[1]])

    def scatter(task: tuple[int, slice]) -> int:
        _scatter(positions[task[1]], keys[task[1]], cursors[task[0]], grouped)
        return len(keys[task[1]])

    with phase("sorting", len(positions)) as advance:
        for done in run_tasks(count, parts, threads):
            advance(done // 2)
        bounds = np.concatenate([[0], counts.sum(axis=0).cumsum()])
        cursors = bounds[:-1] + counts.cumsum(axis=0) - counts
        for done in run_tasks(scatter, parts, threads):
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
    # A short inner loop over a block keeps many misses in flight; later offsets then hit the cache.
    for start in range(0, len(positions), 256):
        block = positions[start : start + 256]
        for feature in range(len(offsets)):
            column, offset = columns[feature, start:], offsets[feature]
            for i in range(len(block)):
                column[i] = cells[np.uint64(block[i] + offset)]


@kernel
def _count(cells: Array, offset: int, positions: Array, keys: Array, counts: Array) -> None:
    for i in range(len(positions)):
        keys[i] = cells[positions[i] + offset]
    for key in keys:
        counts[key] += 1


@kernel
def _scatter(positions: Array, keys: Array, cursors: Array, grouped: Array) -> None:
    for i in range(len(positions)):
        grouped[cursors[keys[i]]] = positions[i]
        cursors[keys[i]] += 1
