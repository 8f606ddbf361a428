"""Interpolated modified Kneser-Ney over a trie of class counts.

At a node, P(word) = (kept(count) + rest * P(word at the parent)) / total, where `rest` is what the
discounts took and `total` is the sum of all that was kept, plus `rest`.
"""

from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from corpora.arrays import Array, frozen
from corpora.jit import inner_kernel, kernel, wide
from corpora.parallel import run_tasks, slices
from corpora.progress import phase
from igtree.trie.layout import Trie

STEPS = 256  # Tallies below this are looked up; larger ones all have the last discount.
CROWDED = 32  # A node with more classes than this has its sums stored.
BLOCK_BITS, WIDE_BITS = 5, 10
_FALLBACK_DISCOUNTS = (0.0, 0.5, 1.0, 1.5)  # For levels with too few counts to estimate from.
_NODES_PER_TASK = 1 << 18


class Smoothing(NamedTuple):
    kept: Array  # (levels * STEPS,) float64: what a tally keeps for its own word
    passed: Array  # (levels * 4,) float64: what it passes to the parent; the last serves 3 and over
    rest: Array  # (nodes,) uint8: more for the parent, in the steps of `kept`; empty unless pruned
    crowded: Array  # int64 nodes, sorted
    crowded_sums: Array  # float64 total and rest of each in turn
    block_max: Array  # the largest tally in each block of entries, so that a search can skip it
    wide_max: Array


class Smoothed(NamedTuple):
    """What the kernels read, in one flat tuple, which numba passes quickly."""

    value: Array
    first_child: Array
    first_count: Array
    count_class: Array
    tally: Array
    kept: Array
    passed: Array
    rest: Array
    crowded: Array
    crowded_sums: Array
    block_max: Array
    wide_max: Array
    depth: int
    words: int  # With the paragraph end and the unknown word.

    @classmethod
    def of(cls, trie: Trie, smoothing: Smoothing, words: int) -> Self:
        arrays = (trie.value, trie.first_child, trie.first_count, trie.count_class, trie.tally, *smoothing)
        return cls._make([*map(frozen, arrays), len(trie.offsets), words])


def count_continuations(trie: Trie, words: int, threads: int) -> None:
    """In place: a node with children counts, for each word, how many of them saw it."""
    trie.tally.flags.writeable = True

    def recount(nodes: slice) -> int:
        slots = np.empty(words, np.int64)
        _recount(
            trie.first_child, trie.first_count, trie.count_class, trie.tally, nodes.start, nodes.stop, slots
        )
        return int(nodes.stop - nodes.start)

    with phase("smoothing", len(trie.first_child), " nodes") as advance:
        for done in run_tasks(recount, slices(len(trie.first_child) - 1, _NODES_PER_TASK), threads):
            advance(done)
    frozen(trie.tally)


def small_counts(tally: Array) -> Array:
    """How many tallies are 1, 2, 3 and 4."""
    blocks = [tally[block] for block in slices(len(tally), 1 << 18)]
    return np.sum([[np.count_nonzero(block == count) for count in range(1, 5)] for block in blocks], axis=0)


def estimate_discounts(trie: Trie) -> Array:
    counts = np.zeros((len(trie.offsets) + 1, 4), np.int64)
    for level, ends in enumerate(pairwise(trie.first_count[trie.level_bounds()])):
        counts[level] = small_counts(trie.tally[slice(*ends)])
    return discounts_from(counts)


def discounts_from(small: Array) -> Array:
    """Chen and Goodman's discounts for counts of 0, 1, 2 and more, from each level's small counts."""
    discounts, counts = np.tile(_FALLBACK_DISCOUNTS, (len(small), 1)), np.arange(1, 4)
    for level, n in enumerate(small):
        if n[:3].all():
            estimate = counts - (counts + 1) * n[0] / (n[0] + 2 * n[1]) * n[1:] / n[:3]
            # The search for the best words relies on a larger count keeping more.
            if (estimate > 0).all() and (np.diff(counts - estimate, prepend=0) >= 0).all():
                discounts[level, 1:] = estimate
    return discounts


def discounted(discounts: Array) -> tuple[Array, Array]:
    """The tables of what a tally keeps and passes."""
    return (np.arange(STEPS) - discounts[:, np.minimum(np.arange(STEPS), 3)]).ravel(), discounts.ravel()


def kneser_ney(trie: Trie, words: int, threads: int) -> Smoothing:
    """Overwrites the counts of the nodes that have children."""
    count_continuations(trie, words, threads)
    with phase("smoothing", None):
        return summarise(trie, *discounted(estimate_discounts(trie)), np.empty(0, np.uint8))


def summarise(trie: Trie, kept: Array, passed: Array, rest: Array) -> Smoothing:
    crowded = np.concatenate([
        np.flatnonzero(np.diff(trie.first_count[nodes.start : nodes.stop + 1]) > CROWDED) + nodes.start
        for nodes in slices(trie.nodes, _NODES_PER_TASK)
    ])  # fmt: skip
    block_max = np.maximum.reduceat(trie.tally, np.arange(0, len(trie.tally), 1 << BLOCK_BITS))
    wide_max = np.maximum.reduceat(block_max, np.arange(0, len(block_max), 1 << WIDE_BITS - BLOCK_BITS))
    levels = np.searchsorted(trie.level_bounds(), crowded, "right") - 1
    sums = crowded_sums(trie, kept, passed, rest, crowded, levels)
    return Smoothing(kept, passed, rest, crowded, sums, block_max, wide_max)


def crowded_sums(trie: Trie, kept: Array, passed: Array, rest: Array, crowded: Array, levels: Array) -> Array:
    sums = np.zeros(2 * len(crowded))
    smoothing = Smoothing(kept, passed, rest, crowded, sums[:0], trie.tally[:0], trie.tally[:0])
    _sum_nodes(Smoothed.of(trie, smoothing, 0), levels, sums)
    return sums


@inner_kernel
def kept_of(model: Smoothed, level: int, tally: int) -> float:
    step = min(max(tally, 0), STEPS - 1)
    return float(model.kept[level * STEPS + step] + (tally - step))


@inner_kernel
def sum_node(model: Smoothed, node: int, level: int) -> tuple[float, float]:
    """The total and the rest of a node."""
    kept = 0.0
    rest = model.kept[level * STEPS + model.rest[node]] if len(model.rest) else 0.0
    for entry in range(model.first_count[node], model.first_count[node + 1]):
        tally = wide(model.tally[entry])
        kept += kept_of(model, level, tally)
        rest += model.passed[level * 4 + min(max(tally, 0), 3)]
    return kept + rest, rest


@inner_kernel
def _sum_nodes(model: Smoothed, levels: Array, sums: Array) -> None:
    for i in range(len(levels)):
        sums[2 * i], sums[2 * i + 1] = sum_node(model, model.crowded[i], levels[i])


@kernel
def _recount(
    first_child: Array,
    first_count: Array,
    count_class: Array,
    tally: Array,
    start: int,
    end: int,
    slots: Array,
) -> None:
    for node in range(start, end):
        children = first_child[node + 1] - first_child[node]
        if not children:
            continue
        if first_count[node + 1] - first_count[node] == 1:
            tally[first_count[node]] = children
            continue
        for entry in range(first_count[node], first_count[node + 1]):
            slots[count_class[entry]] = entry
            tally[entry] = 0
        for entry in range(first_count[first_child[node]], first_count[first_child[node + 1]]):
            slot = slots[count_class[entry]]
            if first_count[node] <= slot < first_count[node + 1]:
                tally[slot] += 1
