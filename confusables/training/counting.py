"""Counting the contexts of one pair of words, and choosing which to keep."""

from typing import NamedTuple

import numpy as np

from confusables.contexts import BAG_BOUNDS, CHAINED, DEPTH, ORDERS, TESTS, refined
from confusables.training.examples import Sample
from corpora.arrays import Array
from corpora.jit import kernel, wide
from corpora.parallel import stop_point
from igtree.cluster.records import recordable


@recordable
class Level(NamedTuple):
    """Contexts of one length. A parent is an index in the level above; in the first, it is the trie."""

    parent: Array
    value: Array
    counts: Array  # (2, contexts)


class Counted(NamedTuple):
    levels: list[Level]  # Only the contexts seen often enough.
    held_out: Array  # (2, TESTS, chosen) float32: each chosen example's counts without its own passage


def count_contexts(sample: Sample, values: Array, chosen: Array, min_count: int) -> Counted:
    """`values` is the value of every test for every example, and `chosen` marks those to hold out."""
    held_out = np.zeros((2, len(TESTS), np.count_nonzero(chosen)), np.float32)
    pieces: list[list[Level]] = [[] for _ in range(DEPTH)]

    def count(level: int, tests: slice, parents: Array, parent_ids: Array) -> tuple[Array, Array]:
        stop_point()
        nodes, parent, value = _number(parents, values[tests])
        counts = _count(nodes, len(value), sample.labels, sample.passages, chosen, held_out, tests.start)
        common = counts[0] + counts[1] >= min_count
        before = sum(len(piece.value) for piece in pieces[level])
        pieces[level].append(Level(parent_ids[parent[common]], value[common], counts[:, common]))
        # A longer context cannot be seen more often, so the examples of a rare one drop out.
        return np.append(np.where(common, np.cumsum(common) - 1, -1), -1).astype(np.int32)[
            nodes[0]
        ], before + np.arange(common.sum())

    everything = np.zeros(values.shape[1], np.int32)
    for trie in range(len(ORDERS)):
        parents, parent_ids = everything, np.array([trie])
        for level, test in enumerate(range(trie, CHAINED, len(ORDERS))):
            parents, parent_ids = count(level, slice(test, test + 1), parents, parent_ids)
    for bag in range(len(BAG_BOUNDS) - 1):
        count(
            0,
            slice(int(BAG_BOUNDS[bag]), int(BAG_BOUNDS[bag + 1])),
            everything,
            np.array([len(ORDERS) + bag]),
        )
    levels = [
        Level(*(np.concatenate(field, axis=-1) for field in zip(*level, strict=True))) for level in pieces
    ]
    return Counted(levels, held_out)


def _surprise(counts: Array, shares: Array) -> tuple[Array, Array]:
    """What a context's own shares gain in likelihood over the shorter context's, and those shares."""
    own = refined(counts, shares)
    return ((counts[0] + counts[1]) * (own * np.log(own / shares)).sum(axis=0)), own


def keep_best(levels: list[Level], prior: Array, most: int) -> tuple[list[Level], float]:
    """At most `most` contexts, with their parents, and the least surprise that earned a place."""
    worth, shares = [], np.repeat(prior, len(ORDERS) + len(BAG_BOUNDS), axis=1)
    for level in levels:
        surprise, shares = _surprise(level.counts.astype(np.float32), shares[:, level.parent])
        worth.append(surprise)
    for depth in range(DEPTH - 1, 0, -1):
        np.maximum.at(worth[depth - 1], levels[depth].parent, worth[depth])
    ranked = np.sort(np.concatenate(worth))
    least = max(float(ranked[-most - 1]) if most < len(ranked) else 0.0, 0.01)
    kept: list[Level] = []
    new_ids = np.arange(len(ORDERS) + len(BAG_BOUNDS))
    for level, surprise in zip(levels, worth, strict=True):
        rows = np.flatnonzero(surprise > least)
        rows = rows[np.lexsort((level.value[rows], new_ids[level.parent[rows]]))]
        kept.append(Level(new_ids[level.parent[rows]], level.value[rows], level.counts[:, rows]))
        new_ids = np.zeros(len(surprise), np.int64)
        new_ids[rows] = np.arange(len(rows))
    return kept, least


def prune_held_out(counts: Array, prior: Array, min_count: int, least: float) -> Array:
    """Zero the counts that would not have been kept, so the stacker learns from what it will be given."""
    counts = counts * (counts[0] + counts[1] >= min_count)
    kept, shares = np.empty(counts.shape[1:], bool), prior[:, None]
    kept[CHAINED:] = _surprise(counts[:, CHAINED:], shares)[0] > least
    levels = [slice(start, start + len(ORDERS)) for start in range(0, CHAINED, len(ORDERS))]
    for level in levels:
        surprise, shares = _surprise(counts[:, level], shares)
        kept[level] = surprise > least
    for depth in range(DEPTH - 1, 0, -1):
        kept[levels[depth - 1]] |= kept[levels[depth]]
    return counts * kept


@kernel
def _number(parents: Array, values: Array) -> tuple[Array, Array, Array]:
    """Number the distinct (parent, value) pairs. Returns each cell's number, and each number's pair.

    A cell gets -1 if its parent is, or if it is an empty place of a bag.
    """
    is_bag = len(values) > 1
    most = min(values.size, (wide(parents.max()) + 1) << 16)
    bits = 4
    while 1 << bits < 2 * most:
        bits += 1
    slots = np.full(1 << bits, -1, np.int32)
    nodes = np.full(values.shape, -1, np.int32)
    parent, value = np.empty(most, np.int32), np.empty(most, np.uint16)
    made = 0
    for row in range(len(values)):
        for i in range(len(parents)):
            if parents[i] < 0 or (is_bag and not values[row, i]):
                continue
            slot = (((wide(parents[i]) * 40503 + values[row, i]) & 0x7FFFFFFF) * 2654435761 & 0xFFFFFFFF) >> (
                32 - bits
            )
            while slots[slot] >= 0 and (
                parent[slots[slot]] != parents[i] or value[slots[slot]] != values[row, i]
            ):
                slot = (slot + 1) & (len(slots) - 1)
            if slots[slot] < 0:
                slots[slot], parent[made], value[made] = made, parents[i], values[row, i]
                made += 1
            nodes[row, i] = slots[slot]
    return nodes, parent[:made], value[:made]


@kernel
def _add(counts: Array, nodes: Array, labels: Array, start: int, end: int, step: int) -> None:
    for row in range(len(nodes)):
        for i in range(start, end):
            if nodes[row, i] >= 0:
                counts[labels[i], nodes[row, i]] += step


@kernel
def _count(
    nodes: Array, size: int, labels: Array, passages: Array, chosen: Array, held_out: Array, first_test: int
) -> Array:
    counts = np.zeros((2, size), np.int32)
    start = column = wide(0)
    _add(counts, nodes, labels, start, len(labels), wide(1))
    while start < len(labels):
        end = start
        while end < len(labels) and passages[end] == passages[start]:
            end += 1
        _add(counts, nodes, labels, start, end, wide(-1))
        for i in range(start, end):
            for row in range(len(nodes) if chosen[i] else 0):
                if nodes[row, i] >= 0:
                    held_out[0, first_test + row, column] = counts[0, nodes[row, i]]
                    held_out[1, first_test + row, column] = counts[1, nodes[row, i]]
            column += chosen[i]
        _add(counts, nodes, labels, start, end, wide(1))
        start = end
    return counts
