"""The words of a subject lexicon, and how well it fits what is being written."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from corpora.support.arrays import Array
from corpora.tokens.sentences import is_stop, is_word
from corpora.tokens.vocabulary import EDGE
from igtree.lexicons.context import Context, History
from igtree.lexicons.main_lexicon import MainLexicon
from igtree.lexicons.subjects import Subject

_TOKENS_JUDGED = 100
_SHARES = np.linspace(0.01, 0.7, 24)  # Of the mixture, that a subject might deserve.
_LOG_PRIOR = 8 * np.log(1 - _SHARES)  # Until the text shows otherwise, a subject is probably wrong.
_LEAST_PROBABILITY = 1e-6  # What the trie is taken to give a word that it lacks.


class _LastWords(NamedTuple):
    bigrams: list[tuple[str, str]]  # Each word, after the one before it.
    by_trie: Array  # (bigrams,): the trie's probability of each word


class SubjectSource:
    """Bigrams that fall back to frequencies, trusted as far as they predicted the last words."""

    def __init__(self, subject: Subject, main: MainLexicon) -> None:
        self.name = f"subject:{subject.name}"
        self.lexicon = subject.lexicon
        self._main = main

    def trust(self, context: Context) -> float:
        return context.history.once(self._odds)

    def candidates(self, context: Context, n: int) -> list[str]:
        words = self.lexicon.words.commonest(context.prefix, n)
        if followers := self.lexicon.followers.get(context.history.previous):
            return words + followers.commonest(context.prefix, n)
        return words

    def probabilities(self, context: Context, words: Sequence[str]) -> list[float]:
        return [self._probability(context.history.previous, word) for word in words]

    def _probability(self, previous: str, word: str) -> float:
        """Witten-Bell: the more different words have followed `previous`, the more frequency counts."""
        words, followers = self.lexicon.words, self.lexicon.followers.get(previous)
        frequency = words.counts.get(word, 0) / words.total
        if not followers:
            return frequency
        rest = 1 + len(followers.counts)
        return (followers.counts.get(word, 0) + rest * frequency) / (followers.total + rest)

    def _odds(self, history: History) -> float:
        """The weight that this subject deserves, against 1 for the trie.

        Each of `_SHARES` is a hypothesis: that the last words came from a mixture with that share of
        the subject. The answer is their mean, each weighed by Bayes' rule, as odds.
        """
        bigrams, by_trie = self._last_words(history)
        by_subject = np.array([self._probability(previous, word) for previous, word in bigrams])
        mixture_over_trie = 1 + _SHARES[:, None] * (by_subject / by_trie - 1)  # (shares, words)
        log_belief = _LOG_PRIOR + np.log(mixture_over_trie).sum(axis=1)
        belief = np.exp(log_belief - log_belief.max())
        share = float(belief @ _SHARES / belief.sum())
        return share / (1 - share)

    def _last_words(self, history: History) -> _LastWords:
        main = self._main
        tokens = history.recent[-_TOKENS_JUDGED:]
        ids = tuple(main.id_of(token) if token else EDGE for token in tokens)
        places = [place for place in range(1, len(tokens)) if is_word(tokens[place])]
        reach = main.engine.context_length
        by_trie = np.array([main.probability(ids[max(at - reach, 0) : at], ids[at]) for at in places])
        bigrams = [("" if is_stop(tokens[at - 1]) else tokens[at - 1], tokens[at]) for at in places]
        return _LastWords(bigrams, by_trie + _LEAST_PROBABILITY)
