"""Following all the positions of a text down the trie together, a level at a time.

A large trie is not in the processor's cache, so a binary search spends its time waiting for each item that it
looks at. Two things cut the waiting. The positions are sorted by the word before them, so that each level is
read from its start to its end. And a few hundred searches take one step each in turn: no step depends on the
one before it, so the processor waits for many items at once.
"""

from typing import NamedTuple

import numpy as np

from corpora.support.arrays import Array
from corpora.support.jit import inner_kernel, kernel, wide
from igtree.trie.layout import ROOT

ABSENT = -1
TOGETHER = 300  # Searches: few enough for their state, and all that they read, to stay in the cache.
_SIGN = 63  # Shifting an int64 by this gives all ones if it is negative, and otherwise 0.


class Paths(NamedTuple):
    """The part of a `Smoothed` that is searched."""

    value: Array
    first_child: Array
    first_count: Array
    count_class: Array
    words: int


class Searches(NamedTuple):
    """Room for `TOGETHER` searches. Unsigned indices spare numba its test for a negative one."""

    slot: Array  # uint32: of the walker that it is for
    wanted: Array
    start: Array  # The stretch that is left to search.
    size: Array
    pending: Array  # uint32: scratch space


class Walkers(NamedTuple):
    """A walker is a position of the text on its way down. Those that are left fill the first slots."""

    position: Array  # By slot, uint32.
    node: Array  # By slot: that of the walker's context.
    entry: Array  # By slot: that of its word at that node, or ABSENT.
    matched: Array  # By position, uint8: the levels so far that have had an entry for the word.
    searches: Searches


@kernel
def new_walkers(words: Array, symbols: int) -> Walkers:
    """One at the root for each position, counting-sorted by the high bits of the word before it."""
    size = len(words)
    position, matched = np.empty(size, np.uint32), np.empty(size, np.uint8)
    node, next_slot = np.empty(size, np.int64), np.empty(size, np.int64)
    shift = 0
    while (symbols - 1) >> shift >= max(size, 1):
        shift += 1
    for at in range(size):
        node[at], next_slot[at], matched[at] = ROOT, 0, 0
    for at in range(size):
        next_slot[max(words[at - 1], 0) >> shift] += 1
    slots = 0
    for bucket in range(size):
        next_slot[bucket], slots = slots, slots + next_slot[bucket]
    for at in range(size):
        bucket = max(words[at - 1], 0) >> shift
        position[next_slot[bucket]] = at
        next_slot[bucket] += 1
    indices, numbers = np.empty((2, TOGETHER), np.uint32), np.empty((3, TOGETHER), np.int64)
    searches = Searches(indices[0], numbers[0], numbers[1], numbers[2], indices[1])
    return Walkers(position, node, next_slot, matched, searches)


@inner_kernel
def advance(paths: Paths, words: Array, walkers: Walkers, count: int, level: int) -> int:
    """Move `count` walkers to their nodes at `level`, and find their entries. Returns how many are left."""
    if level > 0:
        count = _find_nodes(paths, words, walkers, count, level)
    position, node, entry, matched, searches = walkers
    for first in range(0, count, TOGETHER):
        asked = wide(0)
        for slot in range(first, min(first + TOGETHER, count)):
            entry[slot] = ABSENT
            searches.slot[asked], searches.wanted[asked] = slot, words[position[slot]]
            asked += 1 if matched[position[slot]] == level else 0
        _set_stretches(paths.first_count, node, searches, asked)
        search_together(paths.count_class, paths.words, searches, asked)
        for search in range(asked):
            own, found = searches.slot[search], searches.start[search]
            entry[own] = found
            matched[position[own]] = level + 1 if found != ABSENT else level
    return count


@inner_kernel
def _find_nodes(paths: Paths, words: Array, walkers: Walkers, count: int, level: int) -> int:
    """A context is looked for only if it was an n-gram one position earlier, as all those in a trie are."""
    position, node, _, matched, searches = walkers
    parents, left = len(paths.first_child) - 1, wide(0)
    for first in range(0, count, TOGETHER):
        asked = wide(0)
        for slot in range(first, min(first + TOGETHER, count)):
            at = wide(position[slot])
            searches.slot[asked], searches.wanted[asked] = slot, words[at - level]
            may_exist = (at >= level) & (matched[at - 1] >= level if level > 1 else True)
            asked += 1 if may_exist & (node[slot] < parents) else 0
        _set_stretches(paths.first_child, node, searches, asked)
        search_together(paths.value, paths.words, searches, asked)
        for search in range(asked):
            found = searches.start[search]
            position[left], node[left] = position[searches.slot[search]], found
            left += 1 if found != ABSENT else 0
    return left


@inner_kernel
def _set_stretches(bounds: Array, nodes: Array, searches: Searches, count: int) -> None:
    """Each search is to look among the children, or the entries, of its walker's node."""
    for search in range(count):
        node = nodes[searches.slot[search]]
        start, end = wide(bounds[node]), wide(bounds[node + 1])
        searches.start[search], searches.size[search] = start, end - start


@inner_kernel
def search_together(values: Array, symbols: int, searches: Searches, count: int) -> None:
    """Set the start of each search to the index of its value, or to ABSENT.

    Each stretch of `values` rises, without repeats, from 0 or more to less than `symbols`.
    """
    _, wanted, start, size, pending = searches
    left = np.uint64(0)
    for search in range(count):
        # The value is no further in than it is large, nor further from the end than it is from `symbols`.
        # That alone finds it at the root, which has nearly every word.
        skipped = max(size[search] - (symbols - wanted[search]), 0)
        remaining = min(size[search], wanted[search] + 1) - skipped
        start[search] += skipped
        size[search], pending[left] = remaining, search
        left += np.uint64(1 if remaining > 1 else 0)
    while left:
        steps, left = left, np.uint64(0)
        for step in range(steps):
            own = pending[step]
            half = size[own] >> 1
            remaining = size[own] - half
            # A mask stands in for an `if`, whose wrong guesses would cancel the other searches' reading.
            is_beyond = (wanted[own] - wide(values[np.uint64(start[own] + half)])) >> _SIGN
            start[own] += half & ~is_beyond
            size[own], pending[left] = remaining, own
            left += np.uint64(1 if remaining > 1 else 0)
    for search in range(count):
        is_there = size[search] > 0 and values[np.uint64(start[search])] == wanted[search]
        start[search] = start[search] if is_there else ABSENT
