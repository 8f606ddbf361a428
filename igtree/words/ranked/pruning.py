"""Choosing which counts to keep, and smoothing what is kept.

Plain Kneser-Ney prunes badly: its short contexts are fitted to the cases that long ones miss, and
pruning changes which those are. So a pruned model is derived afresh from the raw counts: a context
counts every occurrence that no longer context has kept.

The result stores no counts. An entry's tally is a one-byte code for its share of its node's
probability, and `Smoothing.rest` holds such a code for the share that the node passes to its parent.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from corpora.support.arrays import Array
from corpora.support.jit import inner_kernel, wide
from corpora.support.progress import phase
from igtree.trie.layout import Trie
from igtree.trie.walking import find_child, lower_bound
from igtree.words.ranked.smoothing import DISCOUNTS, STEPS, Smoothing, entries_by_level, summarise

ENTRY_BYTES, NODE_BYTES = 3, 9  # About what they cost in a file.
# The share that each code stands for: from e**-20 up to 1, in steps that are finest near 1.
_DISTANCES = np.linspace(1, 0, STEPS)
_SHARES = np.exp(-20 * (0.2 * _DISTANCES + 0.8 * _DISTANCES**2))
_SAMPLED_ENTRIES = 500_000  # These find the cut closely enough.
_TINY = 1e-12  # Keeps a node's sums above zero.


class Candidates(NamedTuple):
    """Counts that may be kept. Whatever one of them needs (see `_Links`) is among them."""

    trie: Trie  # Its tallies are weighted raw counts.
    unit: Array  # (entries,): the weight of one occurrence
    seen: Array  # (nodes,): the weighted count of the context, dropped words included
    discounts: Array  # (levels, DISCOUNTS)

    def keeping(self, entries: Array) -> "Candidates":
        trie, nodes = self.trie.keeping(entries)
        return Candidates(trie, self.unit[entries], self.seen[nodes], self.discounts)


class _Links(NamedTuple):
    """For each entry, such as "tea" after "cup of", the two entries that must stay as long as it does."""

    shorter: Array  # (entries,): "tea" after "of", which it is interpolated with
    history: Array  # (entries,): "of" after "cup", on which the ARPA format hangs the context's weight


class _Fit(NamedTuple):
    share: Array  # (entries,): the part of its node's probability that an entry keeps
    rest: Array  # (nodes,): the part that goes to the parent
    total: Array  # (nodes,): the occurrences that the node has to explain


def prune(
    candidates: Candidates, words: int, max_size: int | None, size_of: Callable[[Trie, Smoothing], int]
) -> tuple[Trie, Smoothing]:
    """Drop the least useful counts in rounds, because each round changes the worth of the others.

    It ends when `size_of` the result is within `max_size` bytes, or when only the root is left.
    An *entry* is one word's count in one context, and `words` is the size of the vocabulary.
    """
    with phase("pruning", None, " rounds") as advance:
        while True:
            links = _links(candidates.trie)
            fit = _fit(candidates, links)
            trie, smoothing = _quantised(candidates.trie, fit, words)
            size = size_of(trie, smoothing)
            if max_size is None or size <= max_size or trie.nodes == 1:
                return trie, smoothing
            worth = _worth(candidates.trie, fit, links, words)
            candidates = candidates.keeping(worth > _worth_to_beat(trie, worth, excess=size - max_size))
            advance(1)


def _fit(candidates: Candidates, links: _Links) -> _Fit:
    """Smooth the counts, from the longest contexts to the root.

    Say "tea" followed "of" 10 times, 6 of them after "cup of", and the discount is 1. Then "cup of"
    keeps 5 and passes 1, which leaves "of" with 10 - 5 to explain. Once "tea" after "cup of" is
    pruned, "of" has all 10 again, and "cup of" passes those 6 on as part of its rest.
    """
    trie, unit, seen, discounts = candidates
    unexplained = trie.tally.astype(np.float64)  # By entry: what no longer context has kept.
    passed = np.zeros(len(unit))
    levels = entries_by_level(trie)
    for level, entries in reversed(list(enumerate(levels))):
        occurrences = unexplained[entries] / unit[entries]  # Not whole numbers, hence the interpolation.
        passed[entries] = unit[entries] * np.interp(occurrences, range(DISCOUNTS), discounts[level])
        if level > 0:
            shorter_level = levels[level - 1]
            explained_here_or_by_longer = trie.tally[entries] - passed[entries]
            places = links.shorter[entries] - shorter_level.start
            remaining = unexplained[shorter_level]  # A view.
            remaining -= np.bincount(places, explained_here_or_by_longer, len(remaining))
            np.maximum(remaining, 0, out=remaining)
    starts = trie.first_count[:-1]  # For sums over each node's entries.
    dropped = np.maximum(seen - np.add.reduceat(trie.tally, starts, dtype=np.float64), 0)
    total = np.add.reduceat(unexplained, starts) + dropped + _TINY
    rest = (np.add.reduceat(passed, starts) + dropped + _TINY) / total
    share = (unexplained - passed) / np.repeat(total, np.diff(trie.first_count))
    return _Fit(share, rest, total)


def _worth(trie: Trie, fit: _Fit, links: _Links, words: int) -> Array:
    """(entries,): the log likelihood lost without each entry, for each byte that it costs.

    The loss is a relative entropy, as in Stolcke (1998): without the entry, its share joins the
    node's rest, so that its own word loses and all others gain. The root's entries are never dropped.
    """
    owners, node_sizes = trie.owners(), np.diff(trie.first_count)
    probability = np.empty(len(owners))  # Of each entry's word in its context.
    worth = np.full(len(owners), np.inf)
    root, *longer_levels = entries_by_level(trie)
    probability[root] = fit.share[root] + fit.rest[0] / words
    for entries in longer_levels:
        nodes, share = owners[entries], fit.share[entries]
        rest = fit.rest[nodes]
        at_parent = probability[links.shorter[entries]]
        with_entry = probability[entries] = share + rest * at_parent
        loss = with_entry * np.log(with_entry / ((rest + share) * at_parent))  # Its own word's loss,
        loss -= rest * (1 - at_parent) * np.log1p(share / rest)  # less the others' gain.
        worth[entries] = fit.total[nodes] * loss / (ENTRY_BYTES + NODE_BYTES / node_sizes[nodes])
    worth *= np.linspace(1, 1 - 1e-6, len(worth))  # Equals must not all go at once.
    # An entry is worth at least as much as any that needs it. Those of level 1 need only the root's.
    for entries in reversed(longer_levels[1:]):
        for needed in links:
            np.maximum.at(worth, needed[entries], worth[entries].copy())
    return worth


def _worth_to_beat(trie: Trie, worth: Array, excess: int) -> float:
    """The worth up to which entries go in this round: most of the excess, but never over half of all."""
    entry_worth = worth[trie.first_count[1] :]  # Without the root.
    node_worth = np.maximum.reduceat(worth, trie.first_count[1:-1])  # A node goes with its best entry.
    step = 1 + len(entry_worth) // _SAMPLED_ENTRIES
    sample = np.concatenate([entry_worth[::step], node_worth[::step]])
    order = np.argsort(sample)
    is_entry = order < len(entry_worth[::step])
    freed = step * np.cumsum(np.where(is_entry, ENTRY_BYTES, NODE_BYTES))  # Bytes, for each possible cut.
    all_bytes = freed[-1]
    wanted = min(all_bytes / 2, 0.9 * excess + all_bytes / 500)  # The last term ends the rounds sooner.
    return float(sample[order[np.searchsorted(freed, wanted)]])


def _codes(shares: Array) -> Array:
    """The nearest of `_SHARES` to each share, by ratio."""
    boundaries = np.sqrt(_SHARES[1:] * _SHARES[:-1])
    return np.searchsorted(boundaries, shares).astype(np.uint8)


def _quantised(trie: Trie, fit: _Fit, words: int) -> tuple[Trie, Smoothing]:
    """The model as it is stored."""
    word_type = np.uint16 if words <= 2**16 else np.int32
    small = trie._replace(
        value=trie.value.astype(word_type),
        count_class=trie.count_class.astype(word_type),
        tally=_codes(fit.share),
    ).frozen()
    levels = len(trie.offsets) + 1
    kept, passed = np.tile(_SHARES, levels), np.zeros(levels * DISCOUNTS)
    return small, summarise(small, kept, passed, rest=_codes(fit.rest))


def _links(trie: Trie) -> _Links:
    links = _Links(np.zeros(len(trie.tally), np.int64), np.zeros(len(trie.tally), np.int64))
    newest_word, node_before = np.zeros(trie.nodes, np.int64), np.zeros(trie.nodes, np.int64)
    _fill_links(trie, trie.parents(), newest_word, node_before, links.shorter, links.history)
    return links


@inner_kernel
def _entry_of(trie: Trie, node: int, word: int) -> int:
    return lower_bound(trie.count_class, wide(trie.first_count[node]), wide(trie.first_count[node + 1]), word)


@inner_kernel
def _fill_links(
    trie: Trie, parents: Array, newest_word: Array, node_before: Array, shorter: Array, history: Array
) -> None:
    """`newest_word` and `node_before` are (nodes,) zeros, in which each context is split in two.

    For "a cup of" they get the word "of" and the node for "a cup". Both follow from those of its
    parent, "cup of": the same word, and the child "a" of the node for "cup".
    """
    for node in range(1, len(parents)):
        parent, oldest_word = wide(parents[node]), wide(trie.value[node])
        if parent == 0:
            newest_word[node] = oldest_word
        else:
            newest_word[node] = newest_word[parent]
            node_before[node] = find_child(trie.value, trie.first_child, node_before[parent], oldest_word)
        context_as_entry = _entry_of(trie, node_before[node], newest_word[node])
        for entry in range(trie.first_count[node], trie.first_count[node + 1]):
            shorter[entry] = _entry_of(trie, parent, wide(trie.count_class[entry]))
            history[entry] = context_as_entry
