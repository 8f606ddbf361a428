"""A word's *lift*: how much likelier it is at the cursor than anywhere. Several sources ask for it."""

from collections.abc import Sequence
from itertools import filterfalse

import numpy as np

from corpora.support.arrays import Array
from corpora.support.errors import InputError
from igtree.lexicons.context import History
from igtree.lexicons.main_lexicon import MainLexicon
from igtree.network.spelling import word_of
from igtree.network.stepping import Stepper

_VECTORS_KEPT = 20_000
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
        self._row_of: dict[str, int] = {}  # In `_table`, for the words that have been asked about.
        self._table = np.empty((0, self.network.size.embedding), np.float32)

    def by_left(self, history: History) -> Array:
        """(embedding,): its product with a word's vector is the log of the word's lift."""
        return history.once(self._by_left)

    def of(self, history: History, words: Sequence[str]) -> Array:
        # Summed row by row, so that the rounding does not depend on which words come together.
        return _lifts(np.einsum("we,e->w", self.vectors(words), self.by_left(history)).astype(float))

    def right_scores(self, history: History, after: Sequence[str], words: Sequence[str]) -> Array:
        """The log of how much likelier each word is once the tokens `after` it are known."""
        return self.vectors(words) @ self._stepper.added_by_right(history.led_in, after)

    def vectors(self, words: Sequence[str]) -> Array:
        """(words, embedding). They are kept, as the same words tend to be asked about again."""
        row_of = self._row_of
        if len(row_of) > _VECTORS_KEPT:
            row_of.clear()
        if new := dict.fromkeys(filterfalse(row_of.__contains__, words)):
            self._keep(list(new))
        return self._table.take(list(map(row_of.__getitem__, words)), axis=0)

    def _keep(self, words: list[str]) -> None:
        start, end = len(self._row_of), len(self._row_of) + len(words)
        if end > len(self._table):
            table = np.empty((end + _VECTORS_KEPT, self._table.shape[1]), np.float32)
            table[:start] = self._table[:start]
            self._table = table
        self._table[start:end] = self.network.vectors([word_of(word) for word in words])
        self._row_of.update(zip(words, range(start, end), strict=True))

    def _by_left(self, history: History) -> Array:
        return self._stepper.by_left(history.led_in)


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
