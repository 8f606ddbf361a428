"""Interpolated modified Kneser-Ney (Chen and Goodman, 1998) over a trie of class counts.

Each tally is split in two: it keeps most for its own word, and passes a discount to the parent node,
which is the context without its oldest word. At a node,

    P(word) = (kept(tally of word) + rest * P(word at the parent)) / total

where `rest` is all that the node's tallies pass, and `total` is `rest` plus all that they keep.

Say "cup of" was followed by tea 3 times and by milk once, and the discounts for those counts are 1.5
and 0.5. Then rest is 2, total is 4, and P(tea | cup of) = (1.5 + 2 * P(tea | of)) / 4.

What a tally keeps and passes is looked up in tables. So a pruned model, whose tallies are not counts
but codes for shares (see `pruning`), is read by the same kernels.
"""

from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from corpora.support.arrays import Array, frozen
from corpora.support.jit import inner_kernel, kernel, wide
from corpora.support.parallel import run_tasks, slices
from corpora.support.progress import phase
from igtree.trie.layout import Trie

STEPS = 256  # Tallies below this are looked up; larger ones all have the last discount.
DISCOUNTS = 4  # A level has one each for tallies of 0, 1, 2, and 3 or more.
CROWDED = 32  # A node with more entries than this has its sums stored.
# The largest tally is stored for each block of 2**5 entries and each wide block of 2**10.
BLOCK_BITS, WIDE_BITS = 5, 10
_FALLBACK_DISCOUNTS = (0.0, 0.5, 1.0, 1.5)  # For levels with too few counts to estimate from.
_NODES_PER_TASK = _TALLIES_AT_ONCE = 1 << 18


class Smoothing(NamedTuple):
    """Tables are stored flat, a row after a row."""

    kept: Array  # (levels, STEPS) float64: what a tally keeps for its own word
    passed: Array  # (levels, DISCOUNTS) float64: what it passes to the parent
    rest: Array  # (nodes,) uint8: more for the parent, as a column of `kept`; empty unless pruned
    crowded: Array  # (crowded nodes,) int64, sorted
    crowded_sums: Array  # (crowded nodes, 2) float64: the total and the rest of each
    block_max: Array  # (blocks,): the largest tally in each, so that a search can skip it
    wide_max: Array  # (wide blocks,)


class Smoothed(NamedTuple):
    """What the kernels read: a `Trie` and its `Smoothing` in one flat tuple, which numba passes quickly."""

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
    depth: int  # The words in the longest context.
    words: int  # With the paragraph end and the unknown word.

    @classmethod
    def of(cls, trie: Trie, smoothing: Smoothing, words: int) -> Self:
        trie = trie.frozen()
        arrays = (trie.value, trie.first_child, trie.first_count, trie.count_class, trie.tally)
        return cls._make([*arrays, *map(frozen, smoothing), len(trie.offsets), words])


def kneser_ney(trie: Trie, words: int, threads: int) -> Smoothing:
    """Overwrites the counts of the nodes that have children."""
    count_continuations(trie, words, threads)
    with phase("smoothing", None):
        kept, passed = discounted(estimate_discounts(trie))
        return summarise(trie, kept, passed, rest=np.empty(0, np.uint8))


def count_continuations(trie: Trie, words: int, threads: int) -> None:
    """In place: a node with children counts, for each word, how many of them saw it.

    A short context matters when the longer ones fail. Then "Francisco", which is common but only
    ever follows "San", should be unlikely.
    """
    trie.tally.flags.writeable = True

    def recount(nodes: slice) -> int:
        entry_of_word = np.empty(words, np.int64)
        _recount(
            trie.first_child,
            trie.first_count,
            trie.count_class,
            trie.tally,
            nodes.start,
            nodes.stop,
            entry_of_word,
        )
        return int(nodes.stop - nodes.start)

    with phase("smoothing", len(trie.first_child), " nodes") as advance:
        for done in run_tasks(recount, slices(len(trie.first_child) - 1, _NODES_PER_TASK), threads):
            advance(done)
    frozen(trie.tally)


def entries_by_level(trie: Trie) -> list[slice]:
    """The entries of the root, then those of all contexts of one word, and so on."""
    return [slice(start, end) for start, end in pairwise(trie.first_count[trie.level_bounds()].tolist())]


def small_counts(tally: Array) -> Array:
    """How many tallies are 1, 2, 3 and 4."""
    blocks = [tally[block] for block in slices(len(tally), _TALLIES_AT_ONCE)]
    return np.sum([[np.count_nonzero(block == count) for count in range(1, 5)] for block in blocks], axis=0)


def estimate_discounts(trie: Trie) -> Array:
    """(levels, DISCOUNTS)."""
    small = np.zeros((len(trie.offsets) + 1, 4), np.int64)
    for level, entries in enumerate(entries_by_level(trie)):
        small[level] = small_counts(trie.tally[entries])
    return discounts_from(small)


