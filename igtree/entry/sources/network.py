"""The words that the network expects from the text before the cursor."""

from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from corpora.support.arrays import Array, largest
from corpora.tokens.vocabulary import UNKNOWN
from igtree.entry.sources.protocol import Lexicons
from igtree.lexicons.context import Context, History
from igtree.lexicons.lexicon import LAST_CHARACTER
from igtree.lexicons.main_lexicon import MainLexicon
from igtree.network.model import Network

_SPARE = 3  # Further candidates, which another source may lift into the menu.
_RARER = 14  # Further words of the trie's, among which the network may favour one that is not common.
_MOST_TRUST, _TOKENS_FOR_TRUST = 2.4, 15  # So many tokens earn half of it. Chosen on held-out text.


class NetworkSource:
    """It judges any word that the main lexicon has.

    The network is trained so that a word's frequency times its lift is a probability as it stands.
    """

    name = "network"

    def __init__(self, lexicons: Lexicons) -> None:
        assert lexicons.network is not None, "it is there whenever this source has a weight"
        self._main = lexicons.main
        self._lifts = lexicons.network
        self._frequency_by_id = _frequencies_by_id(self._main, self._lifts.network)
        self._common_frequencies = self._frequency_by_id[self._main.vocabulary.find_all(self._lifts.common)]

    def trust(self, context: Context) -> float:
        """Its advantage over the trie is a long memory, which is of no use in a few words."""
        tokens = len(context.history.window) + 1
        return _MOST_TRUST * tokens / (tokens + _TOKENS_FOR_TRUST)

    def candidates(self, context: Context, n: int) -> list[str]:
        common = self._lifts.common
        low, high = bisect_left(common, context.prefix), bisect_left(common, context.prefix + LAST_CHARACTER)
        best = largest(context.history.once(self._of_common)[low:high], n + _SPARE)
        words = [common[low + place] for place in best.tolist()]
        if context.prefix:
            words += self._main.likeliest(self._main.context_at(context.history), context.prefix, n + _RARER)[
                0
            ]
        return words

    def probabilities(self, context: Context, words: Sequence[str]) -> Array:
        frequencies = self._frequency_by_id[self._main.ids(words)]
        return np.minimum(frequencies * self._lifts.of(context.history, words), 1.0)

    def _of_common(self, history: History) -> Array:
        return self._common_frequencies * self._lifts.of_common(history)


def _frequencies_by_id(main: MainLexicon, network: Network) -> Array:
    """In the network's own training text. For a word that it has no row for, the model's stands in."""
    frequencies = main.frequencies.copy()
    words = network.spelling.words
    ids = main.vocabulary.find_all(words)
    is_number = np.array(["0" in word for word in words], bool)  # Numbers share their rows.
    is_shared = (ids != UNKNOWN) & ~is_number
    frequencies[ids[is_shared]] = np.exp(network.priors[is_shared])
    return frequencies
