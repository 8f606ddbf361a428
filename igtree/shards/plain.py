"""A plain model from a token file."""

from typing import Any

import numpy as np

from corpora.support.arrays import Array, release_freed_memory
from corpora.tokens.tokenizer import Tokenizer
from corpora.tokens.vocabulary import FIRST_WORD, Vocabulary
from igtree.shards import records
from igtree.shards.budget import PLAIN_WORD, Budget
from igtree.shards.forecasting import Planned, reserve_disk
from igtree.shards.rehearsal import rehearse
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


def plain_budget(budget: Budget, *, may_rehearse: bool) -> Budget:
    """The budget, with what plain training takes of it. Call this before any kernel."""
    is_rehearsed = may_rehearse and budget.is_small and rehearse()
    return budget._replace(word_bytes=PLAIN_WORD, is_rehearsed=is_rehearsed)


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
    release_freed_memory()

    counts = np.zeros(len(vocabulary), np.int64)  # By new id.
    np.add.at(counts, new_ids, spool.counts)
    examples = int(counts[FIRST_WORD:].sum())
    records.save(work.path("numbers"), Numbers(new_ids))
    stream = Stream(spool.tokens, work.path("numbers"), "plain", left, right, len(vocabulary))
    near = NEXT_WORD_OFFSETS[:left]
    left_only = stream._replace(left=len(near), right=0)
    tries = [Planned(stream, offsets, Growth(), examples)]
    if left and right:
        tries.append(Planned(left_only, near, Growth(), examples))
    reserve_disk(work, tries, counts, sizes.capacity)
    counts[:FIRST_WORD] = 0  # Padding and muted words are context, but never a class.

    weights = weigh(work, stream, offsets, counts, sizes)
    order = offsets[feature_order(getattr(weights, weighting))]
    trie = next_word = grow_sharded(work, "tree", stream, order, Growth(), sizes).streamed()
    if left and right:
        next_word = grow_sharded(work, "next", left_only, near, Growth(), sizes).streamed()
    settings = PlainSettings.of(left, right, mute, weighting, tokenizer, spool.examples, examples, weights)
    return PlainEngine(settings, vocabulary, trie, next_word).contents()
