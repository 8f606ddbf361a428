"""Scoring whole sentences: the recursion in `smoothing`, from the root down, for all their words together."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from corpora.support.arrays import Array
from corpora.support.jit import inner_kernel, kernel, wide
from corpora.tokens.vocabulary import UNKNOWN
from igtree.words.ranked.locating import (
    ABSENT,
    TOGETHER,
    Paths,
    Walkers,
    advance,
    new_walkers,
    search_together,
)
from igtree.words.ranked.smoothing import CROWDED, Smoothed, kept_of, sum_node

WordScore = tuple[float, int, bool]
_SMALLEST_PRODUCT = 1e-150  # Times any probability, it is still far from 0.
_TALLY, _TOTAL, _REST = range(3)  # What is fetched for each walker.
_NO_SUMS = -1.0


class Scored(NamedTuple):
    """Sentences laid end to end. Each begins with a position that stands for its start, and is not scored."""

    words: Array  # (positions,)
    bounds: Array  # (sentences + 1,)
    totals: Array  # (sentences,): log10 probabilities
    probabilities: Array  # (positions,)
    lengths: Array  # (positions,): of the longest n-gram that the model has for each word, or 0

    def by_word(self) -> list[list[WordScore]]:
        """As KenLM gives them. It counts an unknown word as an n-gram of one."""
        columns = np.log10(self.probabilities), np.maximum(self.lengths, 1), self.words == UNKNOWN
        rows = list(zip(*(column.tolist() for column in columns), strict=True))
        return [rows[start + 1 : end] for start, end in pairwise(self.bounds.tolist())]


@kernel
def score_sentences(model: Smoothed, words: Array, bounds: Array) -> tuple[Array, Array, Array]:
    """The log10 probability of each sentence; and by position, the word's probability and n-gram length.

    `bounds` cuts `words` into sentences. The first word of each is given, and so does not count.
    """
    paths = Paths(model.value, model.first_child, model.first_count, model.count_class, model.words)
    walkers, count = new_walkers(words, model.words), len(words)
    probabilities, fetched = np.empty(count, np.float64), np.empty((TOGETHER, 3), np.float64)
    for level in range(model.depth + 1):
        count = advance(paths, words, walkers, count, level)
        summed, total, rest = wide(ABSENT), 1.0, 1.0
        for first in range(0, count, TOGETHER):
            last = min(first + TOGETHER, count)
            _fetch(
                model.first_count,
                model.tally,
                model.crowded,
                model.crowded_sums,
                walkers,
                first,
                last,
                fetched,
            )
            for slot in range(first, last):
                if walkers.node[slot] != summed:  # Neighbours often share their node.
                    summed = walkers.node[slot]
                    total, rest = fetched[slot - first, _TOTAL], fetched[slot - first, _REST]
                    if total == _NO_SUMS:
                        total, rest = sum_node(model, summed, level)
                kept = kept_of(model, level, wide(fetched[slot - first, _TALLY]))
                own = kept if walkers.entry[slot] != ABSENT else 0.0
                position = walkers.position[slot]
                at_parent = probabilities[position] if level > 0 else 1 / model.words
                probabilities[position] = (own + rest * at_parent) / total
    return _totals(probabilities, bounds), probabilities, walkers.matched


@inner_kernel
def _fetch(
    first_count: Array,
    tally: Array,
    crowded: Array,
    sums: Array,
    walkers: Walkers,
    first: int,
    last: int,
    rows: Array,
) -> None:
    """For the slots from `first` to `last`: the tally, and the stored sums where a crowded node first comes.

    Loops that do nothing else can wait for many items at once. A walker without an entry fetches its node's
    first tally, which brings the others into the cache.
    """
    searches, asked, previous = walkers.searches, wide(0), wide(ABSENT)
    for slot in range(first, last):
        node = walkers.node[slot]
        start, end = wide(first_count[node]), wide(first_count[node + 1])
        rows[slot - first, _TALLY] = tally[min(max(walkers.entry[slot], start), len(tally) - 1)]
        rows[slot - first, _TOTAL] = _NO_SUMS
        searches.slot[asked], searches.wanted[asked] = slot - first, node
        searches.start[asked], searches.size[asked] = 0, len(crowded)
        asked += 1 if (end - start > CROWDED) & (node != previous) else 0
        previous = node
    search_together(crowded, len(first_count), searches, asked)
    for search in range(asked):
        row, found = searches.slot[search], searches.start[search]
        if found != ABSENT:
            rows[row, _TOTAL], rows[row, _REST] = sums[2 * found], sums[2 * found + 1]


@kernel
def _totals(probabilities: Array, bounds: Array) -> Array:
    """Logarithms are slow, so one is taken of as long a product as can be."""
    totals = np.empty(len(bounds) - 1, np.float64)
    for sentence in range(len(totals)):
        total, product = 0.0, 1.0
        for position in range(bounds[sentence] + 1, bounds[sentence + 1]):
            product *= probabilities[position]
            if product < _SMALLEST_PRODUCT:
                total, product = total + np.log10(product), 1.0
        totals[sentence] = total + np.log10(product)
    return totals
