"""The stacked experts: counts of many short contexts, combined by logistic regression.

In the shapes below, `n` is the number of occurrences, and a leading 2 is the two words of the pair.
"""

from typing import NamedTuple, Self

import numpy as np

from confusables.experts.contexts import (
    BAGS,
    CHAINED,
    DEPTH,
    FEATURES,
    LEVEL_ROWS,
    ORDERS,
    READABLE,
    READABLE_ORDERS,
    READABLE_REACH,
    TESTS,
    TRIES,
    context_values,
    features,
    windows_at,
    within_sentence,
)
from confusables.experts.directions import FIRST, SECOND, pair_of, side_of
from confusables.experts.lexicon import COUNTS, Lexicon
from corpora.support.arrays import Array, are_bounds
from igtree.trie.batch import find_children
from igtree.trie.layout import ROOT
from igtree.trie.modelfile import ModelFile

LEAST_SUPPORT = 3  # A context seen with a word less often than this is no evidence for it.

# The tests that are asked at the top of a trie, and that trie: an order's first test, and all of a bag's.
_TOP_ROWS = np.array([*range(len(ORDERS)), *range(CHAINED, len(TESTS))])
_TRIE_OF_TOP_ROW = np.repeat(np.arange(TRIES), [1] * len(ORDERS) + [len(bag) for bag in BAGS])

_STORED_TYPES = {
    "value": np.uint16,
    "first_child": np.int32,
    "tally": np.uint8,
    "weights": np.float32,
    "prior": np.float32,
    "scale": np.float32,
}


class Verdicts(NamedTuple):
    """What the experts say of some occurrences. The two words are those of each occurrence's pair."""

    log_ratio: Array  # (n,): how much likelier the context is around the first word than the second
    readable: Array  # (2, contexts, n): how often each word filled the contexts that are words alone

    def doubt(self, written_side: int | Array) -> Array:
        """(n,): the log ratio, turned so that it speaks against the word that is written."""
        return np.where(written_side == FIRST, -self.log_ratio, self.log_ratio)

    def support(self) -> Array:
        """(2, contexts, n): whether the context mostly held that word, and often enough to tell."""
        return _support(self.readable)

    def supported(self) -> Array:
        """(2, n): whether any context does. Without one, the evidence is too thin to report."""
        return _supported(self.readable)

    def other_is_supported(self, written_side: int | Array) -> Array:
        """(n,): whether any context supports the word that is not written."""
        return _other_is_supported(self.readable, written_side)


def verdicts(log_ratio: Array, counts: Array, scale: Array) -> Verdicts:
    """`counts`, (2, TESTS, n), are of examples; `scale`, (2, n) or (2, 1), makes them the corpus's."""
    return Verdicts(log_ratio, counts[:, list(READABLE)] * scale[:, None])


def _support(readable: Array) -> Array:
    of_other_word = readable[::-1]
    return (readable >= LEAST_SUPPORT) & (readable > of_other_word)


def _supported(readable: Array) -> Array:
    return np.asarray(_support(readable).any(axis=1))


def _other_is_supported(readable: Array, written_side: int | Array) -> Array:
    supported = _supported(readable)
    return np.where(written_side == FIRST, supported[SECOND], supported[FIRST])


