"""The words that the writer may have meant, from every lexicon."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import compress, islice
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from corpora.support.arrays import Array, largest
from corpora.tokens.sentences import is_word
from corpora.tokens.vocabulary import UNKNOWN
from igtree.entry.forgiving.search import WordSearch
from igtree.entry.forgiving.slips import Slips
from igtree.entry.sources.protocol import Source
from igtree.lexicons.context import Context, History
from igtree.lexicons.lexicon import Lexicon
from igtree.lexicons.main_lexicon import MainLexicon

_LONGEST_TYPED = 40
_SPARE = 10  # Further candidates from each lexicon, which the sources may rank higher.
_FROM_A_SOURCE = 500  # A source of the user's is asked for so many of its words.
_MOST_UNSORTED = 300


class _Words(NamedTuple):
    """Some of the writer's words. Those that the model has are searched along with all of its own."""

    known: list[str]
    ids: Array  # Of the known ones.
    searches: list[WordSearch]  # For the others.

    def near(self, typed: str, main_costs: Array) -> tuple[list[str], Array]:
        """The words that start with `typed` only by slips, and the costs of those."""
        parts: list[tuple[Sequence[str], Array]] = [(self.known, main_costs[self.ids])]
        parts += [(search.words, search.costs(typed)) for search in self.searches if search.words]
        words = [listed[place] for listed, costs in parts for place in costs.nonzero()[0].tolist()]
        return words, np.concatenate([costs[costs > 0] for _, costs in parts])


class _Index:
    """A lexicon that grows. Its newest words are kept apart, so that learning a line sorts only those."""

    def __init__(self, main: MainLexicon, slips: Slips) -> None:
        self._main, self._slips = main, slips
        self._count = 0
        self._words = _Words([], np.empty(0, np.int64), [WordSearch([], slips)] * 2)

    def words_of(self, lexicon: Lexicon) -> _Words:
        counts = lexicon.words.counts  # In order of arrival.
        if len(counts) > self._count:
            self._add(list(filter(is_word, islice(reversed(counts), len(counts) - self._count))))
            self._count = len(counts)
        return self._words

    def _add(self, words: list[str]) -> None:
        known, ids, (older, newer) = self._words
        new_ids = self._main.vocabulary.find_all(words)
        is_known = new_ids != UNKNOWN
        if unknown := list(compress(words, ~is_known)):
            newest = [*newer.words, *unknown]
            if len(newest) > _MOST_UNSORTED:
                older, newest = WordSearch([*older.words, *newest], self._slips), []
            newer = WordSearch(newest, self._slips)
        known = [*known, *compress(words, is_known)]
        self._words = _Words(known, np.append(ids, new_ids[is_known]), [older, newer])


class Corrector:
    def __init__(self, main: MainLexicon, slips: Slips, own_sources: Sequence[Source]) -> None:
        self._main = main
        self._slips = slips
        self._own_sources = own_sources
        self._main_words = WordSearch(main.vocabulary.words(), slips)
        self._indexes: WeakKeyDictionary[Lexicon, _Index] = WeakKeyDictionary()
        # The unknown words at hand seldom change from one word to the next.
        self._search_for = lru_cache(maxsize=1)(lambda words: WordSearch(words, slips))

    def candidates(self, context: Context, lexicons: Iterable[Lexicon], n: int) -> dict[str, float]:
        """Likely words that do not start with the prefix, each with the chance that it would be typed so."""
        typed, wanted = context.prefix, n + _SPARE
        if len(typed) > _LONGEST_TYPED or not any(map(str.isalpha, typed)):
            return {}
        main_costs = self._main_words.costs(typed)
        costs = self._from_main(context.history, main_costs, wanted)
        for lexicon in lexicons:
            costs |= self._from_lexicon(lexicon, typed, main_costs, wanted)
        words, their_costs = context.history.once(self._words_at_hand).near(typed, main_costs)
        costs |= _best(words, their_costs, -their_costs, wanted)
        return {word: math.exp(-cost) for word, cost in costs.items()}

    def _from_main(self, history: History, main_costs: Array, n: int) -> dict[str, float]:
        main = self._main
        ids = (main_costs > 0).nonzero()[0]
        if not len(ids):
            return {}
        ids = ids[~main.is_mark[ids]]
        scores = main.probabilities(main.context_at(history), ids) * np.exp(-main_costs[ids])
        best = ids[largest(scores, n)]
        return dict(zip(map(main.word_of, best.tolist()), main_costs[best].tolist(), strict=True))

    def _from_lexicon(self, lexicon: Lexicon, typed: str, main_costs: Array, n: int) -> dict[str, float]:
        if lexicon not in self._indexes:
            self._indexes[lexicon] = _Index(self._main, self._slips)
        words, costs = self._indexes[lexicon].words_of(lexicon).near(typed, main_costs)
        uses = np.fromiter(map(lexicon.words.counts.__getitem__, words), float, len(words))
        return _best(words, costs, np.log(uses) - costs, n)

    def _words_at_hand(self, history: History) -> _Words:
        """Those of the text, and those of the user's own sources."""
        distinct = set(history.recent)
        for source in self._own_sources:
            distinct.update(word.lower() for word in source.candidates(Context(history, ""), _FROM_A_SOURCE))
        words = sorted(word for word in distinct if is_word(word) and "\n" not in word)
        ids = self._main.ids(words)
        is_known = ids != UNKNOWN
        search = self._search_for(tuple(compress(words, (~is_known).tolist())))
        return _Words(list(compress(words, is_known.tolist())), ids[is_known], [search])


def _best(words: list[str], costs: Array, scores: Array, n: int) -> dict[str, float]:
    """The costs of the `n` words with the highest scores."""
    if len(words) <= n:
        return dict(zip(words, costs.tolist(), strict=True))
    best = largest(scores, n)
    return dict(zip(map(words.__getitem__, best.tolist()), costs[best].tolist(), strict=True))
