"""Reading a trie from Python, one number at a time."""

from bisect import bisect_left
from collections.abc import Sequence
from typing import Any

import numpy as np

from igtree.trie.layout import Trie

ABSENT = -1


def items_of(array: Any) -> Sequence[Any]:
    """The array, such that indexing it gives Python's own numbers. That is several times quicker."""
    return array.data if isinstance(array, np.ndarray) else array


class Nodes:
    def __init__(self, trie: Trie) -> None:
        self._value, self._first_child = items_of(trie.value), items_of(trie.first_child)
        self._parents = len(trie.first_child) - 1
        self.first_count = items_of(trie.first_count)
        self.count_class, self.tally = items_of(trie.count_class), items_of(trie.tally)

    def child(self, node: int, value: int) -> int:
        """The child of `node` with that value, or ABSENT."""
        if node >= self._parents:
            return ABSENT
        end = self._first_child[node + 1]
        child = bisect_left(self._value, value, self._first_child[node], end)
        return child if child < end and self._value[child] == value else ABSENT