def discounts_from(small: Array) -> Array:
    """Chen and Goodman's discounts, (levels, DISCOUNTS), from each level's `small_counts`.

    With n(c) tallies equal to c, the discount of c is c - (c + 1) * Y * n(c + 1) / n(c), where
    Y = n(1) / (n(1) + 2 * n(2)).
    """
    discounts = np.tile(_FALLBACK_DISCOUNTS, (len(small), 1))
    counts = np.array([1, 2, 3])
    for level, row in enumerate(small):
        ones, twos = row[:2]
        with_count, with_one_more = row[:3], row[1:]
        if not with_count.all():
            continue
        estimate = counts - (counts + 1) * ones / (ones + 2 * twos) * with_one_more / with_count
        # The search for the best words relies on this.
        larger_keeps_more = (np.diff(counts - estimate, prepend=0) >= 0).all()
        if (estimate > 0).all() and larger_keeps_more:
            discounts[level, 1:] = estimate
    return discounts


def discounted(discounts: Array) -> tuple[Array, Array]:
    """The tables `kept` and `passed` of a `Smoothing`."""
    tallies = np.arange(STEPS)
    kept = tallies - discounts[:, np.minimum(tallies, DISCOUNTS - 1)]
    return kept.ravel(), discounts.ravel()


def summarise(trie: Trie, kept: Array, passed: Array, rest: Array) -> Smoothing:
    """Add to the three tables what spares a query from reading all the entries of a large node."""
    pieces = []
    for nodes in slices(trie.nodes, _NODES_PER_TASK):
        sizes = np.diff(trie.first_count[nodes.start : nodes.stop + 1])
        pieces.append(nodes.start + np.flatnonzero(sizes > CROWDED))
    crowded = np.concatenate(pieces)
    levels = np.searchsorted(trie.level_bounds(), crowded, "right") - 1
    sums = crowded_sums(trie, kept, passed, rest, crowded, levels)
    block_max = block_maxima(trie.tally, 2**BLOCK_BITS)
    wide_max = block_maxima(block_max, 2 ** (WIDE_BITS - BLOCK_BITS))
    return Smoothing(kept, passed, rest, crowded, sums, block_max, wide_max)


def block_maxima(values: Array, block_size: int) -> Array:
    return np.maximum.reduceat(values, np.arange(0, len(values), block_size))


def crowded_sums(trie: Trie, kept: Array, passed: Array, rest: Array, crowded: Array, levels: Array) -> Array:
    """The total and the rest of each of the nodes `crowded` in turn. `levels` holds the level of each."""
    sums = np.zeros(2 * len(crowded))
    # The empty arrays have their final types, so that the kernels are compiled only once.
    unfinished = Smoothing(kept, passed, rest, crowded, sums[:0], trie.tally[:0], trie.tally[:0])
    _sum_nodes(Smoothed.of(trie, unfinished, words=0), levels, sums)
    return sums


@inner_kernel
def kept_of(model: Smoothed, level: int, tally: int) -> float:
    """What a tally keeps for its own word."""
    step = min(max(tally, 0), STEPS - 1)
    beyond_table = tally - step
    return float(model.kept[level * STEPS + step] + beyond_table)


@inner_kernel
def sum_node(model: Smoothed, node: int, level: int) -> tuple[float, float]:
    """The total and the rest of a node."""
    kept = 0.0
    rest = model.kept[level * STEPS + wide(model.rest[node])] if len(model.rest) else 0.0
    for entry in range(model.first_count[node], model.first_count[node + 1]):
        tally = wide(model.tally[entry])
        kept += kept_of(model, level, tally)
        rest += model.passed[level * DISCOUNTS + min(max(tally, 0), DISCOUNTS - 1)]
    return kept + rest, rest


@inner_kernel
def _sum_nodes(model: Smoothed, levels: Array, sums: Array) -> None:
    for row in range(len(levels)):
        total, rest = sum_node(model, model.crowded[row], levels[row])
        sums[2 * row] = total
        sums[2 * row + 1] = rest


@kernel
def _recount(
    first_child: Array,
    first_count: Array,
    count_class: Array,
    tally: Array,
    start: int,
    end: int,
    entry_of_word: Array,
) -> None:
    """`count_continuations` for the nodes from `start` to `end`. `entry_of_word` is scratch space."""
    for node in range(start, end):
        children = first_child[node + 1] - first_child[node]
        if not children:
            continue
        first_own, end_own = first_count[node], first_count[node + 1]
        if end_own - first_own == 1:  # Then every child saw that one word.
            tally[first_own] = children
            continue
        for own in range(first_own, end_own):
            entry_of_word[count_class[own]] = own
            tally[own] = 0
        # The children are neighbours, so their entries are too.
        for childs_entry in range(first_count[first_child[node]], first_count[first_child[node + 1]]):
            own = entry_of_word[count_class[childs_entry]]
            if first_own <= own < end_own:  # It always is, unless the counts come from a damaged file.
                tally[own] += 1
