"""The words and the pairs of words in the text at hand."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from corpora.tokens.sentences import is_word
from igtree.entry.sources.counted import BIGRAMS_FOR_TRUST
from igtree.entry.sources.protocol import Lexicons
from igtree.lexicons.context import Context, History

# These were chosen on held-out text, both connected and in scattered paragraphs.
_WORDS_FOR_TRUST = 30  # So many earn half of the source's weight.
_EARLIER = 0.125  # What a word before this paragraph counts.
_AFTER_TWO = 6  # What a word counts that followed the last two words, not just the last.
_RELATIVES, _RELATIVE = 3, 0.15  # How many a word brings, and what each counts.
_SHORTEST_STEM, _LONGEST_ENDING = 5, 3
_VERY_COMMON = 3e-4

_is_word = lru_cache(maxsize=1 << 12)(is_word)  # Several times quicker, over a whole text.


class _Listing(NamedTuple):
    shares: dict[str, float]
    trust: float


class _ListedSource(ABC):
    """A source with few enough words to work out all their probabilities, once for each word typed."""

    def __init__(self, lexicons: Lexicons) -> None:
        self._lexicons = lexicons

    @abstractmethod
    def _listing(self, history: History) -> _Listing: ...

    def trust(self, context: Context) -> float:
        return context.history.once(self._listing).trust

    def candidates(self, context: Context, n: int) -> list[str]:
        shares, prefix = context.history.once(self._listing).shares, context.prefix
        matching = [word for word in shares if word.startswith(prefix)] if prefix else shares
        return sorted(matching, key=shares.__getitem__, reverse=True)[:n]

    def probabilities(self, context: Context, words: Sequence[str]) -> list[float]:
        shares = context.history.once(self._listing).shares
        return [shares.get(word, 0.0) for word in words]


class RecentSource(_ListedSource):
    """The words just written, each as far as it fits here."""

    name = "recent"

    def __init__(self, lexicons: Lexicons) -> None:
        super().__init__(lexicons)
        self._adds_relatives = lexicons.network is not None  # The trie seldom knows which form fits.
        self._relatives = lru_cache(maxsize=1 << 12)(self._find_relatives)

    def _find_relatives(self, word: str) -> list[str]:
        """For a word that is not very common, others that start like it: "neuron" brings "neurons"."""
        main = self._lexicons.main
        if len(word) < _SHORTEST_STEM or main.frequencies[main.id_of(word)] > _VERY_COMMON:
            return []
        stem = word[: max(_SHORTEST_STEM, len(word) - _LONGEST_ENDING)]
        return [other for other in main.commonest(stem, _RELATIVES + 1) if other != word][:_RELATIVES]

    def _uses(self, history: History) -> dict[str, float]:
        here = Counter(history.words)
        uses = {
            word: _EARLIER * count + (1 - _EARLIER) * here.get(word, 0)
            for word, count in Counter(history.recent).items()
            if _is_word(word)
        }
        if self._adds_relatives:
            for word, count in list(uses.items()):
                for relative in self._relatives(word):
                    uses[relative] = uses.get(relative, 0) + _RELATIVE * count
        uses.pop(history.previous, None)  # A word is the likelier for being recent, but not at once.
        return uses

    def _listing(self, history: History) -> _Listing:
        uses = self._uses(history)
        if not uses:
            return _Listing({}, 0.0)
        counts = np.fromiter(uses.values(), float)
        scores = counts * self._lexicons.lifts.of(history, list(uses))
        shares = dict(zip(uses, (scores / scores.sum()).tolist(), strict=True))
        evidence = len(history.words) + _EARLIER * (len(history.recent) - len(history.words))
        # Shares add up to 1 even where none of the words fits, so then the source as a whole steps back.
        mean_lift = min(float(scores.sum() / counts.sum()), 1.0)
        return _Listing(shares, mean_lift * evidence / (evidence + _WORDS_FOR_TRUST))


class RecentBigramSource(_ListedSource):
    """The words that have just followed the last word."""

    name = "recent-bigrams"

    def _listing(self, history: History) -> _Listing:
        if not history.previous:
            return _Listing({}, 0.0)
        recent = history.recent  # It ends with `previous`, so the search below always finds that.
        paragraph_start = len(recent) - len(history.words)
        counts: dict[str, float] = {}
        follower = recent.index(history.previous) + 1
        while follower < len(recent):
            word = recent[follower]
            if is_word(word):
                weight: float = _AFTER_TWO if recent[follower - 2] == recent[-2] else 1
                if follower <= paragraph_start:
                    weight *= _EARLIER
                counts[word] = counts.get(word, 0) + weight
            follower = recent.index(history.previous, follower) + 1
        total = sum(counts.values())
        shares = {word: count / total for word, count in counts.items()}
        return _Listing(shares, total / (total + BIGRAMS_FOR_TRUST + len(counts)))
