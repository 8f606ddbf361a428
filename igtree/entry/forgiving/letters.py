"""A list of words as a trie of their letters, in flat arrays."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from corpora.support.arrays import Array
from igtree.entry.forgiving.slips import (
    AT_THE_START,
    DOUBLE_LEFT_OUT,
    LETTER_LEFT_OUT,
    MARK_LEFT_OUT,
    decomposed,
)

ROOT = 0
FIRST_ACCENT, LAST_ACCENT = "\u0300", "\u036f"
_LINE_FEED, _APOSTROPHE, _HYPHEN = map(ord, "\n'-")
_MOST_LETTERS = 48  # No more of a word is looked at.


class LetterTrie:
    """A node is a beginning of some words, with accents apart from their letters.

    Nodes are numbered level by level, so the children of one end where those of the next begin.
    "an", "at" and "to" give the root and then a, t, an, at and to. A word's *rank* is its place in the
    alphabet, so the words that begin with a node have the ranks from its `first_rank` up to its `end_rank`.
    """

    def __init__(self, words: Sequence[str]) -> None:
        """The words may be in any order, and hold no line feed."""
        spelled = [decomposed(word)[:_MOST_LETTERS] for word in words]
        order = sorted(range(len(words)), key=spelled.__getitem__)
        self.place_of_rank = np.array(order, np.int64)

        # A line feed stands before each word. The first of them also stands for the root.
        text = "\n".join(["", *map(spelled.__getitem__, order), ""])
        codes = np.frombuffer(text.encode("utf-32-le", "surrogatepass"), np.int32)
        line_feeds = np.flatnonzero(codes == _LINE_FEED)
        rank = np.repeat(np.arange(len(line_feeds)), np.diff(line_feeds, append=len(codes)))
        depth = np.arange(len(codes)) - line_feeds[rank]

        # A letter makes a node once its word has parted from the word before.
        above = codes[line_feeds[np.maximum(rank - 1, 0)] + depth]
        differences = np.cumsum((codes != above) | (rank == 0))
        is_node = differences > differences[line_feeds][rank]
        shared = np.bincount(rank[~is_node]) - 1  # By rank: the letters that it has in common with that word.
        is_node[ROOT] = True
        nodes = np.flatnonzero(is_node)
        nodes = nodes[np.argsort(depth[nodes], kind="stable")]

        # By node. Indexing a memoryview is several times quicker than indexing an array.
        self.letters = codes[nodes].tobytes().decode("utf-32-le", "surrogatepass")
        self.cost_if_left_out: Any = _costs_if_left_out(codes[nodes], codes[nodes - 1]).data
        self.first_child = _first_children(depth[nodes], rank[nodes]).data
        self.first_rank = rank[nodes].astype(np.int32).data
        self.end_rank = _end_ranks(depth[nodes], rank[nodes], shared).data

    def children(self, node: int) -> range:
        return range(self.first_child[node], self.first_child[node + 1])


def _first_children(depths: Array, first_ranks: Array) -> Array:
    """(nodes + 1,): the first node that is one level down, and of no earlier word."""
    level = first_ranks.max() + 1
    keys = depths * level + first_ranks
    return np.append(np.searchsorted(keys, keys + level), len(keys)).astype(np.int32)


def _end_ranks(depths: Array, first_ranks: Array, shared: Array) -> Array:
    """A node's words end at the next word that shares fewer letters than it has. The last shares none."""
    ends = np.full(len(depths), len(shared) - 1, np.int32)
    level_bounds = np.searchsorted(depths, np.arange(1, depths[-1] + 2)).tolist()
    for depth, (start, end) in enumerate(pairwise(level_bounds), 1):
        partings = np.flatnonzero(shared < depth)
        ends[start:end] = partings[np.searchsorted(partings, first_ranks[start:end], "right")]
    return ends


def _costs_if_left_out(letters: Array, before: Array) -> Array:
    costs = np.where(letters == before, DOUBLE_LEFT_OUT, LETTER_LEFT_OUT)
    costs[before == _LINE_FEED] += AT_THE_START
    is_accent = (letters >= ord(FIRST_ACCENT)) & (letters <= ord(LAST_ACCENT))
    costs[is_accent | (letters == _APOSTROPHE) | (letters == _HYPHEN)] = MARK_LEFT_OUT
    return costs.astype(np.float32)
