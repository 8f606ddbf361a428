"""The words that the network expects from the text before the cursor."""

from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from corpora.support.arrays import Array, largest
from corpora.tokens.vocabulary import UNKNOWN
from igtree.entry.sources.protocol import Lexicons
from igtree.lexicons.context import Context
from igtree.lexicons.lexicon import LAST_CHARACTER
from igtree.lexicons.main_lexicon import MainLexicon
from igtree.network.model import Network
from igtree.network.products import Strips

# It proposes from so many of the commonest words: once a letter is typed, and before that.
_COMMON_WORDS, _VERY_COMMON_WORDS = 12_000, 3000
_SPARE = 3  # Further candidates, which another source may lift into the menu.
_RARER = 14  # Further words of the trie's, among which the network may favour one that is not common.
_MOST_TRUST, _TOKENS_FOR_TRUST = 5.0, 8  # So many tokens earn half of it. Chosen on held-out text.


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
        commonest = self._main.commonest("", _COMMON_WORDS)
        vectors = self._lifts.vectors(commonest)
        log_frequencies = np.log(self._frequency_by_id[self._main.vocabulary.find_all(commonest)])

        self._very_common = commonest[:_VERY_COMMON_WORDS]
        self._very_common_vectors = Strips(vectors[:_VERY_COMMON_WORDS].T)
        self._very_common_logs = log_frequencies[:_VERY_COMMON_WORDS]
        order = sorted(range(len(commonest)), key=commonest.__getitem__)
        self._common = [commonest[place] for place in order]  # Alphabetical, so a prefix is a stretch.
        self._common_vectors, self._common_logs = vectors[order], log_frequencies[order]

    def trust(self, context: Context) -> float:
        """Its advantage over the trie is a long memory, which is of no use in a few words."""
        tokens = len(context.history.window) + 1
        return _MOST_TRUST * tokens / (tokens + _TOKENS_FOR_TRUST)

    def candidates(self, context: Context, n: int) -> list[str]:
        main, prefix, by_left = self._main, context.prefix, self._lifts.by_left(context.history)
        if prefix:
            low, high = bisect_left(self._common, prefix), bisect_left(self._common, prefix + LAST_CHARACTER)
            words = self._common[low:high]
            scores = self._common_logs[low:high] + np.einsum(
                "we,e->w", self._common_vectors[low:high], by_left
            )
        else:
            words = self._very_common
            scores = self._very_common_logs + self._very_common_vectors.times(by_left)
        by_trie, _ = main.likeliest(main.context_at(context.history), prefix, n + _RARER)
        return [words[place] for place in largest(scores, n + _SPARE).tolist()] + by_trie

    def probabilities(self, context: Context, words: Sequence[str]) -> Array:
        frequencies = self._frequency_by_id[self._main.ids(words)]
        return np.minimum(frequencies * self._lifts.of(context.history, words), 1.0)


def _frequencies_by_id(main: MainLexicon, network: Network) -> Array:
    """In the network's own training text. For a word that it has no row for, the model's stands in."""
    frequencies = main.frequencies.copy()
    words = network.spelling.words
    ids = main.vocabulary.find_all(words)
    is_number = np.array(["0" in word for word in words], bool)  # Numbers share their rows.
    is_shared = (ids != UNKNOWN) & ~is_number
    frequencies[ids[is_shared]] = np.exp(network.priors[is_shared])
    return frequencies
