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
from igtree.trie.layout import ROOT
from igtree.words.models import network_of
from igtree.words.ranked.casing import START_NODE, START_WEIGHT
from igtree.words.ranked.model import RankedModel
from igtree.words.ranked.spellings import LOWER
from igtree.words.ranked.uncompiled import blanks
from igtree.words.ranked.uncompiled.capitals import Capitals
from igtree.words.ranked.uncompiled.probabilities import Probabilities, WordIds


class MainLexicon:
    """Words are in lower case. A context is the ids of the last words, oldest first. It calls no kernel."""

    def __init__(self, model: RankedModel) -> None:
        self.engine = model.engine
        self.vocabulary = self.engine.spellings.words
        # It keeps capitals even if the model does not, because the writer's own forms have them.
        self.tokenizer = Tokenizer(tokenized=self.engine.tokenizer.tokenized)
        self.id_of = lru_cache(maxsize=1 << 16)(self.vocabulary.find)
        self.word_of = lru_cache(maxsize=1 << 16)(self.vocabulary.__getitem__)
        self.commonest = lru_cache(maxsize=1 << 10)(self._commonest)
        self._word_range = lru_cache(maxsize=1 << 12)(self.engine.word_range)
        stored = self.engine.stored
        self._model = Probabilities(stored.trie, stored.smoothing, len(self.vocabulary))
        self._capitals = Capitals(self.engine.casing, self.engine.spellings)
        self.probability = lru_cache(maxsize=1 << 10)(self._probability)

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
        counts = self._uses(ROOT) + 1e-9
        counts[:FIRST_WORD] = 0
        return counts / counts.sum()

    @cached_property
    def capital_shares(self) -> Array:
        """By id: the share of a word's uses inside sentences that have a capital."""
        ignored = 1 - START_WEIGHT
        capitals, uses = (
            self._uses(ROOT, only_capitals=only) - ignored * self._uses(START_NODE, only_capitals=only)
            for only in (True, False)
        )
        return (capitals / np.maximum(uses, START_WEIGHT)).clip(0, 1)

    def _uses(self, node: int, *, only_capitals: bool = False) -> Array:
        """By id: the uses that a node of the trie of written forms has counted."""
        casing, spellings = self.engine.stored.casing, self.engine.spellings
        entries = casing.entries(node)
        forms, counts = casing.count_class[entries], np.maximum(casing.tally[entries], 0)
        if only_capitals:
            counts = np.where(spellings.shape[forms] > LOWER, counts, 0)
        return np.bincount(spellings.word_of_forms()[forms], counts, len(self.vocabulary))

    @cached_property
    def is_mark(self) -> Array:
        """By id: whether a token is no word. For ASCII its first byte tells, which spares decoding it."""
        first_bytes = self.vocabulary.text[self.vocabulary.starts[:-1]]
        is_mark = np.array([not chr(byte).isalnum() for byte in range(256)])[first_bytes]
        for word in np.flatnonzero(first_bytes > 127).tolist():
            is_mark[word] = not is_word(self.vocabulary[word])
        return is_mark

    def ids(self, words: Iterable[str]) -> Array:
        return np.fromiter(map(self.id_of, words), np.int64)

    def context_of(self, words: Sequence[str]) -> WordIds:
        """The context after these words, which start a paragraph."""
        length = self.engine.context_length
        return (EDGE, *map(self.id_of, words[-length:]))[-length:]

    def context_at(self, history: History) -> WordIds:
        return history.once(self._context_at)

    def _context_at(self, history: History) -> WordIds:
        return self.context_of(history.words)

    def likeliest(
        self, context: WordIds, prefix: str, n: int, *, marks: bool = False
    ) -> tuple[list[str], Array]:
        """At most `n` words with the prefix, and their probabilities. With `marks`, punctuation too."""
        low, high = self._word_range(prefix)
        if low == high:
            return [], np.empty(0)
        by_id = self._model.after(context)
        ids = self._model.best(by_id, low, high, n, None if marks or is_word(prefix) else self.is_mark)
        return list(map(self.word_of, ids.tolist())), by_id[ids]

    def likeliest_names(self, context: WordIds, prefix: str, n: int) -> list[str]:
        """At most `n` words with the prefix that are likeliest to follow with a capital."""
        low, high = self._word_range(prefix)
        chances = self._model.after(context)[low:high] * self.capital_shares[low:high]
        best = largest(chances, n)
        return [self.word_of(word) for word in (low + best[chances[best] > 0]).tolist()]

    def probabilities(self, context: WordIds, ids: Array) -> Array:
        """0 for a word that the model lacks."""
        probabilities = self._model.after(context)[ids]
        probabilities[ids == UNKNOWN] = 0
        return probabilities

    def written(self, context: WordIds, words: Iterable[str]) -> list[str]:
        """Each word in the form that is likeliest after the context."""
        return self._capitals.written(context, map(self.id_of, words))

    def seen_before(self, following: Sequence[str], prefix: str, n: int) -> list[str]:
        """With the prefix: the `n` words that are seen most before the next token, the next two..."""
        next_ids = self.ids(following[: self._model.depth]).tolist()
        ids = blanks.words_before(self.engine.stored.trie, next_ids, *self._word_range(prefix), n)
        return list(map(self.word_of, ids))

    def right_scores(self, context: WordIds, words: Sequence[str], following: Sequence[str]) -> Array:
        """For each word after the context, the log of a score for the tokens `following` it."""
        return blanks.right_scores(
            self._model, context, self.ids(words).tolist(), self.ids(following).tolist()
        )

    def _probability(self, context: WordIds, word: int) -> float:
        """Of one id, after a context about which nothing more will be asked."""
        return 0.0 if word == UNKNOWN else self._model.on_path(self._model.path(context), word)

    def _commonest(self, prefix: str, n: int) -> list[str]:
        """At most `n` words with the prefix: the most frequent first, and equals in alphabetical order."""
        low, high = self._word_range(prefix)
        frequencies = np.where(self.is_mark[low:high], 0, self.frequencies[low:high])
        best = largest(frequencies, n)
        return [self.word_of(word) for word in (low + best[frequencies[best] > 0]).tolist()]
