"""Words whose parts of speech fit those before them."""

from collections.abc import Sequence

import numpy as np

from corpora.support.arrays import Array
from igtree.entry.sources.protocol import Lexicons
from igtree.lexicons.context import Context, History
from igtree.lexicons.main_lexicon import MainLexicon

POOL = 40  # How many more of the commonest words are searched for those with a fitting tag.


class TagSource:
    """The frequency of a word, times how much likelier its tags are here than anywhere."""

    def __init__(self, name: str, main: MainLexicon, order: int) -> None:
        """`order` is 2 for bigrams of tags, and 3 for trigrams."""
        self.name = name
        self._main = main
        self._tags = main.tags
        self._order = order

    def candidates(self, context: Context, n: int) -> list[str]:
        pool = self._pool(context, n + POOL)
        best = np.argsort(-self.probabilities(context, pool), kind="stable")[:n]
        return [pool[place] for place in best]

    def probabilities(self, context: Context, words: Sequence[str]) -> Array:
        return self._main.frequencies[self._main.ids(words)] * self.fit(context, words)

    def fit(self, context: Context, words: Sequence[str]) -> Array:
        """P(word | the tags before it) / P(word), for each word."""
        expected = context.history.once(self._expected)  # (tags,)
        ratios = np.array(list(map(self._tags.ratios, words))).reshape(len(words), len(expected))
        return ratios @ expected

    def _pool(self, context: Context, size: int) -> list[str]:
        return self._main.commonest(context.prefix, size)

    def _expected(self, history: History) -> Array:
        return self._tags.expected(history.sentence, self._order)


class TagBigramSource(TagSource):
    def __init__(self, lexicons: Lexicons) -> None:
        super().__init__("tag-bigrams", lexicons.main, order=2)


class TagTrigramSource(TagSource):
    def __init__(self, lexicons: Lexicons) -> None:
        super().__init__("tags", lexicons.main, order=3)
