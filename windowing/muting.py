"""Muting: a rare word is no example, and as context it is one shared symbol."""

import numpy as np

from corpora.arrays import Array
from corpora.errors import InputError, require_integer
from corpora.jit import kernel
from corpora.stream import Corpus
from corpora.vocabulary import EDGE, FIRST_WORD, RESERVED, UNKNOWN


def mute_and_rank(corpus: Corpus, threshold: int) -> Corpus:
    """Mute the words seen fewer than `threshold` times, and renumber the rest from the commonest.

    Equally common words stay in order of first appearance, so that the lowest id wins every tie
    between classes. The ids of `corpus` are overwritten.
    """
    threshold = require_integer("mute", threshold, 1)
    counts, first_seen = np.zeros(len(corpus.words), np.int64), np.zeros(len(corpus.words), np.int64)
    _count(corpus.ids, counts, first_seen)
    counts[:FIRST_WORD] = 0
    kept = np.flatnonzero(counts >= min(threshold, len(corpus.ids)))
    if not len(kept):
        raise nothing_left(threshold, corpus.words[counts.argmax()], int(counts.max()))
    kept = kept[np.lexsort((first_seen[kept], -counts[kept]))]
    new_ids = np.full(len(counts), UNKNOWN, np.int32)
    new_ids[EDGE] = EDGE
    new_ids[kept] = np.arange(FIRST_WORD, FIRST_WORD + len(kept))
    renumber(corpus.ids, new_ids)
    return corpus._replace(words=RESERVED + [corpus.words[old] for old in kept.tolist()])


def nothing_left(threshold: int, commonest: str, count: int) -> InputError:
    return InputError(
        f"muting at {threshold:,} leaves nothing to learn from: the commonest token, {commonest!r}, "
        f"occurs {count:,} times"
    )


@kernel
def _count(ids: Array, counts: Array, first_seen: Array) -> None:
    for position in range(len(ids)):
        if not counts[ids[position]]:
            first_seen[ids[position]] = position
        counts[ids[position]] += 1


@kernel
def renumber(ids: Array, new_ids: Array) -> None:
    for position in range(len(ids)):
        ids[position] = new_ids[ids[position]]
