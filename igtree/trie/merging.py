"""Adding one trie of class counts to another."""

from typing import NamedTuple

import numpy as np

from corpora.arrays import Array, index_type
from corpora.jit import kernel
from corpora.progress import phase
from igtree.trie.layout import Trie, counts_only

_NODES_AT_ONCE = 1 << 20
_PAST_THE_END = 1 << 40


class Renumbered(NamedTuple):
    """A trie, with the ids that its values and its classes take in the sum. Both maps must rise."""

    trie: Trie
    values: Array
    classes: Array


def merge(one: Renumbered, other: Renumbered) -> Trie:
    nodes, entries = one.trie.nodes + other.trie.nodes, len(one.trie.tally) + len(other.trie.tally)
    examples = sum(int(side.trie.tally.sum(dtype=np.int64)) for side in (one, other))
    # Sized for two tries with nothing in common; pages that are never written cost nothing.
    origins = np.zeros((nodes, 2), index_type(nodes))
    value, first_child = np.zeros(nodes, np.int32), np.ones(nodes + 1, index_type(nodes))
    first_count = np.zeros(nodes + 1, index_type(entries))
    count_class, tally = np.empty(entries, np.int32), np.empty(entries, index_type(examples))
    done = 0
    with phase("merging", nodes, " nodes") as advance:
        while done < first_child[done]:
            end = min(int(first_child[done]), done + _NODES_AT_ONCE)
            _merge_children(one, other, origins, done, end, value, first_child)
            _merge_counts(one, other, origins, done, end, first_count, count_class, tally)
            advance(end - done)
            done = end
    used = first_count[done]
    return counts_only(
        one.trie.offsets, value[:done], first_child[: done + 1],
        first_count[: done + 1], count_class[:used], tally[:used],
    )  # fmt: skip


@kernel
def _stretch(bounds: Array, node: int) -> tuple[int, int]:
    if not 0 <= node < len(bounds) - 1:
        return 0, 0
    return bounds[node], bounds[node + 1]


@kernel
def _merge_children(
    one: Renumbered, other: Renumbered, origins: Array, start: int, end: int, value: Array, first_child: Array
) -> None:
    """`origins` holds the node of each trie that a node of the sum comes from, or -1."""
    child = first_child[start]
    for node in range(start, end):
        a, a_end = _stretch(one.trie.first_child, origins[node, 0])
        b, b_end = _stretch(other.trie.first_child, origins[node, 1])
        while a < a_end or b < b_end:
            from_a = one.values[one.trie.value[a]] if a < a_end else _PAST_THE_END
            from_b = other.values[other.trie.value[b]] if b < b_end else _PAST_THE_END
            value[child] = min(from_a, from_b)
            origins[child, 0] = a if from_a <= from_b else -1
            origins[child, 1] = b if from_b <= from_a else -1
            a += from_a <= from_b
            b += from_b <= from_a
            child += 1
        first_child[node + 1] = child


@kernel
def _merge_counts(
    one: Renumbered, other: Renumbered, origins: Array, start: int, end: int,
    first_count: Array, count_class: Array, tally: Array,
) -> None:  # fmt: skip
    entry = first_count[start]
    for node in range(start, end):
        a, a_end = _stretch(one.trie.first_count, origins[node, 0])
        b, b_end = _stretch(other.trie.first_count, origins[node, 1])
        while a < a_end or b < b_end:
            from_a = one.classes[one.trie.count_class[a]] if a < a_end else _PAST_THE_END
            from_b = other.classes[other.trie.count_class[b]] if b < b_end else _PAST_THE_END
            count_class[entry], tally[entry] = min(from_a, from_b), 0
            if from_a <= from_b:
                tally[entry] += one.trie.tally[a]
                a += 1
            if from_b <= from_a:
                tally[entry] += other.trie.tally[b]
                b += 1
            entry += 1
        first_count[node + 1] = entry
