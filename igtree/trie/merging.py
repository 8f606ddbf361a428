"""Adding one trie of class counts to another."""

from typing import Any, NamedTuple

import numpy as np

from corpora.support.arrays import Array, index_type
from corpora.support.jit import kernel
from corpora.support.progress import phase
from igtree.trie.layout import Trie, counts_only

_NODES_AT_ONCE = 1 << 20
_PAST_THE_END = 1 << 40  # Above every id, so a list that has run out never comes first.
_ABSENT = -1
_ONE, _OTHER = 0, 1  # The columns of `origins`.


class Renumbered(NamedTuple):
    """A trie, with the ids that its values and its classes take in the sum. Both maps must rise."""

    trie: Trie
    values: Array
    classes: Array


def merge(one: Renumbered, other: Renumbered, tally_type: type[np.integer[Any]]) -> Trie:
    """The trie with every node of either, and the sums of their counts.

    Nodes of the sum are made in level order, and so are their own queue. Each remembers in `origins` which
    node of each trie it comes from. Its children, and its class counts, are a merge of two sorted lists.
    """
    nodes = one.trie.nodes + other.trie.nodes
    entries = len(one.trie.tally) + len(other.trie.tally)
    # Sized for two tries with nothing in common; pages that are never written cost nothing.
    origins = np.zeros((nodes, 2), index_type(nodes))
    value = np.zeros(nodes, np.int32)
    first_child = np.ones(nodes + 1, index_type(nodes))
    first_count = np.zeros(nodes + 1, index_type(entries))
    count_class = np.empty(entries, np.int32)
    tally = np.empty(entries, tally_type)

    done, made = 0, 1  # At first there is only the root, which comes from both roots.
    with phase("merging", nodes, " nodes") as advance:
        while done < made:
            end = min(made, done + _NODES_AT_ONCE)
            _merge_children(one, other, origins, done, end, value, first_child)
            _merge_counts(one, other, origins, done, end, first_count, count_class, tally)
            advance(end - done)
            done, made = end, int(first_child[end])
    used = first_count[made]
    return counts_only(
        offsets=one.trie.offsets,
        value=value[:made],
        first_child=first_child[: made + 1],
        first_count=first_count[: made + 1],
        count_class=count_class[:used],
        tally=tally[:used],
    )


@kernel
def _stretch(bounds: Array, node: int) -> tuple[int, int]:
    """The start and end of a node's children or counts. An absent or childless node has none."""
    if not 0 <= node < len(bounds) - 1:
        return 0, 0
    return bounds[node], bounds[node + 1]


@kernel
def _merge_children(
    one: Renumbered, other: Renumbered, origins: Array, start: int, end: int, value: Array, first_child: Array
) -> None:
    """Make the children of the sum's nodes from `start` up to `end`."""
    child = first_child[start]
    for node in range(start, end):
        at_one, end_one = _stretch(one.trie.first_child, origins[node, _ONE])
        at_other, end_other = _stretch(other.trie.first_child, origins[node, _OTHER])
        while at_one < end_one or at_other < end_other:
            next_one = one.values[one.trie.value[at_one]] if at_one < end_one else _PAST_THE_END
            next_other = other.values[other.trie.value[at_other]] if at_other < end_other else _PAST_THE_END
            value[child] = min(next_one, next_other)
            from_one = from_other = _ABSENT
            if next_one <= next_other:
                from_one = at_one
                at_one += 1
            if next_other <= next_one:
                from_other = at_other
                at_other += 1
            origins[child, _ONE] = from_one
            origins[child, _OTHER] = from_other
            child += 1
        first_child[node + 1] = child


@kernel
def _merge_counts(
    one: Renumbered,
    other: Renumbered,
    origins: Array,
    start: int,
    end: int,
    first_count: Array,
    count_class: Array,
    tally: Array,
) -> None:
    """Make the class counts of the sum's nodes from `start` up to `end`."""
    entry = first_count[start]
    for node in range(start, end):
        at_one, end_one = _stretch(one.trie.first_count, origins[node, _ONE])
        at_other, end_other = _stretch(other.trie.first_count, origins[node, _OTHER])
        while at_one < end_one or at_other < end_other:
            next_one = next_other = _PAST_THE_END
            if at_one < end_one:
                next_one = one.classes[one.trie.count_class[at_one]]
            if at_other < end_other:
                next_other = other.classes[other.trie.count_class[at_other]]
            count_class[entry] = min(next_one, next_other)
            tally[entry] = 0
            if next_one <= next_other:
                tally[entry] += one.trie.tally[at_one]
                at_one += 1
            if next_other <= next_one:
                tally[entry] += other.trie.tally[at_other]
                at_other += 1
            entry += 1
        first_count[node + 1] = entry
