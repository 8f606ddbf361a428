"""Finding the words whose start is a few slips away from what was typed.

It is the table of an edit distance, with a column for each typed letter and a row for each node of a
trie of letters. A column lists only the nodes that are within its budget, which are a few hundred:
that of "fon" has fon at no cost, phon at 4.5, don at 6... Columns are kept, so a keystroke adds one.
"""

from collections.abc import Sequence
from math import inf

import numpy as np

from corpora.support.arrays import Array
from igtree.entry.forgiving.letters import FIRST_ACCENT, LAST_ACCENT, ROOT, LetterTrie
from igtree.entry.forgiving.slips import (
    ANY_CHANGE,
    AT_THE_START,
    MARK_LEFT_OUT,
    Slips,
    budget_for_all,
    budget_for_first,
    decomposed,
)

Costs = dict[int, float]  # By node: the least cost of typing some letters for that beginning.

_MOST_KEPT = 100_000  # Nodes, in all the columns together.


class WordSearch:
    def __init__(self, words: Sequence[str], slips: Slips) -> None:
        self.words = words
        self._trie = trie = LetterTrie(words)
        self._slips = slips
        # Unless there are accents, a sorted list is in the trie's order already, or nearly.
        self._moved = np.flatnonzero(trie.place_of_rank != np.arange(len(words)))
        self._columns: dict[str, Costs] = {}  # By the letters typed. Each runs from its cheapest node.
        self._kept = 0
        self._last_reached: dict[tuple[str, float], Costs] = {}

    def costs(self, typed: str) -> Array:
        """For each word, the cost of the slips by which it starts with `typed`; 0 for none, or too many."""
        typed, trie = decomposed(typed), self._trie
        if self._kept > _MOST_KEPT:
            self._columns, self._kept = {}, 0
        budget = budget_for_all(len(typed))
        reached = self._reached(typed, budget)
        self._last_reached = {(typed, budget): reached}
        costs = np.zeros(len(self.words), np.float32)  # By rank, at first.
        first, end = trie.first_rank, trie.end_rank
        for node in sorted(reached, key=reached.__getitem__, reverse=True):  # The cheapest has the last say.
            costs[first[node] : end[node]] = reached[node]
            if reached[node] == 0:
                for child in trie.children(node):
                    if FIRST_ACCENT <= trie.letters[child] <= LAST_ACCENT:  # "cafe" does not begin "café".
                        costs[first[child] : end[child]] = MARK_LEFT_OUT
        costs[trie.place_of_rank[self._moved]] = costs[self._moved]
        return costs

    def _column(self, typed: str) -> Costs:
        if typed not in self._columns:
            budget = budget_for_first(len(typed))
            costs = self._last_reached.pop((typed, budget), None)
            if costs is None:
                costs = self._reached(typed, budget) if typed else {ROOT: 0.0}
            self._leave_out_letters(costs, budget)
            self._columns[typed] = {node: costs[node] for node in sorted(costs, key=costs.__getitem__)}
            self._kept += len(costs) + 1
        return self._columns[typed]

    def _reached(self, typed: str, budget: float) -> Costs:
        """The nodes at which the last typed letter can be explained for less than `budget`."""
        letters, first_child = self._trie.letters, self._trie.first_child
        last, explanations = typed[-1], self._slips.of_last_letter(typed)
        before, costs = self._column(typed[:-1]), {}
        for node, cost in before.items():  # It may be right.
            if cost < budget and (child := letters.find(last, first_child[node], first_child[node + 1])) > 0:
                costs[child] = cost
        for node, cost in before.items():  # It may stand for any other.
            if (changed := cost + ANY_CHANGE + (AT_THE_START if node == ROOT else 0)) < budget:
                for child in self._trie.children(node):
                    costs[child] = min(changed, costs.get(child, inf))
            elif node != ROOT:
                break
        for length, meant, price in explanations:
            for node, cost in self._column(typed[:-length]).items():
                if cost + price >= budget:
                    break
                for letter in meant:
                    node = letters.find(letter, first_child[node], first_child[node + 1])
                    if node < 0:
                        break
                else:
                    costs[node] = min(cost + price, costs.get(node, inf))
        return costs

    def _leave_out_letters(self, costs: Costs, budget: float) -> None:
        """Add the nodes that lie further on by letters that were not typed."""
        first_child, prices = self._trie.first_child, self._trie.cost_if_left_out
        waiting = list(costs)
        for node in waiting:  # It grows as we go.
            cost = costs[node]
            if cost + MARK_LEFT_OUT < budget:  # Nothing is cheaper to leave out.
                for child in range(first_child[node], first_child[node + 1]):
                    if (further := cost + prices[child]) < budget and further < costs.get(child, inf):
                        costs[child] = further
                        waiting.append(child)
