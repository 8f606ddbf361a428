"""Counting the contexts of one pair of words, and choosing which to keep.

`confusables.experts.contexts` explains tests, orders and bags. In the shapes below, `n` is the number of
examples, and a leading 2 is the two words of the pair.
"""

from typing import NamedTuple

import numpy as np

from confusables.experts.contexts import (
    BAG_BOUNDS,
    BAGS,
    CHAINED,
    DEPTH,
    LEVEL_ROWS,
    ORDERS,
    TESTS,
    TRIES,
    both_words,
    refined,
    row_of,
)
from confusables.training.sets.examples import Sample
from corpora.support.arrays import Array
from corpora.support.jit import inner_kernel, kernel, wide
from corpora.support.parallel import stop_point
from corpora.tokens.vocabulary import EDGE
from igtree.shards.records import recordable

_NONE = -1  # In place of a context's number.
_VALUES = 1 << 16  # A test reads a uint16.
_LEAST_SURPRISE = 0.01  # A context that tells less is dropped even if there is room for it.


@recordable
class Level(NamedTuple):
    """Contexts of one length. Each is a shorter context, its parent, and what one more test read."""

    parent: Array  # (contexts,): an index in the level above; in the first level, the number of the trie
    value: Array  # (contexts,) uint16
    counts: Array  # (2, contexts)


class Counted(NamedTuple):
    levels: list[Level]  # Only the contexts seen often enough.
    held_out: Array  # (2, TESTS, chosen) float32: each chosen example's counts without its own passage


class _Parents(NamedTuple):
    """The contexts that one more test is about to split."""

    of_example: Array  # (n,) int32: an index in `ids`, or _NONE if the example has dropped out
    ids: Array  # (parents,): what `Level.parent` calls each


def count_contexts(sample: Sample, values: Array, chosen: Array, min_count: int) -> Counted:
    """Count both words in every context, one trie and one level at a time.

    `values`, (TESTS, n), is what each test read. `chosen`, (n,), marks the examples to hold out.
    """
    held_out = np.zeros((2, len(TESTS), np.count_nonzero(chosen)), np.float32)
    pieces: list[list[Level]] = [[] for _ in range(DEPTH)]  # For each level, a piece from each trie.

    def top_of(trie: int) -> _Parents:
        return _Parents(np.zeros(values.shape[1], np.int32), np.array([trie]))

    def split(parents: _Parents, level: int, first_row: int, end_row: int) -> _Parents:
        """Add the contexts that these tests make to `pieces`. They are the next level's parents."""
        stop_point()
        contexts, parent, value = _number_contexts(parents.of_example, values[first_row:end_row])
        counts = _count(contexts, len(value), sample.labels, sample.passages, chosen, held_out, first_row)
        common = np.flatnonzero(both_words(counts) >= min_count)
        first_id = sum(len(piece.value) for piece in pieces[level])
        pieces[level].append(Level(parents.ids[parent[common]], value[common], counts[:, common]))

        # A longer context cannot be seen more often, so the examples of a rare one drop out.
        renumbered = np.full(len(value) + 1, _NONE, np.int32)  # The extra item is what _NONE indexes.
        renumbered[common] = np.arange(len(common))
        return _Parents(renumbered[contexts[0]], first_id + np.arange(len(common)))

    for order in range(len(ORDERS)):
        parents = top_of(order)
        for level in range(DEPTH):
            row = row_of(order, level)
            parents = split(parents, level, row, row + 1)
    for bag in range(len(BAGS)):
        split(top_of(len(ORDERS) + bag), 0, int(BAG_BOUNDS[bag]), int(BAG_BOUNDS[bag + 1]))
    return Counted([_joined(level) for level in pieces], held_out)


def _joined(pieces: list[Level]) -> Level:
    return Level(
        parent=np.concatenate([piece.parent for piece in pieces]),
        value=np.concatenate([piece.value for piece in pieces]),
        counts=np.concatenate([piece.counts for piece in pieces], axis=1),
    )


def _surprise(counts: Array, shorter_shares: Array) -> tuple[Array, Array]:
    """What a context's own shares gain in likelihood over the shorter context's, and those shares.

    The gain is the context's count times the relative entropy between the two, much as in the entropy
    pruning of n-gram models. Both arguments and the shares are (2, ...), and the gain is (...).
    """
    shares = refined(counts, shorter_shares)
    relative_entropy = (shares * np.log(shares / shorter_shares)).sum(axis=0)
    return both_words(counts) * relative_entropy, shares


def keep_best(levels: list[Level], prior: Array, most: int) -> tuple[list[Level], float]:
    """The `most` contexts of the greatest surprise, or fewer, and the surprise that they all exceed.

    `prior` is (2, 1). The levels come back sorted by parent and then by value, as a trie needs them.
    """
    worth = _worth(levels, prior)
    ascending = np.sort(np.concatenate(worth))
    best_dropped = float(ascending[-most - 1]) if most < len(ascending) else 0.0
    least = max(best_dropped, _LEAST_SURPRISE)

    kept: list[Level] = []
    new_id = np.arange(TRIES)  # Of each context of the level above.
    for level, level_worth in zip(levels, worth, strict=True):
        rows = np.flatnonzero(level_worth > least)
        rows = rows[np.lexsort((level.value[rows], new_id[level.parent[rows]]))]
        kept.append(Level(new_id[level.parent[rows]], level.value[rows], level.counts[:, rows]))
        new_id = np.zeros(len(level_worth), np.int64)
        new_id[rows] = np.arange(len(rows))
    return kept, least


