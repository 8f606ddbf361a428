"""The main lexicon: the words of a ranked model, with their frequencies and their tags."""

from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache

import numpy as np

from corpora.support.arrays import Array, largest
from corpora.support.errors import InputError
from corpora.tokens.sentences import is_word
from corpora.tokens.tokenizer import Tokenizer
from corpora.tokens.vocabulary import EDGE, FIRST_WORD, UNKNOWN
from igtree.lexicons.context import History
from igtree.network.model import Network
from igtree.syntax.tags import TAGS, Tags
from igtree.words.models import network_of
from igtree.words.ranked.model import RankedModel
from igtree.words.ranked.scoring import ALL_WORDS, best_next, next_distribution, next_probabilities


class MainLexicon:
    """Words are in lower case. A context is an array of word ids, as for a `RankedEngine`."""

    def __init__(self, model: RankedModel) -> None:
        self.engine = model.engine
        self.vocabulary = self.engine.spellings.words
        # It keeps capitals even if the model does not, because the writer's own forms have them.
        self.tokenizer = Tokenizer(tokenized=self.engine.tokenizer.tokenized)
        self.id_of = lru_cache(maxsize=1 << 16)(self.vocabulary.find)
        self.word_of = lru_cache(maxsize=1 << 16)(self.vocabulary.__getitem__)
        self.commonest = lru_cache(maxsize=1 << 10)(self._commonest)
        self._word_range = lru_cache(maxsize=1 << 12)(self.engine.word_range)

    def __contains__(self, word: str) -> bool:
        return self.id_of(word) != UNKNOWN

    @cached_property
    def tags(self) -> Tags:
        attached, name = self.engine.stored.attached, self.engine.name
        if TAGS not in attached:
            raise InputError(f"{name}: has no parts of speech; train it with --treebank")
        return Tags.unpack(attached[TAGS], name)

    @cached_property
    def network(self) -> Network | None:
        return network_of(self.engine)

    @cached_property
    def frequencies(self) -> Array:
        """By id. The trie's root counts contexts instead, so these come from the counts of written forms."""
        casing = self.engine.stored.casing
        at_root = casing.entries(0)
        words = self.engine.spellings.word_of_forms()[casing.count_class[at_root]]
        counts = np.bincount(words, np.maximum(casing.tally[at_root], 0), len(self.vocabulary)) + 1e-9
        counts[:FIRST_WORD] = 0
        return counts / counts.sum()

    @cached_property
    def _is_mark(self) -> Array:
        """By id: whether a token is no word. For ASCII its first byte tells, which spares decoding it."""
        first_bytes = self.vocabulary.text[self.vocabulary.starts[:-1]]
        is_mark = np.array([not chr(byte).isalnum() for byte in range(256)])[first_bytes]
        for word in np.flatnonzero(first_bytes > 127).tolist():
            is_mark[word] = not is_word(self.vocabulary[word])
        return is_mark

    def ids(self, words: Iterable[str]) -> Array:
        return np.fromiter(map(self.id_of, words), np.int64)

    def context_of(self, words: Sequence[str]) -> Array:
        """The context after these words, which start a paragraph."""
        length = self.engine.context_length
        return np.array([EDGE, *map(self.id_of, words[-length:])][-length:], np.int32)

    def context_at(self, history: History) -> Array:
        return history.once(self._context_at)

    def _context_at(self, history: History) -> Array:
        return self.context_of(history.words)

    def likeliest(
        self, context: Array, prefix: str, n: int, *, marks: bool = False
    ) -> tuple[list[str], Array]:
        """At most `n` words with the prefix, and their probabilities. With `marks`, punctuation too."""
        low, high = self._word_range(prefix)
        if low == high:
            return [], np.empty(0)
        excluded = ALL_WORDS if marks else self._is_mark
        ids, probabilities = best_next(self.engine.smoothed, context, low, high, excluded, min(n, high - low))
        return list(map(self.word_of, ids.tolist())), probabilities

    def probabilities(self, context: Array, ids: Array) -> Array:
        """0 for a word that the model lacks."""
        probabilities = next_probabilities(self.engine.smoothed, context, ids)
        probabilities[ids == UNKNOWN] = 0
        return probabilities

    def distribution(self, context: Array) -> Array:
        """By id: the probability of every word after the context, and 0 for marks."""
        probabilities = next_distribution(self.engine.smoothed, context)
        probabilities[self._marks] = 0
        return probabilities

    @cached_property
    def _marks(self) -> Array:
        return np.flatnonzero(self._is_mark)

    def _commonest(self, prefix: str, n: int) -> list[str]:
        """At most `n` words with the prefix: the most frequent first, and equals in alphabetical order."""
        low, high = self._word_range(prefix)
        frequencies = np.where(self._is_mark[low:high], 0, self.frequencies[low:high])
        best = largest(frequencies, n)
        return [self.word_of(low + place) for place in best.tolist() if frequencies[place] > 0]
