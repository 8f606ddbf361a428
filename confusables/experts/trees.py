"""The paper's experts: one IGTree for each set. They are the baseline."""

from typing import NamedTuple, Self

import numpy as np

from confusables.contexts import REACH
from confusables.lexicon import Lexicon
from confusables.sets import WordSet
from confusables.stacked import Verdicts
from corpora.arrays import Array
from igtree.trie.batch import find_children
from igtree.trie.layout import Trie, read_trie
from igtree.trie.modelfile import ModelFile, grouped

WIDTH = 7


def node_counts(trie: Trie, windows: Array, words: int) -> tuple[Array, Array]:
    """Where each window stops, the count of each word, (words, n), and the depth."""
    nodes = reached = np.zeros(windows.shape[1], np.int64)
    depths = np.zeros(len(nodes), np.int64)
    for offset in trie.offsets.tolist():
        nodes = find_children(trie.value, trie.first_child, nodes, windows[REACH + offset])
        reached, depths = np.where(nodes >= 0, nodes, reached), depths + (nodes >= 0)
    counts = np.zeros((words, len(nodes)), np.float32)
    for step in range(words):
        rows = np.flatnonzero(trie.first_count[reached] + step < trie.first_count[reached + 1])
        entries = trie.first_count[reached[rows]] + step
        counts[trie.count_class[entries], rows] = trie.tally[entries]
    return counts, depths


def tree_verdicts(trie: Trie, windows: Array, pair: tuple[int, int]) -> Verdicts:
    overall = trie.tally[trie.entries(0)]
    counts, depths = node_counts(trie, windows, len(overall))
    counts, overall = counts[list(pair)], overall[list(pair)]
    # Half an example, shared as the words are overall, so that a tie goes to the commoner word.
    odds = np.log(counts + 0.5 * overall[:, None] / overall.sum())
    log_ratio = odds[0] - odds[1] - np.log(overall[0] / overall[1])
    readable = counts[:, None] * (depths == np.arange(1, len(trie.offsets) + 1)[:, None])
    return Verdicts(log_ratio, readable)


class TreeExperts(NamedTuple):
    tries: list[Trie]  # The classes are the places of the words in their set.
    owners: list[tuple[Trie, tuple[int, int]]]  # For each pair.

    @classmethod
    def of(cls, tries: list[Trie], sets: list[WordSet]) -> Self:
        return cls(
            tries, [(trie, pair) for trie, each in zip(tries, sets, strict=True) for pair in each.pairs()]
        )

    def judge(self, windows: Array, pairs: Array, lexicon: Lexicon) -> Verdicts:
        result = Verdicts(np.zeros(len(pairs)), np.zeros((2, 2 * WIDTH, len(pairs))))
        for pair in np.unique(pairs).tolist():
            rows, (trie, words) = pairs == pair, self.owners[pair]
            result.log_ratio[rows], result.readable[:, :, rows] = tree_verdicts(trie, windows[:, rows], words)
        return result

    def offsets(self, pair: int) -> list[tuple[int, ...]]:
        order = self.owners[pair][0].offsets.tolist()
        return [tuple(sorted(order[: depth + 1])) for depth in range(len(order))]

    def arrays(self) -> dict[str, Array]:
        groups = (grouped(str(number), trie.arrays()) for number, trie in enumerate(self.tries))
        return {key: array for group in groups for key, array in group.items()}

    @classmethod
    def read(cls, file: ModelFile, sets: list[WordSet]) -> Self:
        tries = []
        for number, each in enumerate(sets):
            trie = read_trie(file, f"experts.{number}", classes=len(each.words), reach=(-WIDTH, WIDTH))
            whole = (
                len(trie.offsets) == 2 * WIDTH
                and len(trie.first_count)
                and trie.first_count[1] == len(each.words)
            )
            file.require(whole and trie.tally.all(), "its experts are inconsistent")
            tries.append(trie)
        return cls.of(tries, sets)