def _worth(levels: list[Level], prior: Array) -> list[Array]:
    """For each context, the greatest surprise at it or below it, so that no child outlives its parent."""
    worth = []
    shares = np.repeat(prior, TRIES, axis=1)
    for level in levels:
        surprise, shares = _surprise(level.counts.astype(np.float32), shares[:, level.parent])
        worth.append(surprise)
    for depth in reversed(range(1, DEPTH)):
        np.maximum.at(worth[depth - 1], levels[depth].parent, worth[depth])
    return worth


def prune_held_out(counts: Array, prior: Array, min_count: int, least: float) -> Array:
    """Zero the counts that would not have been kept, so the stacker learns from what it will be given.

    These are the rules of `count_contexts` and `keep_best`, for counts of the shape (2, TESTS, n).
    """
    counts = np.where(both_words(counts) >= min_count, counts, 0)
    kept = np.empty(counts.shape[1:], bool)
    shares = prior[:, None]
    surprise, _ = _surprise(counts[:, CHAINED:], shares)
    kept[CHAINED:] = surprise > least
    for rows in LEVEL_ROWS:
        surprise, shares = _surprise(counts[:, rows], shares)
        kept[rows] = surprise > least
    for depth in reversed(range(1, DEPTH)):
        kept[LEVEL_ROWS[depth - 1]] |= kept[LEVEL_ROWS[depth]]
    return np.where(kept, counts, 0)


@inner_kernel
def _hash(parent: int, value: int, bits: int) -> int:
    """Knuth's multiplicative hash: the top `bits` of the low 32 bits of the key times 2**32 / phi."""
    key = (wide(parent) * 40503 + value) & 0x7FFFFFFF
    return (key * 2654435761 & 0xFFFFFFFF) >> (32 - bits)


@kernel
def _number_contexts(parents: Array, values: Array) -> tuple[Array, Array, Array]:
    """Number the distinct (parent, value) pairs as they are met, in a hash table with linear probing.

    `parents` is (n,) and `values` is (tests, n), with more than one test only for a bag. Returns the
    context of each cell, (tests, n), and each context's parent and value. A cell gets _NONE if its parent
    is, or if it is an empty place of a bag.

    The parents [0, 0, 1, 0] with the values [[7, 9, 7, 7]] give [[0, 1, 2, 0]], [0, 0, 1] and [7, 9, 7].
    """
    is_bag = len(values) > 1
    most = min(values.size, (wide(parents.max()) + 1) * _VALUES)
    bits = 4
    while 1 << bits < 2 * most:  # The table stays at most half full.
        bits += 1
    table = np.full(1 << bits, _NONE, np.int32)
    slot_mask = len(table) - 1
    contexts = np.full(values.shape, _NONE, np.int32)
    parent_of = np.empty(most, np.int32)
    value_of = np.empty(most, np.uint16)
    made = 0
    for test in range(len(values)):
        for example in range(len(parents)):
            parent, value = parents[example], values[test, example]
            if parent < 0 or (is_bag and value == EDGE):
                continue
            slot = _hash(parent, value, bits)
            while table[slot] >= 0 and (parent_of[table[slot]] != parent or value_of[table[slot]] != value):
                slot = (slot + 1) & slot_mask
            if table[slot] < 0:
                table[slot] = made
                parent_of[made] = parent
                value_of[made] = value
                made += 1
            contexts[test, example] = table[slot]
    return contexts, parent_of[:made], value_of[:made]


@kernel
def _add(counts: Array, contexts: Array, labels: Array, start: int, end: int, amount: int) -> None:
    """Add `amount` to the counts for each of the examples from `start` up to `end`."""
    for test in range(len(contexts)):
        for example in range(start, end):
            if contexts[test, example] >= 0:
                counts[labels[example], contexts[test, example]] += amount


@kernel
def _count(
    contexts: Array, size: int, labels: Array, passages: Array, chosen: Array, held_out: Array, first_row: int
) -> Array:
    """Each word's count in each of `size` contexts, (2, size). Also fills these tests' rows of `held_out`.

    Everything is counted first. Then each passage in turn is taken out, its chosen examples note the
    counts that remain, and it is put back. The examples of a passage must be adjacent.
    """
    counts = np.zeros((2, size), np.int32)
    start = wide(0)
    _add(counts, contexts, labels, start, len(labels), wide(1))
    column = 0
    while start < len(labels):
        end = start
        while end < len(labels) and passages[end] == passages[start]:
            end += 1
        _add(counts, contexts, labels, start, end, wide(-1))
        for example in range(start, end):
            if not chosen[example]:
                continue
            for test in range(len(contexts)):
                context = contexts[test, example]
                if context >= 0:
                    held_out[0, first_row + test, column] = counts[0, context]
                    held_out[1, first_row + test, column] = counts[1, context]
            column += 1
        _add(counts, contexts, labels, start, end, wide(1))
        start = end
    return counts
