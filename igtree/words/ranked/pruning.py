"""Choosing which counts to keep, and smoothing what is kept.

Plain Kneser-Ney prunes badly: its short contexts are fitted to the cases that long ones miss, and
pruning changes which those are. So a pruned model is derived afresh from the raw counts: a context
counts every occurrence that no longer context has kept.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from corpora.arrays import Array
from corpora.jit import inner_kernel, wide
from corpora.progress import phase
from igtree.trie.layout import Trie
from igtree.trie.walking import find_child, lower_bound
from igtree.words.ranked.smoothing import STEPS, Smoothing, summarise

ENTRY_BYTES, NODE_BYTES = 3, 9  # About what they cost in a file.
# Shares are stored in a byte each, in steps that are finest where the shares are largest.
_STEP = np.linspace(1, 0, STEPS)
_SHARES = np.exp(-20 * (0.2 * _STEP + 0.8 * _STEP**2))


class Candidates(NamedTuple):
    """Counts that may be kept. Whatever one of them needs (see `_links`) is among them."""

    trie: Trie  # Its tallies are weighted raw counts.
    unit: Array  # (entries,): the weight of one occurrence
    seen: Array  # (nodes,): the weighted count of the context, dropped words included
    discounts: Array  # (levels, 4)

    def keeping(self, entries: Array) -> "Candidates":
        trie, nodes = self.trie.keeping(entries)
        return Candidates(trie, self.unit[entries], self.seen[nodes], self.discounts)


class _Fit(NamedTuple):
    share: Array  # (entries,): the part of its node's probability that an entry keeps
    rest: Array  # (nodes,): the part that goes to the parent
    total: Array  # (nodes,)


def prune(
    candidates: Candidates, words: int, max_size: int | None, size_of: Callable[[Trie, Smoothing], int]
) -> tuple[Trie, Smoothing]:
    """Drop the least useful counts in rounds, because each round changes the worth of the others."""
    with phase("pruning", None, " rounds") as advance:
        while True:
            shorter, history = _links(candidates.trie)
            fit = _fit(candidates, shorter)
            trie, smoothing = _quantised(candidates.trie, fit, words)
            size = size_of(trie, smoothing)
            if max_size is None or size <= max_size or trie.nodes == 1:
                return trie, smoothing
            worth = _worth(candidates.trie, fit, shorter, history, words)
            candidates = candidates.keeping(worth > _cut(trie, worth, size - max_size))
            advance(1)


def _cut(trie: Trie, worth: Array, excess: int) -> float:
    """The worth up to which entries go in this round: most of the excess, but never over half of all."""
    entries = worth[trie.first_count[1] :]
    nodes = np.maximum.reduceat(worth, trie.first_count[1:-1])
    step = 1 + len(entries) // 500_000  # A sample finds the cut closely enough.
    sample = np.concatenate([entries[::step], nodes[::step]])
    order = np.argsort(sample)
    freed = step * np.cumsum(np.where(order < len(entries[::step]), ENTRY_BYTES, NODE_BYTES))
    wanted = min(freed[-1] / 2, 0.9 * excess + freed[-1] / 500)
    return float(sample[order[np.searchsorted(freed, wanted)]])


def _levels(trie: Trie) -> list[slice]:
    return [slice(*ends) for ends in pairwise(trie.first_count[trie.level_bounds()].tolist())]


def _fit(candidates: Candidates, shorter: Array) -> _Fit:
    trie, unit, seen, discounts = candidates
    counts, passed = trie.tally.astype(np.float64), np.zeros(len(unit))
    levels = _levels(trie)
    for level, entries in reversed(list(enumerate(levels))):
        passed[entries] = unit[entries] * np.interp(
            counts[entries] / unit[entries], range(4), discounts[level]
        )
        if level:
            below = levels[level - 1]
            explained = trie.tally[entries] - passed[entries]
            counts[below] -= np.bincount(shorter[entries] - below.start, explained, below.stop - below.start)
            np.maximum(counts[below], 0, out=counts[below])
    starts = trie.first_count[:-1]
    dropped = np.maximum(seen - np.add.reduceat(trie.tally, starts, dtype=np.float64), 0)
    total = np.add.reduceat(counts, starts) + dropped + 1e-12
    rest = (np.add.reduceat(passed, starts) + dropped + 1e-12) / total
    return _Fit((counts - passed) / np.repeat(total, np.diff(trie.first_count)), rest, total)


def _worth(trie: Trie, fit: _Fit, shorter: Array, history: Array, words: int) -> Array:
    """The log likelihood lost without each entry, for each byte that it costs."""
    owners, sizes = trie.owners(), np.diff(trie.first_count)
    probability, worth = np.empty(len(owners)), np.full(len(owners), np.inf)
    levels = _levels(trie)
    probability[levels[0]] = fit.share[levels[0]] + fit.rest[0] / words
    for entries in levels[1:]:
        nodes, share = owners[entries], fit.share[entries]
        rest, below = fit.rest[nodes], probability[shorter[entries]]
        own = probability[entries] = share + rest * below
        loss = own * np.log(own / ((rest + share) * below)) - rest * (1 - below) * np.log1p(share / rest)
        worth[entries] = fit.total[nodes] * loss / (ENTRY_BYTES + NODE_BYTES / sizes[nodes])
    worth *= np.linspace(1, 1 - 1e-6, len(worth))  # Equals must not all go at once.
    for entries in reversed(levels[2:]):
        for needed in (shorter, history):
            np.maximum.at(worth, needed[entries], worth[entries].copy())
    return worth


def _quantised(trie: Trie, fit: _Fit, words: int) -> tuple[Trie, Smoothing]:
    def steps(shares: Array) -> Array:
        return np.searchsorted(np.sqrt(_SHARES[1:] * _SHARES[:-1]), shares).astype(np.uint8)

    word_type = np.uint16 if words <= 1 << 16 else np.int32
    small = trie._replace(
        value=trie.value.astype(word_type),
        count_class=trie.count_class.astype(word_type),
        tally=steps(fit.share),
    ).frozen()
    levels = len(trie.offsets) + 1
    return small, summarise(small, np.tile(_SHARES, levels), np.zeros(levels * 4), steps(fit.rest))


def _links(trie: Trie) -> tuple[Array, Array]:
    """For each entry, such as c after a b, the two that it needs: c after b, and b after a.

    Interpolation needs the first. The ARPA format hangs the context's weight on the second.
    """
    shorter, history = np.zeros(len(trie.tally), np.int64), np.zeros(len(trie.tally), np.int64)
    _link(trie, trie.parents(), np.zeros((trie.nodes, 2), np.int64), shorter, history)
    return shorter, history


@inner_kernel
def _entry_of(trie: Trie, node: int, word: int) -> int:
    return lower_bound(trie.count_class, wide(trie.first_count[node]), wide(trie.first_count[node + 1]), word)


@inner_kernel
def _link(trie: Trie, parents: Array, split: Array, shorter: Array, history: Array) -> None:
    """`split` is filled with each context's newest word, and the node for the words before that."""
    for node in range(1, len(parents)):
        parent = wide(parents[node])
        if parent:
            split[node, 0] = split[parent, 0]
            split[node, 1] = find_child(
                trie.value, trie.first_child, split[parent, 1], wide(trie.value[node])
            )
        else:
            split[node, 0] = trie.value[node]
        needed = _entry_of(trie, split[node, 1], split[node, 0])
        for entry in range(trie.first_count[node], trie.first_count[node + 1]):
            shorter[entry] = _entry_of(trie, parent, wide(trie.count_class[entry]))
            history[entry] = needed
