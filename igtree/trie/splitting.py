"""Kernels that split the nodes of one level into their children.

An example is an int64 *key*: its current feature value in the upper half, and its index in the task in the
lower. Node i has the examples `keys[starts[i]:ends[i]]`. Indices rise with the class, so sorting keys
keeps each node's examples in class order, and counting classes is counting runs.

With keys written as value:index, and the classes [A, A, A, B, B] by index, a node sorted to
`4:0 4:3 4:4 9:1 9:2` has two children: value 4, with the classes A B B, and value 9, with A A.
"""

from typing import NamedTuple

import numpy as np

from corpora.support.arrays import Array
from corpora.support.jit import inner_kernel, kernel, wide
from igtree.trie.layout import SHARE_SCALE

_INDEX_BITS = 32
_INDEX_MASK = (1 << _INDEX_BITS) - 1
_INSERTION_SORT_MOST = 40
# The bits of a radix sort's digit. For a few keys, clearing many buckets costs more than another pass.
_WIDE_DIGIT = 12
_NARROW_DIGIT = 7
_FEW_KEYS = 600


class Split(NamedTuple):
    """The children of a level's nodes. All arrays but the first are (children,)."""

    child_counts: Array  # (nodes,): how many children each node has
    value: Array
    best: Array  # The commonest class, and the lowest of those that tie.
    share: Array  # As in `Trie`.
    starts: Array  # Of its keys.
    ends: Array
    class_counts: Array  # How many different classes it has.


@inner_kernel
def _key(value: int, index: int) -> int:
    return (wide(value) << _INDEX_BITS) | index


@inner_kernel
def _value_of(key: int) -> int:
    return key >> _INDEX_BITS


@inner_kernel
def _index_of(key: int) -> int:
    return key & _INDEX_MASK


@kernel
def fill_keys(cells: Array, positions: Array, offset: int, keys: Array, starts: Array, ends: Array) -> None:
    """Put the feature at `offset` into the keys of each node."""
    for node in range(len(starts)):
        for i in range(starts[node], ends[node]):
            index = _index_of(keys[i])
            keys[i] = _key(cells[positions[index] + offset], index)


@kernel
def fill_keys_from_column(column: Array, keys: Array, starts: Array, ends: Array) -> None:
    """`fill_keys` for a feature whose values have been gathered, by index, in `column`."""
    for node in range(len(starts)):
        for i in range(starts[node], ends[node]):
            index = _index_of(keys[i])
            keys[i] = _key(column[index], index)


@kernel
def sort_nodes(keys: Array, starts: Array, ends: Array, value_bits: int) -> None:
    """Sort each node's keys, which are in order of index already. No value has more than `value_bits`."""
    largest = 0
    for node in range(len(starts)):
        largest = max(largest, ends[node] - starts[node])
    spare = np.empty(largest, np.int64)
    buckets = np.empty(1 << _WIDE_DIGIT, np.int64)
    for node in range(len(starts)):
        start, end = starts[node], ends[node]
        if end - start > _INSERTION_SORT_MOST:
            _radix_sort(keys[start:end], spare, buckets, value_bits)
            continue
        for i in range(start + 1, end):  # An insertion sort.
            key, at = keys[i], i
            while at > start and keys[at - 1] > key:
                keys[at] = keys[at - 1]
                at -= 1
            keys[at] = key


@kernel
def _radix_sort(keys: Array, spare: Array, buckets: Array, value_bits: int) -> None:
    """Sort by value, from its lowest digit up. Each pass is stable, so the indices need none."""
    widest = _NARROW_DIGIT if len(keys) < _FEW_KEYS else _WIDE_DIGIT
    passes = (value_bits + widest - 1) // widest
    digit_bits = (value_bits + passes - 1) // passes
    digit_mask = (1 << digit_bits) - 1
    source, target = keys, spare[: len(keys)]
    for step in range(passes):
        shift = _INDEX_BITS + step * digit_bits
        # A bucket first counts its digit, and then points to where the next key with that digit goes.
        for digit in range(digit_mask + 1):
            buckets[digit] = 0
        for key in source:
            buckets[(key >> shift) & digit_mask] += 1
        start = 0
        for digit in range(digit_mask + 1):
            count = buckets[digit]
            buckets[digit] = start
            start += count
        for key in source:
            digit = (key >> shift) & digit_mask
            target[buckets[digit]] = key
            buckets[digit] += 1
        source, target = target, source
    ended_in_spare = passes % 2 == 1
    if ended_in_spare:
        for i in range(len(keys)):
            keys[i] = spare[i]


