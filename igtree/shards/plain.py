"""A plain model from a token file."""

from typing import Any

import numpy as np

from corpora.arrays import Array
from corpora.tokenizer import Tokenizer
from corpora.vocabulary import FIRST_WORD, Vocabulary
from igtree.cluster import records
from igtree.cluster.shuffling import bytes_of_ids
from igtree.cluster.sizing import size_shards
from igtree.cluster.spool import Spool
from igtree.cluster.streams import Numbers, Stream
from igtree.cluster.subtrees import grow_sharded
from igtree.cluster.weighing import weigh
from igtree.cluster.work import Work
from igtree.trie.growing import Growth
from igtree.trie.weights import feature_order
from igtree.words.plain import NEXT_WORD_OFFSETS, PlainModel, PlainSettings
from windowing.examples import window_offsets
from windowing.muting import rank_words


def train_plain_sharded(
    work: Work, spool: Spool, tokenizer: Tokenizer, *, left: int, right: int, mute: int, weighting: str
) -> tuple[str, dict[str, Any], dict[str, Array]]:
    """The contents of the model file, to be written before `work` ends."""
    offsets = window_offsets(left, right)
    sizes = size_shards(work, len(spool.counts), spool.examples, 180 + 6 * (len(offsets) + 1))
    new_ids, words = rank_words(spool.counts, spool.forms(), mute)
    vocabulary = Vocabulary.from_words(words)
    del words
    classes = np.zeros(len(vocabulary), np.int64)
    np.add.at(classes, new_ids, spool.counts)
    work.reserve(
        int(4 * spool.tokens.size + bytes_of_ids(classes) * (len(offsets) + 1) * classes[FIRST_WORD:].sum())
    )
    classes[:FIRST_WORD] = 0
    records.save(work.path("numbers"), Numbers(new_ids))
    stream = Stream(spool.tokens, work.path("numbers"), "plain", left, right, len(vocabulary))
    weights = weigh(work, stream, offsets, classes, sizes)
    order = offsets[feature_order(getattr(weights, weighting))]
    trie = next_word = grow_sharded(work, "tree", stream, order, Growth(), sizes).streamed()
    if left and right:
        near = NEXT_WORD_OFFSETS[:left]
        next_word = grow_sharded(
            work, "next", stream._replace(left=len(near), right=0), near, Growth(), sizes
        ).streamed()
    settings = PlainSettings.of(
        left, right, mute, weighting, tokenizer, spool.examples, int(classes.sum()), weights
    )
    return PlainModel(settings, vocabulary, trie, next_word)._contents()