class StackedExperts(NamedTuple):
    """The experts of all pairs. One trie holds their counts: each pair's tries hang from its root."""

    value: Array  # (nodes,) uint16: what the test read, on the way to this node
    first_child: Array  # int32: as in `igtree.trie.layout.Trie`
    tally: Array  # (2 * nodes,) uint8 codes: the count of each word of the pair
    weights: Array  # (pairs * FEATURES,) float32
    prior: Array  # (2 * pairs,) float32: each word's share of the examples
    scale: Array  # (2 * pairs,) float32: the occurrences in the corpus for each example

    def judge(self, windows: Array, pairs: Array, lexicon: Lexicon) -> Verdicts:
        """Ask the expert of `pairs[i]` about `windows[:, i]`, the 2 * REACH + 1 symbols around a word.

        It looks up each context, and adds up how far their counts move the odds; the prior odds are left
        to the caller. `contexts.py` explains the tests, orders and bags that contexts are made of.
        """
        values = context_values(windows, lexicon)
        nodes = np.empty(values.shape, self.first_child.dtype)  # (TESTS, n), -1 for an unseen context
        nodes[_TOP_ROWS] = self._children(_top_nodes(pairs, _TRIE_OF_TOP_ROW), values[_TOP_ROWS])
        for level in range(1, DEPTH):
            above, rows = LEVEL_ROWS[level - 1], LEVEL_ROWS[level]
            nodes[rows] = self._children(nodes[above], values[rows])

        counts = self._counts(nodes)
        moves = features(counts, _of_both_words(self.prior, pairs))  # (FEATURES, n)
        weights = self.weights.reshape(-1, FEATURES)[pairs]  # (n, FEATURES)
        log_ratio = np.einsum("fn,nf->n", moves, weights)
        return verdicts(log_ratio, counts, _of_both_words(self.scale, pairs))

    def could_support(self, symbols: Array, positions: Array, directions: Array, lexicon: Lexicon) -> Array:
        """`Verdicts.other_is_supported` for each direction at its position, from the readable orders alone.

        Most occurrences fail it, and are spared the full work of `judge`.
        """
        pairs = pair_of(directions)
        sentence = within_sentence(windows_at(symbols, positions, READABLE_REACH), lexicon)
        nodes = _top_nodes(pairs, np.arange(READABLE_ORDERS))
        nodes_by_level = []
        for level in range(DEPTH):
            places = [READABLE_REACH + order[level].offset for order in ORDERS[:READABLE_ORDERS]]
            nodes = self._children(nodes, sentence[places])
            nodes_by_level.append(nodes)
        readable = self._counts(np.vstack(nodes_by_level)) * _of_both_words(self.scale, pairs)[:, None]
        return _other_is_supported(readable, side_of(directions))

    def offsets(self, pair: int) -> list[tuple[int, ...]]:
        """The positions that each readable context covers."""
        return list(READABLE.values())

    def _counts(self, nodes: Array) -> Array:
        """(2, *nodes.shape): each word's count at the nodes."""
        nodes = np.maximum(nodes, ROOT)  # The root's counts are zero, so it stands in for a missing node.
        # A node's two codes are fetched as one number, which halves the trips to memory.
        both_codes = self.tally.view("<u2").take(nodes)
        first_code, second_code = both_codes & 0xFF, both_codes >> 8
        return np.stack([COUNTS.take(first_code), COUNTS.take(second_code)])

    def _children(self, nodes: Array, values: Array) -> Array:
        children = find_children(self.value, self.first_child, nodes.ravel(), values.ravel())
        return children.reshape(values.shape)

    def arrays(self) -> dict[str, Array]:
        return self._asdict()

    @classmethod
    def read(cls, file: ModelFile, pairs: int) -> Self:
        self = cls(**file.group("experts"))
        nodes = len(self.value)
        file.require(
            all(array.dtype == _STORED_TYPES[name] for name, array in self.arrays().items())
            and nodes > pairs * TRIES
            and len(self.tally) == 2 * nodes
            and are_bounds(self.first_child, 1, nodes)
            and len(self.weights) == pairs * FEATURES
            and len(self.prior) == len(self.scale) == 2 * pairs
            and all(np.isfinite(array).all() for array in (self.weights, self.prior, self.scale))
            and (self.prior > 0).all(),
            "its experts are inconsistent",
        )
        return self


def _top_nodes(pairs: Array, tries: Array) -> Array:
    """(tries, n): the node where each of these tries starts, for each occurrence's pair."""
    first_top = ROOT + 1
    return first_top + pairs * TRIES + tries[:, None]


def _of_both_words(by_direction: Array, pairs: Array) -> Array:
    """(2, n): what an array with an item for each direction holds for each occurrence's pair."""
    return by_direction.reshape(-1, 2)[pairs].T
