"""Ordering features whose weights are equal in exact arithmetic.

TiMBL leaves those ties to rounding, so giving its trees takes its order of additions: values,
and the classes of each value, as they first appear.
"""

import numpy as np

from corpora.support.arrays import Array, inverse_permutation
from corpora.support.jit import kernel
from igtree.trie.weights import Weights

_TIE = 1e-9
_CLASS_BITS = 32  # A (value, class) pair is one int64, with the value on top so that it sorts by value.


def has_ties(weights: Array) -> bool:
    return bool((np.diff(np.sort(weights)) < _TIE).any())


def weights_in_reading_order(table: Array) -> Weights:
    """`table` is (rows, features + 1), with the class last."""
    classes = _by_first_appearance(table[:, -1])
    class_counts = np.bincount(classes)
    one_value = np.zeros(len(class_counts), np.int64)  # Given a feature that never varies, H(class) remains.
    class_entropy, _ = _entropies(one_value, class_counts)
    features = table.shape[1] - 1
    gains, ratios = np.zeros(features), np.zeros(features)
    for feature in range(features):
        values = _by_first_appearance(table[:, feature])
        pairs, counts = np.unique((values << _CLASS_BITS) | classes, return_counts=True)
        remaining, value_entropy = _entropies(pairs >> _CLASS_BITS, counts)
        if value_entropy > 0:
            gains[feature] = max(class_entropy - remaining, 0)
            ratios[feature] = gains[feature] / value_entropy
    return Weights(gains, ratios)


def _by_first_appearance(column: Array) -> Array:
    """The symbols numbered as they first appear: [7, 3, 7, 5] gives [0, 1, 0, 2]."""
    symbols = np.ascontiguousarray(column)
    first_row = np.full(int(symbols.max()) + 1, len(symbols), np.int64)
    np.minimum.at(first_row, symbols, np.arange(len(symbols), dtype=np.int64))
    return inverse_permutation(np.argsort(first_row))[symbols]


@kernel
def _entropies(values: Array, counts: Array) -> tuple[float, float]:
    """H(class | value) and H(value), from the counts of (value, class) pairs sorted by value."""
    total = counts.sum()
    remaining = value_entropy = 0.0
    start = 0
    while start < len(values):
        end, size = start, 0
        while end < len(values) and values[end] == values[start]:
            size += counts[end]
            end += 1
        within = 0.0  # The entropy of the classes of this value.
        for pair in range(start, end):
            within -= counts[pair] / size * np.log2(counts[pair] / size)
        if size == total:
            remaining += within  # Multiplying and dividing by the same number could change the last bit.
        else:
            remaining += within * size / total
        value_entropy -= size / total * np.log2(size / total)
        start = end
    return remaining, value_entropy
