"""Ordering features whose weights are equal in exact arithmetic.

TiMBL leaves those ties to rounding, so giving its trees takes its order of additions: values,
and the classes of each value, as they first appear.
"""

import numpy as np

from corpora.arrays import Array
from corpora.jit import kernel
from igtree.trie.weights import Weights


def has_ties(weights: Array) -> bool:
    return bool((np.diff(np.sort(weights)) < 1e-9).any())


def weights_in_reading_order(table: Array) -> Weights:
    """`table` is (rows, features + 1), with the class last."""
    classes = _by_first_appearance(table[:, -1])
    class_entropy = _entropies(np.zeros(classes.max() + 1, np.int64), np.bincount(classes))[0]
    gains, ratios = np.zeros(table.shape[1] - 1), np.zeros(table.shape[1] - 1)
    for feature in range(len(gains)):
        pairs, counts = np.unique(_by_first_appearance(table[:, feature]) << 32 | classes, return_counts=True)
        remaining, split = _entropies(pairs >> 32, counts)
        if split > 0:
            gains[feature] = max(class_entropy - remaining, 0)
            ratios[feature] = gains[feature] / split
    return Weights(gains, ratios)


def _by_first_appearance(column: Array) -> Array:
    _, first, inverse = np.unique(column, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(first))[inverse]


@kernel
def _entropies(values: Array, counts: Array) -> tuple[float, float]:
    """H(class | value) and H(value), from the counts of (value, class) pairs sorted by value."""
    total = counts.sum()
    remaining = split = 0.0
    start = 0
    while start < len(values):
        end, size, within = start, 0, 0.0
        while end < len(values) and values[end] == values[start]:
            size += counts[end]
            end += 1
        for pair in range(start, end):
            within -= counts[pair] / size * np.log2(counts[pair] / size)
        remaining += within * size / total if start or end < len(values) else within
        split -= size / total * np.log2(size / total)
        start = end
    return remaining, split
