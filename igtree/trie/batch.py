"""Walking a trie with NumPy alone, for programs that cannot wait for numba to load."""

import numpy as np

from corpora.support.arrays import Array


def find_children(value: Array, first_child: Array, nodes: Array, wanted: Array) -> Array:
    """For each node, its child with the wanted value. It is -1 if there is none, or if the node is -1.

    `value` and `first_child` are a `Trie`'s; `nodes`, `wanted` and the result are (n,). This is n binary
    searches side by side. Each has a range of `size` children from `start`, and halves it in every round,
    until it is left with the last child whose value is not above the wanted one.
    """
    children = np.full(len(nodes), -1, first_child.dtype)
    rows = np.flatnonzero((nodes >= 0) & (nodes < len(first_child) - 1))
    start = first_child[nodes[rows]]
    size = first_child[nodes[rows] + 1] - start

    # Longest search first, so that those still going are always the first rows. Empty ones are dropped.
    _, bit_length = np.frexp(size)
    rounds = bit_length.astype(np.uint8)  # NumPy sorts bytes in linear time.
    order = np.argsort(255 - rounds, kind="stable")[: np.count_nonzero(size)]
    rows, start, size = rows[order], start[order], size[order]
    wanted = wanted[rows]
    needing_at_least = np.cumsum(np.bincount(rounds)[::-1])[::-1]  # For each number of rounds.

    for going in needing_at_least[1:].tolist():
        half = size[:going] >> 1
        size[:going] -= half
        in_upper_half = value.take(start[:going] + half) <= wanted[:going]
        start[:going] += _zero_unless(in_upper_half, half)
    children[rows] = np.where(value[start] == wanted, start, -1)
    return children


def _zero_unless(condition: Array, numbers: Array) -> Array:
    """`np.where(condition, numbers, 0)` in place. That would branch, and here the branch is a coin toss."""
    return np.multiply(numbers, condition, out=numbers)
