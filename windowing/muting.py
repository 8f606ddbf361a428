"""Muting: a rare word is no example, and as context it is one shared symbol."""

import numpy as np

from corpora.support.arrays import Array
from corpora.support.errors import InputError, require_integer
from corpora.support.jit import kernel
from corpora.support.parallel import run_all, run_tasks
from corpora.tokens.stream import Corpus
from corpora.tokens.vocabulary import EDGE, FIRST_WORD, RESERVED, UNKNOWN

_LARGEST_COUNT = 2**62  # A threshold can be any Python integer, but a count is an int64.


def mute_and_rank(corpus: Corpus, threshold: int) -> Corpus:
    """Renumber the corpus in place, as `rank_words` says."""
    return corpus._replace(words=words_of(rank_in_place(corpus, threshold, threads=1), corpus.words))


def rank_in_place(corpus: Corpus, threshold: int, threads: int) -> Array:
    """Renumber `corpus.ids` as `rank_words` says, and return the old ids of the words that are kept."""
    parts = np.array_split(corpus.ids, threads)
    counts = sum(run_tasks(lambda part: count_ids(part, len(corpus.words)), parts, threads))
    new_ids, kept = _ranked(np.asarray(counts), corpus.words, threshold)
    run_all(lambda part: renumber(part, new_ids), parts, threads)
    return kept


def words_of(kept: Array, old_words: list[str]) -> list[str]:
    """The new list of words, given their old ids."""
    return RESERVED + [old_words[old] for old in kept.tolist()]


def rank_words(counts: Array, words: list[str], threshold: int) -> tuple[Array, list[str]]:
    """Mute the words seen fewer than `threshold` times, and number the rest from the commonest.

    Equally common words stay in order of first appearance, so that the lowest id wins every tie
    between classes. Returns the new id of each old one, and the new list of words.
    """
    new_ids, kept = _ranked(counts, words, threshold)
    return new_ids, words_of(kept, words)


def _ranked(counts: Array, words: list[str], threshold: int) -> tuple[Array, Array]:
    """The new id of each old one, and the old id of each word that is kept."""
    threshold = require_integer("mute", threshold, 1)
    counts = counts.copy()
    counts[:FIRST_WORD] = 0  # The reserved ids are no words.
    kept = np.flatnonzero(counts >= min(threshold, _LARGEST_COUNT))
    if not len(kept):
        raise nothing_left(threshold, words[counts.argmax()], int(counts.max()))
    kept = kept[np.argsort(-counts[kept], kind="stable")]
    new_ids = np.full(len(counts), UNKNOWN, np.int32)
    new_ids[EDGE] = EDGE
    new_ids[kept] = np.arange(FIRST_WORD, FIRST_WORD + len(kept))
    return new_ids, kept


def nothing_left(threshold: int, commonest: str, count: int) -> InputError:
    return InputError(
        f"muting at {threshold:,} leaves nothing to learn from: the commonest token, {commonest!r}, "
        f"occurs {count:,} times"
    )


@kernel
def count_ids(ids: Array, size: int) -> Array:
    """`np.bincount`, without its int64 copy of the ids."""
    counts = np.zeros(size, np.int64)
    for each in ids:
        counts[each] += 1
    return counts


@kernel
def renumber(ids: Array, new_ids: Array) -> None:
    """`ids[:] = new_ids[ids]`, without a copy."""
    for position in range(len(ids)):
        ids[position] = new_ids[ids[position]]
