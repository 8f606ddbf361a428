"""The paper's experts: one IGTree for each set. They are the baseline."""

from typing import NamedTuple, Self

import numpy as np

from confusables.experts.contexts import REACH
from confusables.experts.directions import FIRST, SECOND
from confusables.experts.lexicon import Lexicon
from confusables.experts.sets import WordSet
from confusables.experts.stacked import Verdicts
from corpora.support.arrays import Array
from igtree.trie.batch import find_children
from igtree.trie.layout import ROOT, Trie, read_trie
from igtree.trie.modelfile import ModelFile, grouped

WIDTH = 7  # Tokens on each side of the word.
_TESTS = 2 * WIDTH


def tree_verdicts(trie: Trie, windows: Array, pair: tuple[int, int]) -> Verdicts:
    """Judge two words of a set, given by their places in it, by their counts where each window stops.

    There is a readable context for each depth of the tree. Only the one where the walk stopped has counts.
    """
    root_counts = trie.tally[trie.entries(ROOT)]
    nodes, depths = _deepest_nodes(trie, windows)
    counts = _class_counts(trie, nodes, len(root_counts))[list(pair)]  # (2, n)
    overall = root_counts[list(pair)]  # (2,)

    # Half an example, shared as the words are overall, so that a tie goes to the commoner word.
    log_counts = np.log(counts + 0.5 * overall[:, None] / overall.sum())
    log_ratio = log_counts[FIRST] - log_counts[SECOND] - np.log(overall[FIRST] / overall[SECOND])

    stopped_here = depths == np.arange(1, len(trie.offsets) + 1)[:, None]  # (contexts, n)
    return Verdicts(log_ratio, np.where(stopped_here, counts[:, None], 0))


def _deepest_nodes(trie: Trie, windows: Array) -> tuple[Array, Array]:
    """The last node that each window matches, (n,), and its depth, (n,)."""
    deepest = np.full(windows.shape[1], ROOT, np.int64)
    depths = np.zeros(len(deepest), np.int64)
    nodes = deepest.copy()
    for depth, offset in enumerate(trie.offsets.tolist(), 1):
        nodes = find_children(trie.value, trie.first_child, nodes, windows[REACH + offset])
        matched = nodes >= 0
        deepest[matched] = nodes[matched]
        depths[matched] = depth
    return deepest, depths


def _class_counts(trie: Trie, nodes: Array, words: int) -> Array:
    """(words, n): the count of each word at each node. A node lists only the words that it has seen."""
    counts = np.zeros((words, len(nodes)), np.float32)
    starts, ends = trie.first_count[nodes], trie.first_count[nodes + 1]
    for step in range(words):
        unfinished = np.flatnonzero(starts + step < ends)
        entries = starts[unfinished] + step
        counts[trie.count_class[entries], unfinished] = trie.tally[entries]
    return counts


class _PairInTree(NamedTuple):
    trie: Trie
    classes: tuple[int, int]


class TreeExperts(NamedTuple):
    tries: list[Trie]  # For each set. The classes are the places of the words in their set.
    owners: list[_PairInTree]  # For each pair.

    @classmethod
    def of(cls, tries: list[Trie], sets: list[WordSet]) -> Self:
        owners = [
            _PairInTree(trie, pair)
            for trie, word_set in zip(tries, sets, strict=True)
            for pair in word_set.pairs()
        ]
        return cls(tries, owners)

    def judge(self, windows: Array, pairs: Array, lexicon: Lexicon) -> Verdicts:
        """Ask the tree of `pairs[i]` about `windows[:, i]`."""
        log_ratio = np.zeros(len(pairs))
        readable = np.zeros((2, _TESTS, len(pairs)))
        for pair in np.unique(pairs).tolist():
            own = pairs == pair
            owner = self.owners[pair]
            verdicts = tree_verdicts(owner.trie, windows[:, own], owner.classes)
            log_ratio[own] = verdicts.log_ratio
            readable[:, :, own] = verdicts.readable
        return Verdicts(log_ratio, readable)

    def offsets(self, pair: int) -> list[tuple[int, ...]]:
        """The positions that each readable context covers."""
        order = self.owners[pair].trie.offsets.tolist()
        return [tuple(sorted(order[:depth])) for depth in range(1, len(order) + 1)]

    def arrays(self) -> dict[str, Array]:
        arrays: dict[str, Array] = {}
        for number, trie in enumerate(self.tries):
            arrays |= grouped(str(number), trie.arrays())
        return arrays

    @classmethod
    def read(cls, file: ModelFile, sets: list[WordSet]) -> Self:
        tries = []
        for number, word_set in enumerate(sets):
            words = len(word_set.words)
            trie = read_trie(file, f"experts.{number}", classes=words, reach=(-WIDTH, WIDTH))
            root_has_every_word = len(trie.first_count) > 0 and trie.first_count[ROOT + 1] == words
            file.require(
                len(trie.offsets) == _TESTS and root_has_every_word and trie.tally.all(),
                "its experts are inconsistent",
            )
            tries.append(trie)
        return cls.of(tries, sets)
