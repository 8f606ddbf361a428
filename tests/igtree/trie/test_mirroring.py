import pytest

from corpora.reading.sources import find_sources
from corpora.tokens.stream import Reading, read_corpus
from corpora.tokens.vocabulary import FIRST_WORD
from igtree.trie.grouping import group_by
from igtree.trie.mirroring import window_weights
from igtree.trie.weights import feature_weights
from tests.support import random_text
from windowing.examples import CLASS_OFFSET, Examples, positions_from, window_offsets
from windowing.muting import mute_and_rank


@pytest.mark.parametrize("mute", [1, 6])
@pytest.mark.parametrize(("left", "right"), [(7, 7), (1, 4), (3, 0), (0, 2)])
def test_mirrored_weights_equal_counted_ones_to_the_last_bit(left, right, mute):
    sources = find_sources(texts=random_text(left, 3000, words=400, line=5))
    ids, words, *_ = mute_and_rank(read_corpus(sources, Reading(), padding=max(left, right)), mute)
    examples = Examples(ids, positions_from(ids, FIRST_WORD), window_offsets(left, right), len(words))
    by_class = group_by(examples, CLASS_OFFSET, threads=1)
    mirrored = window_weights(examples, by_class, FIRST_WORD, threads=2)
    counted = feature_weights(examples, by_class, threads=1)
    assert [each.tolist() for each in mirrored] == [each.tolist() for each in counted]
