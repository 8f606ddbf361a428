"""Semantic affinity: how often lemmas share a sentence (Li and Hirst, 2005; Gong and others, 2008)."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple, Self

import numpy as np

from corpora.support.arrays import Array
from corpora.support.jit import kernel
from corpora.support.parallel import slices
from corpora.tokens.sentences import is_stop
from corpora.tokens.stream import Corpus
from corpora.tokens.vocabulary import EDGE, FIRST_WORD, RESERVED, UNKNOWN, Vocabulary
from igtree.syntax.sparse import SparseCounts

_LEMMAS, _FORMS_READ = 8000, 60_000
_FUNCTION_WORDS = 50  # The commonest lemmas say nothing about the topic.
_REACH = 25  # Tokens, so that a sentence without end costs no more than others.
_DOUBT = 2.0  # Added to the count that is seen and to the one that chance would give.


class Affinity(NamedTuple):
    lemmas: Vocabulary  # From the commonest.
    totals: Array  # (lemmas,) int64: the pairs that each is in
    pairs: SparseCounts  # By the later lemma times the number of lemmas, plus the earlier.

    @classmethod
    def of(cls, corpus: Corpus, lemma_of: Callable[[str], str]) -> Self:
        """The corpus is in lower case."""
        counts = np.bincount(corpus.ids, minlength=len(corpus.words))
        commonest = np.argsort(-counts, kind="stable")[:_FORMS_READ].tolist()
        forms = [form for form in commonest if corpus.words[form][0].isalpha()]
        lemma_counts = Counter[str]()
        for form in forms:
            lemma_counts[lemma_of(corpus.words[form])] += int(counts[form])
        lemmas = Vocabulary.from_words(RESERVED + [lemma for lemma, _ in lemma_counts.most_common(_LEMMAS)])
        # By the corpus's ids. A stop becomes EDGE, which no pair reaches across.
        lemma_ids = np.array([EDGE if is_stop(word) else UNKNOWN for word in corpus.words], np.int32)
        lemma_ids[EDGE] = EDGE
        lemma_ids[forms] = lemmas.find_all(lemma_of(corpus.words[form]) for form in forms)
        table = np.zeros((len(lemmas), len(lemmas)), np.int32)
        for part in slices(len(corpus.ids), 1 << 20):
            _count_pairs(lemma_ids[corpus.ids[part]], table)
        keys = np.flatnonzero(table > 1)  # As in the paper, what was seen once is dropped.
        return cls(lemmas, table.sum(axis=0, dtype=np.int64), SparseCounts(keys, table.ravel()[keys]))

    def scores(self, earlier: Sequence[str], candidates: Sequence[str]) -> Array:
        """For each lemma: the log of the sum of C(lemma, earlier) / C(earlier), over that by chance."""
        context = self.lemmas.find_all(earlier[-_REACH:]).astype(np.int64)
        context = context[context >= FIRST_WORD + _FUNCTION_WORDS]
        if not len(context):
            return np.zeros(len(candidates))
        ids = self.lemmas.find_all(candidates).astype(np.int64)
        seen = self.pairs.at(ids[:, None] * len(self.totals) + context)  # (candidates, context)
        by_chance = np.outer(self.totals[ids], self.totals[context] / (self.totals.sum() + 1))
        weights = 1 / (self.totals[context] + 1)
        return np.log(((seen + _DOUBT) @ weights) / ((by_chance + _DOUBT) @ weights))


@kernel
def _count_pairs(ids: Array, table: Array) -> None:
    """Add to `table`, both ways round, each pair of known lemmas within reach in one sentence."""
    for later in range(len(ids)):
        if ids[later] < FIRST_WORD:
            continue
        earlier = later - 1
        while earlier >= max(0, later - _REACH) and ids[earlier] != EDGE:
            if ids[earlier] >= FIRST_WORD:
                table[ids[later], ids[earlier]] += 1
                table[ids[earlier], ids[later]] += 1
            earlier -= 1
