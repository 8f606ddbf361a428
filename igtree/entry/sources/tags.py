"""Sources that go by parts of speech."""

from collections.abc import Sequence

import numpy as np

from corpora.arrays import Array
from igtree.entry.context import Context, History
from igtree.entry.main_lexicon import MainLexicon
from igtree.syntax.agreement import agreement

POOL = 40  # How many of the commonest words are searched for those with a fitting tag.


class TagSource:
    """The frequency of a word, times how much likelier its tags are here than anywhere."""

    def __init__(self, name: str, main: MainLexicon, order: int) -> None:
        self.name, self._main, self._tags, self._order = name, main, main.tags, order

    def candidates(self, context: Context, n: int) -> list[str]:
        pool = self._pool(context, n + POOL)
        return [pool[at] for at in np.argsort(-self.probabilities(context, pool), kind="stable")[:n]]

    def probabilities(self, context: Context, words: Sequence[str]) -> Array:
        return self._main.frequencies[self._main.ids(words)] * self.fit(context, words)

    def fit(self, context: Context, words: Sequence[str]) -> Array:
        expected = context.history.once(self._expected)
        return np.array(list(map(self._tags.ratios, words))).reshape(-1, len(expected)) @ expected

    def _pool(self, context: Context, size: int) -> list[str]:
        return self._main.commonest(context.prefix, size)

    def _expected(self, history: History) -> Array:
        return self._tags.expected(history.sentence, self._order)


class AgreementFilter:
    def __init__(self, main: MainLexicon) -> None:
        self._tags = main.tags

    def fit(self, context: Context, words: Sequence[str]) -> Array:
        readings, odds = self._tags.readings.of, self._tags.clash_odds
        before = readings(context.history.previous) if context.history.previous else ()
        return np.array([agreement(before, readings(word), odds) for word in words])