def split_nodes(
    keys: Array, classes: Array, starts: Array, ends: Array, parent_best: Array, drop_below: int
) -> Split:
    """Make a child for each run of one value in each node's sorted keys. `classes` is by index.

    A child with fewer than `drop_below` examples, all of its parent's best class, is left out.
    """
    return Split(*_split_nodes(keys, classes, starts, ends, parent_best, drop_below))


@kernel
def _split_nodes(
    keys: Array, classes: Array, starts: Array, ends: Array, parent_best: Array, drop_below: int
) -> tuple[Array, ...]:
    most = 0  # A child for every example.
    for node in range(len(starts)):
        most += ends[node] - starts[node]
    child_counts = np.zeros(len(starts), np.int32)
    values = np.empty(most, np.int32)
    best = np.empty(most, np.int32)
    share = np.empty(most, np.uint8)
    child_starts = np.empty(most, np.int64)
    child_ends = np.empty(most, np.int64)
    class_counts = np.empty(most, np.int32)

    made = 0
    for node in range(len(starts)):
        first_child = made
        inherited = parent_best[node]
        at, end = starts[node], ends[node]
        while at < end:
            # Read one child's keys. Its commonest class is its longest run of one class.
            start, value = at, _value_of(keys[at])
            previous = winner = -1
            run = longest = distinct = 0
            while at < end and _value_of(keys[at]) == value:
                label = classes[_index_of(keys[at])]
                if label != previous:
                    distinct += 1
                    run = 0
                previous = label
                run += 1
                if run > longest:
                    longest, winner = run, label
                at += 1
            size = at - start

            # A child that is left out is written too, and the next one overwrites it.
            values[made] = value
            best[made] = winner
            share[made] = max(1.0, SHARE_SCALE * longest / (size + 1) + 0.5)
            child_starts[made] = start
            child_ends[made] = at
            class_counts[made] = distinct
            is_left_out = size < drop_below and distinct == 1 and winner == inherited
            if not is_left_out:
                made += 1
        child_counts[node] = made - first_child
    # Those that outlive the level are copied, so that they do not hold on to the unused room.
    return (
        child_counts,
        values[:made].copy(),
        best[:made].copy(),
        share[:made].copy(),
        child_starts[:made],
        child_ends[:made],
        class_counts[:made].copy(),
    )


@kernel
def count_classes(
    keys: Array, classes: Array, starts: Array, ends: Array, labels: Array, counts: Array
) -> None:
    """Fill `labels` and the zeroed `counts` with the classes of each node in turn."""
    entry = -1
    for node in range(len(starts)):
        previous = -1
        for at in range(starts[node], ends[node]):
            label = classes[_index_of(keys[at])]
            if label != previous:
                entry += 1
            previous = label
            labels[entry] = label
            counts[entry] += 1


@kernel
def prune_children(child_counts: Array, parent_best: Array, best: Array, grandchild_counts: Array) -> Array:
    """Mark the children that differ from their parent or have children, and recount `child_counts`.

    The first two arrays have an item for each parent, and the other two and the result for each child.
    """
    keep = np.empty(len(best), np.bool_)
    child = 0
    for node in range(len(child_counts)):
        kept = 0
        for _ in range(child_counts[node]):
            matters = grandchild_counts[child] > 0 or best[child] != parent_best[node]
            keep[child] = matters
            if matters:
                kept += 1
            child += 1
        child_counts[node] = kept
    return keep
