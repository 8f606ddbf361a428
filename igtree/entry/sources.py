"""The protocol of a source of candidates, and the sources that count words."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import Protocol

import numpy as np

from corpora.arrays import Array
from corpora.sentences import is_word
from igtree.entry.context import Context, History
from igtree.entry.lexicon import Lexicon, Tally
from igtree.entry.main_lexicon import MainLexicon
from igtree.words.plain import PlainModel
from igtree.words.query import Query

# These were chosen on held-out text, both connected and in scattered paragraphs.
# How many uses earn half of a source's weight. A handful of words must not fill the menu.
_WORDS_FOR_TRUST, _BIGRAMS_FOR_TRUST, _RECENT_FOR_TRUST = 5000, 3, 30
_DISCOUNT = 0.8  # One use says little: the main lexicon knows better.
_EARLIER = 0.125  # What a word before this paragraph counts.
_AFTER_TWO = 6  # What a word counts that followed the last two words, not just the last.
_FIT_POWER = 0.7


class Source(Protocol):
    """Words are in lower case. A source may also have `trust(context)`, a factor on its weight."""

    @property
    def name(self) -> str: ...

    def candidates(self, context: Context, n: int) -> Iterable[str]:
        """About `n` likely words that start with `context.prefix`."""

    def probabilities(self, context: Context, words: Sequence[str]) -> Sequence[float] | Array:
        """The probability of each after `context.words`, whoever proposed it."""


class TrieSource:
    name = "trie"

    def __init__(self, main: MainLexicon) -> None:
        self._main = main

    def candidates(self, context: Context, n: int) -> list[str]:
        return self._main.likeliest(context.history.once(self._main.context_at), context.prefix, n + 3)[0]

    def probabilities(self, context: Context, words: Sequence[str]) -> Array:
        return self._main.probabilities(context.history.once(self._main.context_at), self._main.ids(words))


class FrequencySource:
    name = "frequency"

    def __init__(self, main: MainLexicon) -> None:
        self._main = main

    def candidates(self, context: Context, n: int) -> list[str]:
        return self._main.commonest(context.prefix, n)

    def probabilities(self, context: Context, words: Sequence[str]) -> Array:
        return self._main.frequencies[self._main.ids(words)]


class TreeSource:
    """The one guess of a plain IGTree."""

    name = "tree"

    def __init__(self, model: PlainModel) -> None:
        self._model = model

    def trust(self, context: Context) -> float:
        return context.history.once(self._guess)[1]

    def candidates(self, context: Context, n: int) -> list[str]:
        return [context.history.once(self._guess)[0]]

    def probabilities(self, context: Context, words: Sequence[str]) -> list[float]:
        guess = context.history.once(self._guess)[0]
        return [float(word == guess) for word in words]

    def _guess(self, history: History) -> tuple[str, float]:
        before = self._model._tokenizer.fold_each(history.written[-self._model._padding :])
        word, share = self._model._predict([Query(before, None)])[0]
        return word.lower(), share


class CountedSource:
    """The frequencies of a lexicon, or its bigrams."""

    def __init__(self, name: str, lexicon: Callable[[], Lexicon], *, bigrams: bool) -> None:
        self.name, self._lexicon, self._bigrams = name, lexicon, bigrams
        self._nothing = Tally()

    def trust(self, context: Context) -> float:
        tally = self._tally(context)
        # After a word that many different words have followed, the next is likely to be new again.
        doubt = _BIGRAMS_FOR_TRUST + len(tally.counts) if self._bigrams else _WORDS_FOR_TRUST
        return self._kept(tally) / (tally.total + doubt)

    def _kept(self, tally: Tally) -> float:
        return tally.total - _DISCOUNT * len(tally.counts)

    def candidates(self, context: Context, n: int) -> list[str]:
        return self._tally(context).commonest(context.prefix, n)

    def probabilities(self, context: Context, words: Sequence[str]) -> list[float]:
        tally = self._tally(context)
        kept = self._kept(tally) or 1
        return [max(tally.counts.get(word, 0) - _DISCOUNT, 0) / kept for word in words]

    def _tally(self, context: Context) -> Tally:
        lexicon = self._lexicon()
        return (
            lexicon.followers.get(context.history.previous, self._nothing) if self._bigrams else lexicon.words
        )


class _Listed:
    """A source with few enough words to work out all their probabilities, once for each word typed."""

    def trust(self, context: Context) -> float:
        return context.history.once(self._listed)[1]

    def candidates(self, context: Context, n: int) -> list[str]:
        shares, prefix = context.history.once(self._listed)[0], context.prefix
        return sorted(
            [word for word in shares if word.startswith(prefix)], key=shares.__getitem__, reverse=True
        )[:n]

    def probabilities(self, context: Context, words: Sequence[str]) -> list[float]:
        shares = context.history.once(self._listed)[0]
        return [shares.get(word, 0.0) for word in words]

    def _listed(self, history: History) -> tuple[dict[str, float], float]:
        raise NotImplementedError


class RecentSource(_Listed):
    """The words just written, each as far as the trie finds that it fits here."""

    name = "recent"

    def __init__(self, main: MainLexicon) -> None:
        self._main = main

    def _listed(self, history: History) -> tuple[dict[str, float], float]:
        counts = Counter(history.recent)
        counts.update(history.words * round(1 / _EARLIER - 1))
        words = list(filter(is_word, counts))
        if not words:
            return {}, 0.0
        main, ids = self._main, self._main.ids(words)
        usual = main.frequencies[ids]
        fit = (main.probabilities(history.once(main.context_at), ids) + 1e-12) / (usual + 4e-12)
        shares = np.fromiter(map(counts.__getitem__, words), float) * fit**_FIT_POWER
        size = len(history.words) + _EARLIER * (len(history.recent) - len(history.words))
        return dict(zip(words, (shares / shares.sum()).tolist(), strict=True)), size / (
            size + _RECENT_FOR_TRUST
        )


class RecentBigramSource(_Listed):
    """The words that have just followed the last word."""

    name = "recent-bigrams"

    def _listed(self, history: History) -> tuple[dict[str, float], float]:
        recent, at = history.recent, 0
        counts: dict[str, float] = {}
        while history.previous and (at := recent.index(history.previous, at) + 1) < len(recent):
            if is_word(recent[at]):
                longer, near = recent[at - 2] == recent[-2], at > len(recent) - len(history.words)
                weight = (_AFTER_TWO if longer else 1) * (1 if near else _EARLIER)
                counts[recent[at]] = counts.get(recent[at], 0) + weight
        total = sum(counts.values())
        return {word: count / total for word, count in counts.items()}, total / (
            total + _BIGRAMS_FOR_TRUST + len(counts)
        )
