"""How much a string looks like a word of the language, by its runs of four letters."""

import numpy as np

from corpora.support.arrays import Array, bounds_of

_ORDER = 4
_BUCKET_BITS = 19
_MULTIPLIER = np.uint32(0x9E3779B1)
_SHORTER_WEIGHT = 3.0
_ALPHABET = 30


class Letters:
    """Counts of the runs in a list of words, hashed, and smoothed by those of shorter runs."""

    def __init__(self, words: list[str]) -> None:
        contexts, runs = _hashes(words)
        self._contexts = [
            np.bincount(each, minlength=1 << _BUCKET_BITS).astype(np.float32) for each in contexts
        ]
        self._runs = [np.bincount(each, minlength=1 << _BUCKET_BITS).astype(np.float32) for each in runs]

    def log_chances(self, words: list[str]) -> Array:
        """(words,): the log of the chance that a new word is spelled just so."""
        if not words:
            return np.zeros(0)
        chance: Array = np.full(1, 1 / _ALPHABET, np.float32)
        for context_counts, run_counts, context, run in zip(
            self._contexts, self._runs, *_hashes(words), strict=True
        ):
            chance = (run_counts[run] + _SHORTER_WEIGHT * chance) / (
                context_counts[context] + _SHORTER_WEIGHT
            )
        starts = bounds_of(np.array([len(word) + 1 for word in words]))[:-1]
        return np.add.reduceat(np.log(np.minimum(chance, 1)), starts)


def _hashes(words: list[str]) -> tuple[list[Array], list[Array]]:
    """For each letter and each word's end, the buckets of what precedes it, without it and with it.

    Both are lists by the length of the run, from 2. A run never reaches into the word before.
    """
    letters = np.frombuffer("".join(word + " " for word in words).encode("utf-32-le", "replace"), np.uint32)
    contexts, runs = [], []
    context, is_inside = np.zeros(len(letters), np.uint32), np.ones(len(letters), bool)
    for distance in range(1, _ORDER):
        earlier = np.roll(letters, distance)
        context = (context + np.where(is_inside, earlier, 0)) * _MULTIPLIER
        is_inside &= earlier != ord(" ")
        contexts.append(context >> (32 - _BUCKET_BITS))
        runs.append(((context ^ (context >> 15)) + letters) * _MULTIPLIER >> (32 - _BUCKET_BITS))
    return contexts, runs
