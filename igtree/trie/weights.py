"""Information gain and gain ratio, and the feature order that follows from them."""

import math
from collections import Counter
from threading import local
from typing import NamedTuple

import numpy as np

from corpora.arrays import Array
from corpora.jit import kernel
from corpora.parallel import run_tasks, slices
from corpora.progress import phase
from igtree.trie.grouping import Groups, gather_columns
from windowing.examples import Examples

_SMALL_COUNT = 256
_CELLS_AT_ONCE = 1 << 23


class Weights(NamedTuple):
    information_gain: Array  # (features,) float64, in bits
    gain_ratio: Array


def feature_order(weights: Array) -> Array:
    """Features by falling weight. Those equal but for rounding stay in column order."""
    return np.argsort(-np.round(weights, 12), kind="stable")


def feature_weights(examples: Examples, by_class: Groups, threads: int) -> Weights:
    """Entropies come from whole-number tallies, so no order of work changes a bit of the result."""
    pairs, shares = count_pairs(examples, by_class, threads)
    values = [spectrum(np.sum([share[at] for share in shares], axis=0)) for at in range(len(pairs))]
    return weights_from(np.diff(by_class.bounds), pairs, values)


def spectrum(counts: Array) -> Array:
    """Two rows: each count that occurs, and how many outcomes have it. An entropy needs no more."""
    return np.array(np.unique(counts[counts > 0], return_counts=True), np.int64)


def weights_from(classes: Array, pairs: list[Array], values: list[Array]) -> Weights:
    """From the count of each class, and each feature's spectra of (class, value) pairs and of values."""
    total = int(classes.sum())
    class_entropy, gains, ratios = (
        _entropy(spectrum(classes), total),
        np.zeros(len(pairs)),
        np.zeros(len(pairs)),
    )
    for feature in range(len(pairs)):
        joint, split = _entropy(pairs[feature], total), _entropy(values[feature], total)
        gain = class_entropy - (joint - split)
        if gain > 1e-13 and split > 0:
            gains[feature], ratios[feature] = gain, gain / split
    return Weights(gains, ratios)


def count_pairs(
    examples: Examples, by_class: Groups, threads: int, *, with_values: bool = True
) -> tuple[list[Array], list[Array]]:
    """Each feature's spectrum of (class, value) pairs, and each thread's counts of (feature, value)."""
    features, total = len(examples.offsets), len(by_class.positions)
    workers, value_counts = local(), []

    def tally(bounds: Array) -> tuple[Array, Array, int]:
        if not hasattr(workers, "seen"):
            workers.seen = np.zeros(examples.symbols, by_class.positions.dtype)
            workers.touched = np.empty(examples.symbols + 1, np.int32)
            workers.values = np.zeros((features, examples.symbols * with_values), by_class.positions.dtype)
            value_counts.append(workers.values)
        positions = by_class.positions[bounds[0] : bounds[-1]]
        small = np.zeros((features, _SMALL_COUNT), np.int64)
        large = [np.empty((0, 2), np.int64)]
        for batch in slices(features, max(1, _CELLS_AT_ONCE // len(positions))):
            columns = gather_columns(examples.cells, positions, examples.offsets[batch])
            for feature, column in enumerate(columns, batch.start):
                counts = _tally_pairs(
                    column, bounds, workers.seen, workers.touched, workers.values[feature], small[feature]
                )
                large.append(np.column_stack([np.full(len(counts), feature), counts]))
        return small, np.concatenate(large), len(positions)

    small_counts, large_counts = np.zeros((features, _SMALL_COUNT), np.int64), []
    with phase("weighing", total) as advance:
        for small, large, done in run_tasks(tally, by_class.tasks(), threads):
            small_counts += small
            large_counts.append(large)
            advance(done)
        large = np.concatenate(large_counts)
        pairs = [
            np.hstack([[np.arange(_SMALL_COUNT), small_counts[at]], spectrum(large[large[:, 0] == at, 1])])
            for at in range(features)
        ]
        return pairs, value_counts


def _entropy(spectra: Array, total: int) -> float:
    """A count may be listed more than once."""
    times: Counter[int] = Counter()
    for count, outcomes in spectra.T.tolist():
        times[count] += outcomes
    return math.fsum(n * count * math.log2(total / count) for count, n in times.items() if count) / total


@kernel
def _tally_pairs(
    column: Array, bounds: Array, seen: Array, touched: Array, values: Array, small: Array
) -> Array:
    """Count the (class, value) pairs of one feature, for the classes that `bounds` delimits.

    Adds to the counts in `values`, and in `small` to the number of pairs with each small count.
    Returns the other counts, and leaves `seen` all zero.
    """
    large = np.empty(len(column) // _SMALL_COUNT, np.int64)
    large_size = 0
    for group in range(len(bounds) - 1):
        distinct = 0
        for value in column[bounds[group] - bounds[0] : bounds[group + 1] - bounds[0]]:
            touched[distinct] = value
            distinct += seen[value] == 0
            seen[value] += 1
        for value in touched[:distinct]:
            count = seen[value]
            seen[value] = 0
            if len(values):
                values[value] += count
            if count < _SMALL_COUNT:
                small[count] += 1
            else:
                large[large_size] = count
                large_size += 1
    return large[:large_size]
