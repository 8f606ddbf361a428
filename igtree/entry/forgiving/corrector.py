"""The words that the writer may have meant, from every lexicon."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice
from weakref import WeakKeyDictionary

import numpy as np

from corpora.support.arrays import Array, largest
from corpora.tokens.sentences import is_word
from igtree.entry.forgiving.search import WordList, mistyped
from igtree.entry.forgiving.slips import Slips, Typed
from igtree.entry.sources.protocol import Source
from igtree.lexicons.context import Context, History
from igtree.lexicons.lexicon import Lexicon
from igtree.lexicons.main_lexicon import MainLexicon

_LONGEST_TYPED = 40
_SPARE = 10  # Further candidates from each lexicon, which the sources may rank higher.
_FROM_A_SOURCE = 500  # A source of the user's is asked for so many of its words.
_MOST_UNSORTED = 300


@dataclass
class _Words:
    """Words, and the same for searching."""

    words: list[str] = field(default_factory=list)
    listed: WordList = field(init=False)

    def __post_init__(self) -> None:
        self.words = sorted(word for word in self.words if is_word(word) and "\n" not in word)
        self.listed = WordList.of("".join(word + "\n" for word in self.words))

    def near(self, typed: Typed) -> dict[str, float]:
        places, costs = mistyped(self.listed, typed)
        return dict(zip(map(self.words.__getitem__, places.tolist()), costs.tolist(), strict=True))


@dataclass
class _Index:
    """A lexicon that grows. Its newest words are kept apart, so that learning a line sorts only those."""

    older: _Words = field(default_factory=_Words)
    newer: _Words = field(default_factory=_Words)
    older_count: int = 0
    count: int = 0

    def catch_up(self, lexicon: Lexicon) -> None:
        words = lexicon.words.counts  # In order of arrival.
        if len(words) == self.count:
            return
        self.count = len(words)
        if self.count - self.older_count > _MOST_UNSORTED:
            self.older, self.older_count = _Words(list(words)), self.count
        self.newer = _Words(list(islice(reversed(words), self.count - self.older_count)))


class Corrector:
    def __init__(self, main: MainLexicon, slips: Slips, own_sources: Sequence[Source]) -> None:
        self._main = main
        self._slips = slips
        self._own_sources = own_sources
        self._main_words = WordList.of(main.vocabulary.text.tobytes().decode(errors="replace"))
        self._indexes: WeakKeyDictionary[Lexicon, _Index] = WeakKeyDictionary()

    def candidates(self, context: Context, lexicons: Iterable[Lexicon], n: int) -> dict[str, float]:
        """Likely words that do not start with the prefix, each with the chance that it would be typed so."""
        prefix = context.prefix
        if len(prefix) > _LONGEST_TYPED or not any(map(str.isalpha, prefix)):
            return {}
        typed = self._slips.explain(prefix)
        costs = self._from_main(context.history, typed, n + _SPARE)
        for lexicon in lexicons:
            costs |= self._from_lexicon(lexicon, typed, n + _SPARE)
        at_hand = context.history.once(self._words_at_hand).near(typed)
        costs |= {word: at_hand[word] for word in sorted(at_hand, key=at_hand.__getitem__)[: n + _SPARE]}
        return {word: math.exp(-cost) for word, cost in costs.items()}

    def _from_main(self, history: History, typed: Typed, n: int) -> dict[str, float]:
        ids, costs = mistyped(self._main_words, typed)
        scores = history.once(self._distribution)[ids] * np.exp(-costs)
        best = [place for place in largest(scores, n).tolist() if scores[place] > 0]
        return dict(zip(map(self._main.word_of, ids[best].tolist()), costs[best].tolist(), strict=True))

    def _distribution(self, history: History) -> Array:
        return self._main.distribution(self._main.context_at(history))

    def _from_lexicon(self, lexicon: Lexicon, typed: Typed, n: int) -> dict[str, float]:
        if lexicon not in self._indexes:
            self._indexes[lexicon] = _Index()
        index = self._indexes[lexicon]
        index.catch_up(lexicon)
        costs = index.older.near(typed) | index.newer.near(typed)
        uses = lexicon.words.counts
        best = sorted(costs, key=lambda word: costs[word] - math.log(uses[word]))[:n]
        return {word: costs[word] for word in best}

    def _words_at_hand(self, history: History) -> _Words:
        """Those of the text, and those of the user's own sources."""
        words = set(history.recent)
        for source in self._own_sources:
            words.update(word.lower() for word in source.candidates(Context(history, ""), _FROM_A_SOURCE))
        return _Words(list(words))
