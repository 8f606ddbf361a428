"""Word classes induced from neighbours: k-means, with likelihood as the distance."""

import numpy as np

from corpora.arrays import Array

_ROUNDS = 14


def induce_classes(first: Array, second: Array, counts: Array, words: int, *, own: int, shared: int) -> Array:
    """The class of each word, from the counts of (first, second) bigrams. Ids must run from the commonest.

    The first `own` ids are each a class. The others join the one of `shared` classes that best
    predicts the classes of their neighbours.
    """
    size = own + shared
    if words <= size:
        return np.arange(words, dtype=np.uint16)
    classes = np.minimum(np.arange(words), size)  # The next words seed the shared classes; the rest wait.
    weights = np.sqrt(counts)  # So that a few set phrases do not decide a word's class.
    first, second = first.astype(np.int64), second.astype(np.int64)
    for _ in range(_ROUNDS):
        sides = [
            np.bincount(word * (size + 1) + classes[other], weights, words * (size + 1)).reshape(words, -1)
            for word, other in ((first, second), (second, first))
        ]
        neighbours = np.hstack(sides, dtype=np.float32)[own:]
        centres = np.stack([neighbours[classes[own:] == label].sum(axis=0) for label in range(own, size)])
        overall = neighbours.sum(axis=0) + 1
        centres += 10 * overall / overall.sum()
        fit = neighbours @ np.log(centres / centres.sum(axis=1, keepdims=True)).T
        classes[own:] = own + fit.argmax(axis=1)
    return classes.astype(np.uint16)
