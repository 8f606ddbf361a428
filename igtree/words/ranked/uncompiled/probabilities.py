"""The probability of one word, or of all, after a context. `scoring` explains paths and their weights."""

from bisect import bisect_left
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from corpora.support.arrays import Array, frozen, largest
from igtree.trie.layout import ROOT, Trie
from igtree.words.ranked.smoothing import CROWDED, DISCOUNTS, STEPS, Smoothing
from igtree.words.ranked.uncompiled.nodes import ABSENT, Nodes, items_of

WordIds = tuple[int, ...]  # Oldest first.

_FEW_WORDS = 200  # So many are sorted on the spot.
_SAMPLE = 100


class _Node(NamedTuple):
    number: int
    start: int  # Its entries.
    end: int
    total: float
    rest: float


class Probabilities:
    def __init__(self, trie: Trie, smoothing: Smoothing, words: int) -> None:
        self.depth, self._words = len(trie.offsets), words
        self._trie, self._smoothing = trie, smoothing
        self._nodes = Nodes(trie)
        self._kept_tables = smoothing.kept.reshape(-1, STEPS)
        self._kept, self._passed = (
            self._kept_tables.tolist(),
            smoothing.passed.reshape(-1, DISCOUNTS).tolist(),
        )
        self._crowded = items_of(smoothing.crowded)
        self._root = self._node(ROOT, 0)
        self._child = lru_cache(maxsize=1 << 14)(self._find_child)
        self._entries = lru_cache(maxsize=1 << 7)(self._find_entries)
        self._commonest = lru_cache(maxsize=1 << 10)(self._find_commonest)
        # By id: the probability of every word after a context. All the letters of a word ask for the same.
        self.after = lru_cache(maxsize=2)(self._after)

    def path(self, context: Sequence[int]) -> list[_Node]:
        """The nodes from the root to the longest end of the context that the trie has."""
        path = [self._root]
        for word in context[: -self.depth - 1 : -1]:
            child = self._child(path[-1].number, word, len(path))
            if child is None:
                break
            path.append(child)
        return path

    def on_path(self, path: list[_Node], word: int) -> float:
        """The probability of one word."""
        weights, probability = self._weights(path)
        words, tallies = self._nodes.count_class, self._nodes.tally
        for level, node in enumerate(path):
            entry = bisect_left(words, word, node.start, node.end)
            if entry == node.end or words[entry] != word:
                break  # No longer context has seen the word either.
            probability += weights[level] * self._kept_of(level, tallies[entry])
        return probability

    def best(self, probabilities: Array, low: int, high: int, k: int, excluded: Array | None) -> Array:
        """The `k` likeliest ids from `low` up to `high`, but for a mask of them. A tie goes to the lower."""
        in_range = probabilities[low:high]
        if high - low <= _FEW_WORDS and excluded is None:
            return low + (-in_range).argsort(kind="stable")[:k]
        # None of the best is less likely than the k-th of any sample. Common words set a high mark.
        sample = self._commonest(low, high)
        marks = probabilities[sample if excluded is None else sample[~excluded[sample]]]
        marks.sort()
        contenders = (in_range >= (marks[-k] if 0 < k <= len(marks) else 0)).nonzero()[0]
        if excluded is not None:
            contenders = contenders[~excluded[low:high][contenders]]
        if len(contenders) > max(_FEW_WORDS, k) and k > 0:
            scores = in_range[contenders]
            contenders = contenders[scores >= np.partition(scores, -k)[-k]]
        return low + contenders[(-in_range[contenders]).argsort(kind="stable")[:k]]

    def _after(self, context: WordIds) -> Array:
        path = self.path(context)
        weights, uniform = self._weights(path)
        probabilities = self._kept_at_root * weights[0]
        probabilities += uniform
        for level in range(1, len(path)):
            words, kept = self._entries(path[level], level)
            np.add.at(probabilities, words, weights[level] * kept)
        return frozen(probabilities)

    def _weights(self, path: list[_Node]) -> tuple[list[float], float]:
        """That of each node, and what every word gets alike."""
        weights, share = [], 1.0
        for node in reversed(path):
            weights.append(share / node.total)
            share *= node.rest / node.total
        return weights[::-1], share / self._words

    def _kept_of(self, level: int, tally: int) -> float:
        table = self._kept[level]
        return table[tally] if tally < STEPS else table[-1] + (tally - (STEPS - 1))

    def _find_entries(self, node: _Node, level: int) -> tuple[Array, Array]:
        """The words of a node, and what the tally of each keeps."""
        tallies = self._trie.tally[node.start : node.end]
        kept = self._kept_tables[level].take(tallies, mode="clip")
        if tallies.itemsize > 1:  # Then some may lie beyond the table.
            kept += np.maximum(tallies, STEPS - 1) - (STEPS - 1)
        return self._trie.count_class[node.start : node.end].astype(np.intp), kept

    @cached_property
    def _kept_at_root(self) -> Array:
        """By id."""
        words, kept = self._find_entries(self._root, 0)
        return np.bincount(words, kept, self._words)

    def _find_commonest(self, low: int, high: int) -> Array:
        return low + largest(self._kept_at_root[low:high], _SAMPLE)

    def _find_child(self, parent: int, word: int, level: int) -> _Node | None:
        child = self._nodes.child(parent, word)
        return None if child == ABSENT else self._node(child, level)

    def _node(self, number: int, level: int) -> _Node:
        smoothing = self._smoothing
        start, end = self._nodes.first_count[number], self._nodes.first_count[number + 1]
        if end - start > CROWDED and (row := bisect_left(self._crowded, number)) < len(self._crowded):
            total, rest = smoothing.crowded_sums[2 * row : 2 * row + 2].tolist()
            return _Node(number, start, end, total, rest)
        kept, passed = 0.0, self._passed[level]
        rest = self._kept[level][smoothing.rest[number]] if len(smoothing.rest) else 0.0
        for tally in self._nodes.tally[start:end]:
            kept += self._kept_of(level, int(tally))
            rest += passed[tally] if tally < DISCOUNTS else passed[-1]
        return _Node(number, start, end, kept + rest or 1.0, rest)  # Only a damaged node has no total.
