"""A word's *lift*: how much likelier it is at the cursor than anywhere. Several sources ask for it."""

from collections.abc import Sequence
from itertools import compress, repeat

import numpy as np

from corpora.support.arrays import Array
from corpora.support.errors import InputError
from igtree.lexicons.context import History
from igtree.lexicons.main_lexicon import MainLexicon
from igtree.network.products import ByteMatrix
from igtree.network.spelling import word_of
from igtree.network.stepping import Stepper

_COMMON_WORDS = 12_000  # The network scores all these once a word, and any other when it is asked to.
_VECTORS_KEPT = 5000
_HIGHEST_LOG_LIFT = 30
# Lifts are overconfident about the writer's own words, so they are softened. Chosen on held-out text.
_POWER_ALONE, _POWER_OF_EACH = 0.7, 0.4


class NetworkLifts:
    """The network reads one token for each word that is written, and nothing for a letter."""

    def __init__(self, main: MainLexicon) -> None:
        if main.network is None:
            raise InputError(f"{main.engine.name}: has no network; train it with --network")
        self.network = main.network
        self._stepper = Stepper(self.network)
        self.common = sorted(main.commonest("", _COMMON_WORDS))
        self._place_of = {word: place for place, word in enumerate(self.common)}
        self._common_vectors = ByteMatrix.of(self._vectors(self.common).T)
        self._kept: dict[str, Array] = {}

    def of_common(self, history: History) -> Array:
        return history.once(self._of_common)

    def of(self, history: History, words: Sequence[str]) -> Array:
        places = np.fromiter(map(self._place_of.get, words, repeat(-1)), np.int64)
        is_rare = places < 0
        lifts = np.empty(len(words))
        lifts[~is_rare] = self.of_common(history)[places[~is_rare]]
        if is_rare.any():
            vectors = self._kept_vectors(list(compress(words, is_rare.tolist())))
            # Summed row by row, so that the rounding does not depend on which words come together.
            lifts[is_rare] = _lifts((vectors * history.once(self._by_left)).sum(axis=1))
        return lifts

    def right_scores(self, history: History, after: Sequence[str], words: Sequence[str]) -> Array:
        """The log of how much likelier each word is once the tokens `after` it are known."""
        return self._kept_vectors(words) @ self._stepper.added_by_right(history.window, after)

    def _by_left(self, history: History) -> Array:
        return self._stepper.by_left(history.window)

    def _of_common(self, history: History) -> Array:
        return _lifts(self._common_vectors.times(history.once(self._by_left)))

    def _kept_vectors(self, words: Sequence[str]) -> Array:
        """`_vectors`, for words that tend to be asked about again."""
        if len(self._kept) > _VECTORS_KEPT:
            self._kept.clear()
        if new := [word for word in words if word not in self._kept]:
            self._kept.update(zip(new, self._vectors(new), strict=True))
        return np.array(list(map(self._kept.__getitem__, words)))

    def _vectors(self, words: Sequence[str]) -> Array:
        return self.network.vectors([word_of(word) for word in words])


def _lifts(log_lifts: Array) -> Array:
    return np.exp(np.minimum(log_lifts, _HIGHEST_LOG_LIFT))


class SoftenedLifts:
    """By the trie and by any network: factors on the frequencies of the writer's own words."""

    def __init__(self, main: MainLexicon, network: NetworkLifts | None) -> None:
        self._main = main
        self._network = network

    def of(self, history: History, words: Sequence[str]) -> list[float]:
        known = history.once(self._known)
        if new := [word for word in words if word not in known]:
            known.update(zip(new, self._worked_out(history, new).tolist(), strict=True))
        return list(map(known.__getitem__, words))

    def _known(self, history: History) -> dict[str, float]:
        """It is filled as words are asked about."""
        return {}

    def _worked_out(self, history: History, words: Sequence[str]) -> Array:
        main = self._main
        ids = main.ids(words)
        here, anywhere = main.probabilities(main.context_at(history), ids), main.frequencies[ids]
        by_trie = (here + 1e-12) / (anywhere + 4e-12)  # A quarter, for a word that the model lacks.
        if self._network is None:
            return by_trie**_POWER_ALONE
        return (by_trie * self._network.of(history, words)) ** _POWER_OF_EACH
