"""Counts by whole-number key."""

from typing import NamedTuple, Self

import numpy as np

from corpora.support.arrays import Array


class SparseCounts(NamedTuple):
    keys: Array  # int64, sorted
    counts: Array  # int32

    @classmethod
    def of(cls, keys: Array) -> Self:
        distinct, counts = np.unique(keys, return_counts=True)
        return cls(distinct.astype(np.int64), counts.astype(np.int32))

    def at(self, keys: Array) -> Array:
        """The count of each key, or 0, in the shape of `keys`."""
        if not len(self.keys):
            return np.zeros(keys.shape, np.int32)
        places = np.minimum(np.searchsorted(self.keys, keys), len(self.keys) - 1)
        return np.where(self.keys[places] == keys, self.counts[places], 0)

    def is_sound(self) -> bool:
        return len(self.keys) == len(self.counts) and bool((self.counts >= 0).all())
