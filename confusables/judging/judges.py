"""The calibrated layer: weighted sums that turn a change's features into the log odds that it is right.

The weights are in judges.json. They are the same for every model, since no feature names a word or a
language; docs/experts.md says how they are fitted.
"""

import json
import math
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from confusables.judging.changes import Changes, Features
from confusables.judging.habits import MOST_RIVAL_REPEATED
from corpora.support.arrays import Array

JUDGES_FILE = Path(__file__).with_name("judges.json")


def sigmoid(log_odds: float) -> float:
    """The probability with these log odds. This form cannot overflow."""
    return 0.5 + 0.5 * math.tanh(log_odds / 2)


class Judge(NamedTuple):
    bias: float
    weights: dict[str, float]

    def __call__(self, changes: Changes) -> Array:
        """The log odds of each change, for a document without habits."""
        return np.full(len(changes), self.bias) + self.weigh(changes.features)

    def weigh(self, features: Features) -> Array | float:
        return sum(self.weights[name] * values for name, values in features.items() if name in self.weights)

    @property
    def most_from_habits(self) -> float:
        """How far a document's habits could raise the log odds."""
        return MOST_RIVAL_REPEATED * max(self.weights.get("rival repeated", 0), 0)


@cache
def bundled_judges() -> dict[str, Judge]:
    table = json.loads(JUDGES_FILE.read_text(encoding="utf-8"))
    return {name: Judge(weights.pop("bias"), weights) for name, weights in table.items()}
