from collections import Counter

import numpy as np
import pytest

from corpora.reading.sources import find_sources
from corpora.tokens.stream import Reading, read_corpus
from corpora.tokens.vocabulary import EDGE
from igtree.words.ranked import weighting
from igtree.words.ranked.counting import count_contexts, predicted_positions
from igtree.words.ranked.pruning import Candidates
from tests.support import random_text


def test_weighted_counts_equal_sums_over_the_text(monkeypatch):
    monkeypatch.setattr(weighting, "_BLOCK", 700)
    weights = [0.3, 2.0, 2.0, 1.0, 0.3]
    texts = [random_text(seed, 900) for seed in range(len(weights))]
    ids, words, depth, ends = read_corpus(find_sources((), texts), Reading(), padding=3)
    sums, squares, contexts = Counter(), Counter(), Counter()
    for at in predicted_positions(ids).tolist():
        weight = weights[np.searchsorted(ends, at, "right")]
        for length in range(depth + 1):
            context = tuple(ids[at - length : at].tolist())
            sums[context, ids[at]] += weight
            squares[context, ids[at]] += weight**2
            contexts[context] += weight
            if context[:1] == (EDGE,):
                break

    whole = count_contexts([ids], len(words), depth, threads=1)
    trie, _ = whole.keeping(whole.tally >= 2)
    plain = Candidates(trie, np.ones(len(trie.tally)), np.zeros(trie.nodes), np.empty(0))
    found = weighting.Weighting.of(ends, weights).weighed(weighting.reader_of(ids), plain, len(words))
    context_of = [()]
    for value, parent in zip(trie.value[1:].tolist(), trie.parents()[1:].tolist(), strict=True):
        context_of.append((value, *context_of[parent]))
    grams = [(context_of[node], word) for node, word in zip(trie.owners(), trie.count_class, strict=True)]
    assert found.seen.tolist() == pytest.approx([contexts[context] for context in context_of])
    assert found.trie.tally.tolist() == pytest.approx([sums[gram] for gram in grams])
    assert found.unit.tolist() == pytest.approx([squares[gram] / sums[gram] for gram in grams])
