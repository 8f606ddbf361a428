"""Kernels that split the nodes of one level into their children.

An example is a key: its current feature value above its 32-bit index in the task. Indices rise
with the class, so sorting keys keeps each node's examples in class order, and counting classes
is counting runs.
"""

import numpy as np

from corpora.arrays import Array
from corpora.jit import kernel
from igtree.trie.layout import SHARE_SCALE

_INDEX = (1 << 32) - 1
_INSERTION_SORT_MOST = 40


@kernel
def fill_keys(cells: Array, positions: Array, offset: int, keys: Array, starts: Array, ends: Array) -> None:
    """Put the feature at `offset` into the keys of each node."""
    for node in range(len(starts)):
        for i in range(starts[node], ends[node]):
            index = keys[i] & _INDEX
            keys[i] = (np.int64(cells[positions[index] + offset]) << 32) | index


@kernel
def fill_keys_from_column(column: Array, keys: Array, starts: Array, ends: Array) -> None:
    for node in range(len(starts)):
        for i in range(starts[node], ends[node]):
            index = keys[i] & _INDEX
            keys[i] = (np.int64(column[index]) << 32) | index


@kernel
def sort_nodes(keys: Array, starts: Array, ends: Array, value_bits: int) -> None:
    largest = 0
    for node in range(len(starts)):
        largest = max(largest, ends[node] - starts[node])
    spare, buckets = np.empty(largest, np.int64), np.empty(1 << 12, np.int64)
    for node in range(len(starts)):
        start, end = starts[node], ends[node]
        if end - start > _INSERTION_SORT_MOST:
            _radix_sort(keys[start:end], spare, buckets, value_bits)
            continue
        for i in range(start + 1, end):
            key, at = keys[i], i
            while at > start and keys[at - 1] > key:
                keys[at] = keys[at - 1]
                at -= 1
            keys[at] = key


@kernel
def _radix_sort(keys: Array, spare: Array, buckets: Array, value_bits: int) -> None:
    widest = 7 if len(keys) < 600 else 12
    passes = (value_bits + widest - 1) // widest
    bits = (value_bits + passes - 1) // passes
    mask = (1 << bits) - 1
    source, target = keys, spare[: len(keys)]
    for step in range(passes):
        shift = 32 + step * bits
        for digit in range(mask + 1):
            buckets[digit] = 0
        for key in source:
            buckets[(key >> shift) & mask] += 1
        start = 0
        for digit in range(mask + 1):
            buckets[digit], start = start, start + buckets[digit]
        for key in source:
            digit = (key >> shift) & mask
            target[buckets[digit]] = key
            buckets[digit] += 1
        source, target = target, source
    if passes % 2:
        for i in range(len(keys)):
            keys[i] = spare[i]


@kernel
def split_nodes(
    keys: Array, classes: Array, starts: Array, ends: Array, parent_best: Array, drop_below: int
) -> tuple[Array, Array, Array, Array, Array, Array, Array]:
    """Make a child for each run of one value in each node's sorted keys.

    Returns each node's number of children, and each child's value, best class, share, start, end
    and number of classes. A child with fewer than `drop_below` examples, all of its parent's class,
    is left out.
    """
    most = 0
    for node in range(len(starts)):
        most += ends[node] - starts[node]
    children = np.zeros(len(starts), np.int32)
    values, best, share = np.empty(most, np.int32), np.empty(most, np.int32), np.empty(most, np.uint8)
    child_starts, child_ends = np.empty(most, np.int64), np.empty(most, np.int64)
    class_counts = np.empty(most, np.int32)
    made = 0
    for node in range(len(starts)):
        at, end = starts[node], ends[node]
        while at < end:
            start, value = at, keys[at] >> 32
            current, run, longest, winner, distinct = -1, 0, 0, -1, 0
            while at < end and keys[at] >> 32 == value:
                label = classes[keys[at] & _INDEX]
                distinct += label != current
                run = run + 1 if label == current else 1
                current = label
                if run > longest:
                    longest, winner = run, label
                at += 1
            values[made], best[made], class_counts[made] = value, winner, distinct
            share[made] = max(1.0, SHARE_SCALE * longest / (at - start + 1) + 0.5)
            child_starts[made], child_ends[made] = start, at
            kept = not (at - start < drop_below and distinct == 1 and winner == parent_best[node])
            made += kept
            children[node] += kept
    return (
        children, values[:made].copy(), best[:made].copy(), share[:made].copy(),
        child_starts[:made], child_ends[:made], class_counts[:made].copy(),
    )  # fmt: skip


@kernel
def count_classes(
    keys: Array, classes: Array, weights: Array, starts: Array, ends: Array, labels: Array, counts: Array
) -> None:
    """Fill `labels` and the zeroed `counts` with the classes of each node in turn. `weights` may be empty."""
    entry = -1
    for node in range(len(starts)):
        current = -1
        for at in range(starts[node], ends[node]):
            label = classes[keys[at] & _INDEX]
            entry += label != current
            current = label
            labels[entry] = label
            if len(weights):
                counts[entry] += weights[keys[at] & _INDEX]
            else:
                counts[entry] += 1


@kernel
def prune_children(children: Array, parent_best: Array, best: Array, grandchildren: Array) -> Array:
    """Mark the children that differ from their parent or have children, and recount `children`."""
    keep = np.empty(len(best), np.bool_)
    child = 0
    for node in range(len(children)):
        kept = 0
        for _ in range(children[node]):
            keep[child] = grandchildren[child] > 0 or best[child] != parent_best[node]
            kept += keep[child]
            child += 1
        children[node] = kept
    return keep
