"""A weighted sum of the logarithms of several scores, and the file that holds it."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self

import numpy as np

from corpora.arrays import Array
from corpora.sources import StrPath
from igtree.syntax.scorers import Scorers
from igtree.trie.modelfile import open_model, write_model

_STEPS, _SHRINKAGE = 25, 1.0


class Combination(NamedTuple):
    weights: dict[str, float]
    scorers: Scorers

    def save(self, path: StrPath) -> None:
        write_model(path, "scorers", {"weights": self.weights}, self.scorers.arrays())

    @classmethod
    def load(cls, path: StrPath, names: Sequence[str]) -> Self:
        with open_model(path, "scorers") as file:
            weights: Mapping[str, float] = file.settings["weights"]
            sound = weights and all(name in names and math.isfinite(each) for name, each in weights.items())
            file.require(sound, "its weights are inconsistent")
            return cls(dict(weights), Scorers.read(file))


def tune(scores: list[Array], intended: list[int]) -> Array:
    """The weights that make the intended word likeliest in each list, by Newton's method.

    Each of `scores` is (words, scores).
    """
    rows, sizes = np.concatenate(scores), np.array(list(map(len, scores)))
    starts = sizes.cumsum() - sizes
    rows = rows - np.repeat(rows[starts + intended], sizes, axis=0)

    def fit(weights: Array) -> tuple[float, Array]:
        odds = np.exp(np.clip(rows @ weights, -200, 200))
        totals = np.add.reduceat(odds, starts)
        return float(np.log(totals).sum() + _SHRINKAGE * weights @ weights / 2), odds / np.repeat(
            totals, sizes
        )

    weights = np.zeros(rows.shape[1])
    for _ in range(_STEPS):
        loss, shares = fit(weights)
        means = np.add.reduceat(rows * shares[:, None], starts)
        curvature = (rows.T * shares) @ rows - means.T @ means + _SHRINKAGE * np.eye(len(weights))
        step = np.linalg.solve(curvature, means.sum(axis=0) + _SHRINKAGE * weights)
        while fit(weights - step)[0] > loss + 1e-6:
            step /= 2
        weights = weights - step
    return weights
