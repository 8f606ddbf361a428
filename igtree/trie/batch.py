"""Walking a trie with NumPy alone, for programs that cannot wait for numba to load."""

import numpy as np

from corpora.arrays import Array


def find_children(value: Array, first_child: Array, nodes: Array, wanted: Array) -> Array:
    """For each node, its child with the wanted value. It is -1 if there is none, or if the node is -1."""
    children = np.full(len(nodes), -1, first_child.dtype)
    rows = np.flatnonzero((nodes >= 0) & (nodes < len(first_child) - 1))
    at = first_child[nodes[rows]]
    size = first_child[nodes[rows] + 1] - at
    # Widest first, so that the searches still going are always the first rows.
    steps = np.frexp(size)[1].astype(np.uint8)
    order = np.argsort(~steps, kind="stable")[: np.count_nonzero(size)]
    rows, at, size = rows[order], at[order], size[order]
    wanted = wanted[rows]
    for going in np.cumsum(np.bincount(steps)[:0:-1])[::-1].tolist():
        half = size[:going] >> 1
        size[:going] -= half
        half *= value.take(at[:going] + half) <= wanted[:going]
        at[:going] += half
    children[rows] = np.where(value[at] == wanted, at, -1)
    return children
