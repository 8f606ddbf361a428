"""A weighted sum of the logarithms of several scores, and the file that holds it."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self

import numpy as np

from corpora.reading.sources import StrPath
from corpora.support.arrays import Array
from igtree.syntax.scorers import Scorers
from igtree.trie.modelfile import open_model, write_model

_STEPS = 25
_SHRINKAGE = 1.0  # The strength of the penalty on the squares of the weights.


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
    """The weights, (scorers,), that make the intended word likeliest in each match list.

    `scores[i]` is (words, scorers) for one list, and `intended[i]` is the row of the word that was meant.
    A word's probability is the softmax of its weighted scores within its list. That is conditional
    logistic regression, which is fitted here by Newton's method.
    """
    sizes = np.array(list(map(len, scores)))
    starts = sizes.cumsum() - sizes
    rows = np.concatenate(scores)  # (words of all lists, scorers)
    rows = rows - np.repeat(rows[starts + intended], sizes, axis=0)  # So each intended word has odds of 1.

    def loss_and_shares(weights: Array) -> tuple[float, Array]:
        odds = np.exp(np.clip(rows @ weights, -200, 200))
        totals = np.add.reduceat(odds, starts)
        loss = np.log(totals).sum() + _SHRINKAGE * weights @ weights / 2
        return float(loss), odds / np.repeat(totals, sizes)

    weights = np.zeros(rows.shape[1])
    for _ in range(_STEPS):
        loss, shares = loss_and_shares(weights)
        expected = np.add.reduceat(rows * shares[:, None], starts)  # (lists, scorers)
        gradient = expected.sum(axis=0) + _SHRINKAGE * weights
        curvature = (rows.T * shares) @ rows - expected.T @ expected + _SHRINKAGE * np.eye(len(weights))
        step = np.linalg.solve(curvature, gradient)
        while loss_and_shares(weights - step)[0] > loss + 1e-6:  # A full step can overshoot.
            step /= 2
        weights = weights - step
    return weights
