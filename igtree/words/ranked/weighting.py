"""Counting some sources more than others.

The trie is grown without weights. Then the text is read again, a weight at a time, to count how often it
has each of the trie's entries. Those are whole numbers, so the result does not depend on how the text is cut
into blocks, or on whether it comes from memory or from a file.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple, Self

import numpy as np

from corpora.support.arrays import Array
from corpora.support.progress import phase
from igtree.words.ranked.counting import predicted_positions
from igtree.words.ranked.locating import ABSENT, Paths, advance, new_walkers
from igtree.words.ranked.pruning import Candidates
from windowing.muting import count_ids

# From a span of the text and a margin to its ids in blocks, each of which begins that margin early.
Reader = Callable[[slice, int], Iterable[Array]]
_BLOCK = 1 << 18  # Tokens.


class Weighting(NamedTuple):
    spans: dict[float, list[slice]]  # For each weight, from the least: where its sources are in the text.

    @classmethod
    def of(cls, source_ends: Sequence[int], weights: Sequence[float]) -> Self:
        """There may be more weights than sources, if reading stopped early."""
        spans: dict[float, list[slice]] = {weight: [] for weight in sorted(weights[: len(source_ends)])}
        start = 0
        for weight, sources in groupby(zip(weights, source_ends, strict=False), itemgetter(0)):
            *_, (_, end) = sources
            spans[weight].append(slice(start, end))
            start = end
        return cls(spans)

    @property
    def is_even(self) -> bool:
        return list(self.spans) == [1]

    def uses(self, read: Reader, counts: Array) -> Array:
        """The weighted count of each id, given its plain count."""
        if self.is_even:
            return counts.astype(np.float64)
        weighted = np.zeros(len(counts))
        for weight in self.spans:
            weighted += weight * sum(count_ids(ids, len(counts)) for ids in self._blocks(read, weight, 0))
        return weighted

    def weighed(self, read: Reader, candidates: Candidates, words: int) -> Candidates:
        """The same candidates with weighted counts. `read` gives the ids of words."""
        if self.is_even:
            return candidates
        trie, depth = candidates.trie, len(candidates.trie.offsets)
        paths = Paths(trie.value, trie.first_child, trie.first_count, trie.count_class, words)
        tally, squares, seen = np.zeros(len(trie.tally)), np.zeros(len(trie.tally)), np.zeros(trie.nodes)
        tokens = sum(span.stop - span.start for spans in self.spans.values() for span in spans)
        with phase("weighting", tokens) as progress:
            for weight in self.spans:
                node_counts, entry_counts = np.zeros(len(seen), np.int64), np.zeros(len(tally), np.int64)
                for ids in self._blocks(read, weight, depth):
                    _count_visits(paths, depth, ids, node_counts, entry_counts)
                    progress(len(ids) - depth)
                seen += weight * node_counts
                tally += weight * entry_counts
                squares += weight**2 * entry_counts
        # A few heavy occurrences are as little evidence as a few light ones, so discount in their unit:
        # the sum of the squares of their weights, over the sum of their weights.
        return candidates._replace(trie=trie._replace(tally=tally), unit=squares / tally, seen=seen)

    def _blocks(self, read: Reader, weight: float, margin: int) -> Iterator[Array]:
        for span in self.spans[weight]:
            yield from read(span, margin)


def reader_of(ids: Array) -> Reader:
    """For a corpus in memory, whose padding is at least any margin."""

    def read(span: slice, margin: int) -> Iterator[Array]:
        for start in range(max(span.start, margin), span.stop, _BLOCK):
            yield ids[start - margin : min(start + _BLOCK, span.stop)]

    return read


def _count_visits(paths: Paths, depth: int, words: Array, node_counts: Array, entry_counts: Array) -> None:
    """Count the nodes and the entries of the words, but for the first `depth`, which are only context."""
    positions = predicted_positions(words)
    is_counted = np.zeros(len(words), bool)
    is_counted[positions[positions >= depth]] = True
    walkers, count = new_walkers(words, paths.words), len(words)
    for level in range(depth + 1):
        count = advance(paths, words, walkers, count, level)
        slots = np.flatnonzero(is_counted[walkers.position[:count]])
        entries = walkers.entry[slots]
        np.add.at(node_counts, walkers.node[slots], 1)
        np.add.at(entry_counts, entries[entries != ABSENT], 1)
