"""The stacked experts: counts of many short contexts, combined by logistic regression."""

from typing import NamedTuple, Self

import numpy as np

from confusables.contexts import (
    BAG_BOUNDS,
    CHAINED,
    DEPTH,
    FEATURES,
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
from confusables.lexicon import COUNTS, Lexicon
from corpora.arrays import Array, are_bounds
from igtree.trie.batch import find_children
from igtree.trie.modelfile import ModelFile

LEAST_SUPPORT = 3
_FIRST_TRIES = np.concatenate(
    [np.arange(len(ORDERS)), len(ORDERS) + np.repeat(np.arange(len(BAG_BOUNDS) - 1), np.diff(BAG_BOUNDS))]
)
_FIRST_TESTS = np.r_[: len(ORDERS), CHAINED : len(TESTS)]


class Verdicts(NamedTuple):
    """What the experts say of some occurrences. The two words are those of each occurrence's pair."""

    log_ratio: Array  # (n,): how much likelier the context is around the first word than the second
    readable: Array  # (2, contexts, n): how often each word filled the contexts that are words alone

    def support(self) -> Array:
        """(2, contexts, n): whether the context mostly held that word, and often enough to tell."""
        return (self.readable >= LEAST_SUPPORT) & (self.readable > self.readable[::-1])

    def supported(self) -> Array:
        """(2, n): whether any context does. Without one, the evidence is too thin to report."""
        return np.logical_or.reduce(self.support(), axis=1)


class StackedExperts(NamedTuple):
    """One trie holds all the counts. Child `pair * TRIES + t` of its root is trie `t` of that pair."""

    value: Array
    first_child: Array
    tally: Array  # (2 * nodes,) uint8 codes: the count of each word of the pair
    weights: Array  # (pairs * FEATURES,) float32
    prior: Array  # (2 * pairs,) float32: each word's share of the examples
    scale: Array  # (2 * pairs,) float32: the occurrences in the corpus for each example

    def judge(self, windows: Array, pairs: Array, lexicon: Lexicon) -> Verdicts:
        values = context_values(windows, lexicon)
        nodes = np.empty(values.shape, self.first_child.dtype)
        nodes[_FIRST_TESTS] = self._children(1 + pairs * TRIES + _FIRST_TRIES[:, None], values[_FIRST_TESTS])
        for level in range(1, DEPTH):
            tests = slice(level * len(ORDERS), (level + 1) * len(ORDERS))
            nodes[tests] = self._children(nodes[tests.start - len(ORDERS) : tests.start], values[tests])
        counts = self._counts(nodes)
        moves = features(counts, self.prior.reshape(-1, 2)[pairs].T)
        log_ratio = np.einsum("fn,nf->n", moves, self.weights.reshape(-1, FEATURES)[pairs])
        return verdicts(log_ratio, counts, self.scale.reshape(-1, 2)[pairs].T)

    def could_support(self, symbols: Array, positions: Array, directions: Array, lexicon: Lexicon) -> Array:
        """`Verdicts.supported` for the other word of each direction. It spares most of them the full work."""
        sentence = within_sentence(windows_at(symbols, positions, READABLE_REACH), lexicon)
        nodes = [1 + directions // 2 * TRIES + np.arange(READABLE_ORDERS)[:, None]]
        for level in range(DEPTH):
            offsets = [READABLE_REACH + order[level].offset for order in ORDERS[:READABLE_ORDERS]]
            nodes.append(self._children(nodes[-1], sentence[offsets]))
        counts = self._counts(np.vstack(nodes[1:])) * self.scale.reshape(-1, 2)[directions // 2].T[:, None]
        supported = Verdicts(positions, counts).supported()
        return np.where(directions & 1, supported[0], supported[1])

    def offsets(self, pair: int) -> list[tuple[int, ...]]:
        """The positions that each readable context covers."""
        return list(READABLE.values())

    def _counts(self, nodes: Array) -> Array:
        codes = self.tally.view("<u2").take(np.maximum(nodes, 0))  # The root's counts are zero.
        return np.stack([COUNTS.take(codes & 255), COUNTS.take(codes >> 8)])

    def _children(self, nodes: Array, values: Array) -> Array:
        return find_children(self.value, self.first_child, nodes.ravel(), values.ravel()).reshape(
            values.shape
        )

    def arrays(self) -> dict[str, Array]:
        return self._asdict()

    @classmethod
    def read(cls, file: ModelFile, pairs: int) -> Self:
        self = cls(**file.group("experts"))
        file.require(
            [array.dtype.str[1:] for array in self] == ["u2", "i4", "u1", "f4", "f4", "f4"]
            and len(self.tally) == 2 * len(self.value) > 2 * pairs * TRIES
            and are_bounds(self.first_child, 1, len(self.value))
            and len(self.weights) == pairs * FEATURES
            and len(self.prior) == len(self.scale) == 2 * pairs
            and all(np.isfinite(array).all() for array in self[3:])
            and (self.prior > 0).all(),
            "its experts are inconsistent",
        )
        return self


def verdicts(log_ratio: Array, counts: Array, scale: Array) -> Verdicts:
    return Verdicts(log_ratio, counts[:, list(READABLE)] * scale[:, None])
