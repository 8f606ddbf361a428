"""Feature weights for a window that slides over a text, from counting only its left side.

Two words k apart are the same pair seen from either one. In "a b <pad>", the feature -1 has the
(class, value) pairs (a, <pad>) and (b, a), and the feature +1 has (a, b) and (b, <pad>). So the right
feature's pairs are the left one's, without the left one's *stray* pairs, and with its own. A stray pair
is one whose value is a *gap*: a cell that is no example, such as padding or a muted word.

Gaps are few, and their neighbours tell both the stray pairs and how often a feature has each value.
"""

from typing import NamedTuple

import numpy as np

from corpora.support.arrays import Array
from corpora.support.jit import kernel
from corpora.support.parallel import run_all
from corpora.support.progress import phase
from igtree.trie.grouping import Groups
from igtree.trie.weights import Weights, count_pairs, spectrum, taken_away, weights_from
from windowing.examples import Examples, positions_where

_LEFT, _RIGHT = 0, 1


class Side(NamedTuple):
    """The spectra (see `weights.spectrum`) of one feature that the gaps tell."""

    values: Array
    strays: Array


class Neighbours:
    """What stands at one distance from the gaps of a text. The symbols below `lowest` are gaps."""

    def __init__(self, distance: int, lowest: int, symbols: int) -> None:
        self._distance, self._lowest = distance, lowest
        self._counts = np.zeros((2, lowest, symbols), np.int64)  # By side, gap and neighbour.

    def add(self, cells: Array, gaps: Array) -> None:
        """Count the neighbours of the gaps at these positions."""
        _count_neighbours(cells, gaps, self._distance, self._counts)

    def sides(self, classes: Array) -> dict[int, Side]:
        """The two features at this distance, by offset. `classes`, (symbols,), counts the examples."""
        left, right = self._counts[:, :, self._lowest :]
        examples = classes[self._lowest :]
        return {-self._distance: _side(examples, left, right), self._distance: _side(examples, right, left)}


def _side(examples: Array, seen_by_gaps: Array, seeing_gaps: Array) -> Side:
    """Of each word: how often it occurs, is this feature of each gap, and has each gap as this feature."""
    words_as_values = examples - seen_by_gaps.sum(axis=0)
    gaps_as_values = seeing_gaps.sum(axis=1)
    return Side(spectrum(np.append(gaps_as_values, words_as_values)), spectrum(seeing_gaps))


def mirrored_weights(
    classes: Array, offsets: Array, left_pairs: dict[int, Array], sides: dict[int, Side]
) -> Weights:
    """The weights of the features at `offsets`. Both dicts are by offset."""
    pairs = dict(left_pairs)
    for left, of_left in left_pairs.items():
        right = -left
        pairs[right] = np.hstack([of_left, taken_away(sides[left].strays), sides[right].strays])
    features = offsets.tolist()
    return weights_from(
        classes, [pairs[each] for each in features], [sides[each].values for each in features]
    )


def window_weights(examples: Examples, by_class: Groups, lowest: int, threads: int) -> Weights:
    """What `feature_weights` gives, if every cell from `lowest` up is an example, in half the time.

    Both ends of the cells must be gaps, as far as the window reaches on its wider side.
    """
    distances = np.arange(1, np.abs(examples.offsets).max() + 1, dtype=np.int64)
    classes = np.diff(by_class.bounds)
    pairs, _ = count_pairs(examples._replace(offsets=-distances), by_class, threads, with_values=False)

    def sides_at(distance: int) -> dict[int, Side]:
        neighbours = Neighbours(distance, lowest, examples.symbols)
        neighbours.add(examples.cells, gaps)
        return neighbours.sides(classes)

    with phase("weighing", None):
        gaps = positions_where(lambda cells: cells < lowest, examples.cells, threads)
        sides: dict[int, Side] = {}
        for both in run_all(sides_at, distances.tolist(), threads):
            sides |= both
        left_pairs = dict(zip((-distances).tolist(), pairs, strict=True))
        return mirrored_weights(classes, examples.offsets, left_pairs, sides)


@kernel
def _count_neighbours(cells: Array, gaps: Array, distance: int, counts: Array) -> None:
    for gap in gaps:
        if gap - distance >= 0:
            counts[_LEFT, cells[gap], cells[gap - distance]] += 1
        if gap + distance < len(cells):
            counts[_RIGHT, cells[gap], cells[gap + distance]] += 1
