"""Information gain and gain ratio, and the feature order that follows from them.

A feature's gain is what its value tells of the class: H(class) + H(value) - H(class, value), where H is
entropy. Quinlan's gain ratio divides that by H(value), which favours features with few values.
"""

import math
from threading import local
from typing import NamedTuple

import numpy as np

from corpora.support.arrays import Array
from corpora.support.jit import kernel
from corpora.support.parallel import run_tasks, slices
from corpora.support.progress import phase
from igtree.trie.grouping import Groups, gather_columns
from windowing.examples import Examples

_SMALL_COUNT = 256  # Nearly all pairs are rarer than this, and are tallied by their count in a table.
_CELLS_AT_ONCE = 1 << 23
_LEAST_GAIN = 1e-13  # Less is only rounding.


class Weights(NamedTuple):
    information_gain: Array  # (features,) float64, in bits
    gain_ratio: Array


def feature_order(weights: Array) -> Array:
    """Features by falling weight. Those equal but for rounding stay in column order."""
    return np.argsort(-np.round(weights, 12), kind="stable")


def feature_weights(examples: Examples, by_class: Groups, threads: int) -> Weights:
    """Entropies come from whole-number tallies, so no order of work changes a bit of the result."""
    pairs, counts_by_thread = count_pairs(examples, by_class, threads)
    values = [
        spectrum(np.sum([counts[feature] for counts in counts_by_thread], axis=0))
        for feature in range(len(pairs))
    ]
    return weights_from(np.diff(by_class.bounds), pairs, values)


def spectrum(counts: Array) -> Array:
    """Two rows: each count that occurs, and how many outcomes have it. An entropy needs no more.

    The counts [3, 1, 0, 3] give [[1, 3], [1, 2]]. Spectra of different outcomes are joined side by side.
    """
    return np.array(np.unique(counts[counts > 0], return_counts=True), np.int64)


def taken_away(outcomes: Array) -> Array:
    """The spectrum that removes these outcomes from one that it is joined to."""
    counts, times = outcomes
    return np.array([counts, -times])


def weights_from(classes: Array, pairs: list[Array], values: list[Array]) -> Weights:
    """From the count of each class, and each feature's spectra of (class, value) pairs and of values."""
    total = int(classes.sum())
    class_entropy = _entropy(spectrum(classes), total)
    gains, ratios = np.zeros(len(pairs)), np.zeros(len(pairs))
    for feature in range(len(pairs)):
        pair_entropy = _entropy(pairs[feature], total)
        value_entropy = _entropy(values[feature], total)
        gain = class_entropy - (pair_entropy - value_entropy)
        if gain > _LEAST_GAIN and value_entropy > 0:
            gains[feature] = gain
            ratios[feature] = gain / value_entropy
    return Weights(gains, ratios)


class _Scratch(NamedTuple):
    """What one thread keeps from task to task."""

    seen: Array  # (symbols,): the counts within one class, and all zero between classes
    touched: Array  # (symbols + 1,): the values that are not zero in `seen`
    value_counts: Array  # (features, symbols), or (features, 0) if they are not wanted


class _Tallied(NamedTuple):
    """The (class, value) pairs of one task."""

    small: Array  # (features, _SMALL_COUNT): how many pairs have each small count
    large: list[Array]  # For each feature, the count of every other pair.
    examples: int


def count_pairs(
    examples: Examples, by_class: Groups, threads: int, *, with_values: bool = True
) -> tuple[list[Array], list[Array]]:
    """Each feature's spectrum of (class, value) pairs, and each thread's counts, (features, symbols).

    No table of pairs is ever made. A task has whole classes, so it knows the final count of each of its
    pairs, and keeps only how many pairs had each count.
    """
    features = len(examples.offsets)
    count_type = by_class.positions.dtype
    per_thread = local()
    counts_by_thread = []

    def own_scratch() -> _Scratch:
        if not hasattr(per_thread, "scratch"):
            per_thread.scratch = _Scratch(
                seen=np.zeros(examples.symbols, count_type),
                touched=np.empty(examples.symbols + 1, np.int32),
                value_counts=np.zeros((features, examples.symbols if with_values else 0), count_type),
            )
            counts_by_thread.append(per_thread.scratch.value_counts)
        return per_thread.scratch

    def tally(bounds: Array) -> _Tallied:
        seen, touched, value_counts = own_scratch()
        positions = by_class.positions[bounds[0] : bounds[-1]]
        small = np.zeros((features, _SMALL_COUNT), np.int64)
        large = []
        for batch in slices(features, max(1, _CELLS_AT_ONCE // len(positions))):
            columns = gather_columns(examples.cells, positions, examples.offsets[batch])
            for feature, column in enumerate(columns, batch.start):
                counts = _tally_pairs(column, bounds, seen, touched, value_counts[feature], small[feature])
                large.append(counts.copy())  # Without the unused room behind it.
        return _Tallied(small, large, len(positions))

    all_small = np.zeros((features, _SMALL_COUNT), np.int64)
    large_by_task = []
    with phase("weighing", len(by_class.positions)) as advance:
        for tallied in run_tasks(tally, by_class.tasks(), threads):
            all_small += tallied.small
            large_by_task.append(tallied.large)
            advance(tallied.examples)
        pairs = []
        for feature in range(features):
            of_small = np.array([np.arange(_SMALL_COUNT), all_small[feature]])
            of_large = spectrum(np.concatenate([large[feature] for large in large_by_task]))
            pairs.append(np.hstack([of_small, of_large]))
        return pairs, counts_by_thread


def _entropy(spectra: Array, total: int) -> float:
    """In bits, of the outcomes in some joined spectra. A count may be listed more than once."""
    listed_counts, listed_outcomes = spectra[:, spectra[0] > 0]
    counts, places = np.unique(listed_counts, return_inverse=True)
    outcomes = np.zeros(len(counts), np.int64)
    np.add.at(outcomes, places, listed_outcomes)
    # NumPy's logarithm and sum may differ in the last bit from one processor to another.
    surprises = np.fromiter(map(math.log2, (total / counts).tolist()), np.float64)
    return math.fsum((outcomes * counts * surprises).tolist()) / total


@kernel
def _tally_pairs(
    column: Array, bounds: Array, seen: Array, touched: Array, value_counts: Array, small: Array
) -> Array:
    """Count the (class, value) pairs of one feature, for the classes that `bounds` delimits.

    Adds to `value_counts`, unless that is empty, and in `small` to the number of pairs with each small
    count. Returns the other counts, and leaves `seen` all zero.
    """
    large = np.empty(len(column) // _SMALL_COUNT, np.int64)
    large_size = 0
    first = bounds[0]  # Where `column` starts.
    for group in range(len(bounds) - 1):
        distinct = 0
        for value in column[bounds[group] - first : bounds[group + 1] - first]:
            # Written whether it is new or not, which lets the compiler do without a branch.
            touched[distinct] = value
            if seen[value] == 0:
                distinct += 1
            seen[value] += 1
        for value in touched[:distinct]:
            count = seen[value]
            seen[value] = 0
            if len(value_counts):
                value_counts[value] += count
            if count < _SMALL_COUNT:
                small[count] += 1
            else:
                large[large_size] = count
                large_size += 1
    return large[:large_size]
