"""Holding back the words whose gender or number clashes with the last word's."""

from collections.abc import Sequence

import numpy as np

from corpora.support.arrays import Array
from igtree.lexicons.context import Context
from igtree.lexicons.main_lexicon import MainLexicon
from igtree.syntax.agreement import agreement


class AgreementFilter:
    """It proposes no words. Its `fit` is a `Fit`."""

    def __init__(self, main: MainLexicon) -> None:
        self._tags = main.tags

    def fit(self, context: Context, words: Sequence[str]) -> Array:
        readings_of, odds = self._tags.readings.of, self._tags.clash_odds
        before = readings_of(context.history.previous) if context.history.previous else ()
        return np.array([agreement(before, readings_of(word), odds) for word in words])
