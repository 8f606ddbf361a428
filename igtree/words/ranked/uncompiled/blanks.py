"""What the words after a blank say about it. `filling` explains the scores."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from corpora.support.arrays import Array, largest
from corpora.support.jit import interpreting
from corpora.tokens.vocabulary import EDGE
from igtree.trie.layout import ROOT, Trie
from igtree.words.ranked.filling import right_power
from igtree.words.ranked.uncompiled.nodes import ABSENT, Nodes
from igtree.words.ranked.uncompiled.probabilities import Probabilities


def words_before(trie: Trie, following: Sequence[int], low: int, high: int, k: int) -> Iterator[int]:
    """The `k` ids from `low` up to `high` that are seen most before the next word; then the next two..."""
    nodes = Nodes(trie)
    for length in range(1, len(following) + 1):
        node = ROOT
        for word in reversed(following[:length]):
            node = ABSENT if node == ABSENT else nodes.child(node, word)
        if node == ABSENT or not (children := trie.children(node)):
            continue
        words = trie.value[children.start : children.stop]
        start, end = np.searchsorted(words, [low, high]).tolist()
        followers = np.diff(trie.first_count[children.start + start : children.start + end + 1])
        yield from words[start + largest(followers, k)].tolist()


def right_scores(
    model: Probabilities, context: Sequence[int], words: Iterable[int], following: Sequence[int]
) -> Array:
    """For each of the word ids after the context, the log of a score for the ids `following` it."""
    following = following[: model.depth]
    if EDGE in following:
        following = following[: following.index(EDGE) + 1]
    words = list(words)
    scores = np.zeros(len(words))
    for distance, next_word in enumerate(following, 1):
        between = following[: distance - 1]
        with interpreting():
            power = right_power(distance)
        # Most paths stop short of the blank, and then every word gets the same.
        short_path = model.path(between)
        probabilities = [model.on_path(short_path, next_word)] * len(words)
        if len(short_path) == distance:
            for place, word in enumerate(words):
                if len(path := model.path([*context, word, *between])) > distance:
                    probabilities[place] = model.on_path(path, next_word)
        scores += power * np.log(probabilities)
    return scores
