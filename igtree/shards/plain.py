"""A plain model from a token file."""

from typing import Any

import numpy as np

from corpora.support.arrays import Array
from corpora.tokens.tokenizer import Tokenizer
from corpora.tokens.vocabulary import FIRST_WORD, Vocabulary
from igtree.shards import records
from igtree.shards.shuffling import bytes_of_ids
from igtree.shards.sizing import size_shards
from igtree.shards.spool import Spool
from igtree.shards.streams import Numbers, Stream
from igtree.shards.subtrees import grow_sharded
from igtree.shards.weighing import weigh
from igtree.shards.work import Work
from igtree.trie.growing import Growth
from igtree.trie.weights import feature_order
from igtree.words.plain import NEXT_WORD_OFFSETS, PlainEngine, PlainSettings
from windowing.examples import window_offsets
from windowing.muting import rank_words

# The memory that growing takes for each example, and for each cell of its window.
_EXAMPLE_BYTES = 180
_CELL_BYTES = 6


def train_plain_sharded(
    work: Work, spool: Spool, tokenizer: Tokenizer, *, left: int, right: int, mute: int, weighting: str
) -> tuple[str, dict[str, Any], dict[str, Array]]:
    """The contents of the model file, to be written before `work` ends."""
    offsets = window_offsets(left, right)
    width = len(offsets) + 1
    sizes = size_shards(work, len(spool.counts), spool.examples, _EXAMPLE_BYTES + _CELL_BYTES * width)
    new_ids, words = rank_words(spool.counts, spool.forms(), mute)
    vocabulary = Vocabulary.from_words(words)
    del words

    counts = np.zeros(len(vocabulary), np.int64)  # By new id.
    np.add.at(counts, new_ids, spool.counts)
    id_bytes = bytes_of_ids(counts)
    counts[:FIRST_WORD] = 0  # Padding and muted words are context, but never a class.
    examples = int(counts.sum())
    work.reserve(int(spool.tokens.nbytes + id_bytes * width * examples))
    records.save(work.path("numbers"), Numbers(new_ids))
    stream = Stream(spool.tokens, work.path("numbers"), "plain", left, right, len(vocabulary))

    weights = weigh(work, stream, offsets, counts, sizes)
    order = offsets[feature_order(getattr(weights, weighting))]
    trie = next_word = grow_sharded(work, "tree", stream, order, Growth(), sizes).streamed()
    if left and right:
        near = NEXT_WORD_OFFSETS[:left]
        left_only = stream._replace(left=len(near), right=0)
        next_word = grow_sharded(work, "next", left_only, near, Growth(), sizes).streamed()
    settings = PlainSettings.of(left, right, mute, weighting, tokenizer, spool.examples, examples, weights)
    return PlainEngine(settings, vocabulary, trie, next_word).contents()
