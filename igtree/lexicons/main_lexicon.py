"""The main lexicon: the words of a ranked model, with their frequencies and their tags."""

from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache

import numpy as np

from corpora.arrays import Array
from corpora.errors import InputError
from corpora.sentences import is_word
from corpora.tokenizer import Tokenizer
from corpora.vocabulary import EDGE, FIRST_WORD, UNKNOWN
from igtree.entry.context import History
from igtree.syntax.tags import TAGS, Tags
from igtree.words.ranked.model import RankedModel
from igtree.words.ranked.scoring import ALL_WORDS, best_next, next_probabilities


class MainLexicon:
    def __init__(self, model: RankedModel) -> None:
        self.model, self._name, self._smoothed = model, model._name, model._smoothed
        self.vocabulary = model._spellings.words
        self.tokenizer = Tokenizer(tokenized=model._tokenizer.tokenized)
        self.id_of = lru_cache(maxsize=1 << 16)(self.vocabulary.find)
        self.word_of = lru_cache(maxsize=1 << 16)(self.vocabulary.__getitem__)
        self._range = lru_cache(maxsize=1 << 12)(model._word_range)
        self.commonest = lru_cache(maxsize=1 << 10)(self._commonest)

    def __contains__(self, word: str) -> bool:
        return self.id_of(word) != UNKNOWN

    @cached_property
    def tags(self) -> Tags:
        if TAGS not in self.model._stored.attached:
            raise InputError(f"{self._name}: has no parts of speech; train it with --treebank")
        return Tags.unpack(self.model._stored.attached[TAGS], self._name)

    @cached_property
    def frequencies(self) -> Array:
        """By id. The trie's root counts contexts instead, so these come from the counts of written forms."""
        casing, entries = self.model._stored.casing, self.model._stored.casing.entries(0)
        words = self.model._spellings.word_of_forms()[casing.count_class[entries]]
        counts = np.bincount(words, np.maximum(casing.tally[entries], 0), len(self.vocabulary)) + 1e-9
        counts[:FIRST_WORD] = 0
        return counts / counts.sum()

    @cached_property
    def _not_words(self) -> Array:
        firsts = self.vocabulary.text[self.vocabulary.starts[:-1]]
        mask = ~np.array([chr(byte).isalnum() for byte in range(256)])[firsts]
        for word in np.flatnonzero(firsts > 127).tolist():
            mask[word] = not is_word(self.vocabulary[word])
        return mask

    def ids(self, words: Iterable[str]) -> Array:
        return np.fromiter(map(self.id_of, words), np.int64)

    def context_of(self, words: Sequence[str]) -> Array:
        most = max(self._smoothed.depth, 4)
        return np.array([EDGE, *map(self.id_of, words[-most:])][-most:], np.int32)

    def context_at(self, history: History) -> Array:
        return self.context_of(history.words)

    def likeliest(
        self, context: Array, prefix: str, n: int, *, marks: bool = False
    ) -> tuple[list[str], Array]:
        low, high = self._range(prefix)
        if low == high:
            return [], np.empty(0)
        mask = ALL_WORDS if marks else self._not_words
        ids, probabilities = best_next(self._smoothed, context, low, high, mask, min(n, high - low))
        return list(map(self.word_of, ids.tolist())), probabilities

    def probabilities(self, context: Array, ids: Array) -> Array:
        """0 for a word that the model lacks."""
        return next_probabilities(self._smoothed, context, ids) * (ids != UNKNOWN)

    def _commonest(self, prefix: str, n: int) -> list[str]:
        low, high = self._range(prefix)
        order = -self.frequencies[low:high] * ~self._not_words[low:high]
        best = np.argpartition(order, n)[:n] if n < len(order) else np.arange(len(order))
        return [self.word_of(low + at) for at in best[np.lexsort((best, order[best]))].tolist() if order[at]]
