"""Word classes induced from neighbours: k-means, with likelihood as the distance."""

import numpy as np

from corpora.support.arrays import Array

_ROUNDS = 14
_PRIOR_COUNT = 10  # Average neighbours that each class gets besides its own, so that none is impossible.


def induce_classes(first: Array, second: Array, counts: Array, words: int, *, own: int, shared: int) -> Array:
    """The class of each word, (words,) uint16. Ids must run from the commonest.

    The word `first[i]` was followed by `second[i]` `counts[i]` times. The first `own` ids are each
    a class. The others join the one of `shared` classes that best predicts the classes of their neighbours.
    """
    size = own + shared
    if words <= size:
        return np.arange(words, dtype=np.uint16)
    # The next words each seed a shared class. The rest wait in one further class, numbered `size`.
    classes = np.minimum(np.arange(words), size)
    weights = np.sqrt(counts)  # So that a few set phrases do not decide a word's class.
    first, second = first.astype(np.int64), second.astype(np.int64)

    def neighbour_classes(word: Array, neighbour: Array) -> Array:
        """(words, size + 1): the weight of each class beside each word."""
        cells = word * (size + 1) + classes[neighbour]
        return np.bincount(cells, weights, words * (size + 1)).reshape(words, size + 1)

    for _ in range(_ROUNDS):
        both_sides = [neighbour_classes(first, second), neighbour_classes(second, first)]
        neighbours = np.hstack(both_sides, dtype=np.float32)[own:]
        centres = np.stack([neighbours[classes[own:] == label].sum(axis=0) for label in range(own, size)])
        overall = neighbours.sum(axis=0) + 1
        centres += _PRIOR_COUNT * overall / overall.sum()
        log_shares = np.log(centres / centres.sum(axis=1, keepdims=True))
        likelihoods = neighbours @ log_shares.T  # (words - own, shared)
        classes[own:] = own + likelihoods.argmax(axis=1)
    return classes.astype(np.uint16)
