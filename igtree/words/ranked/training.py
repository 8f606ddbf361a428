"""Training a ranked model, and adding text to one."""

import math
from collections.abc import Mapping
from fnmatch import fnmatch
from pathlib import PurePath

from corpora.reading.sources import Source
from corpora.support.arrays import Array
from corpora.support.errors import InputError
from corpora.support.system import composed
from corpora.tokens.stream import Corpus
from corpora.tokens.vocabulary import EDGE
from igtree.words.ranked.casing import capital_rate
from igtree.words.ranked.compact import Limits, train_compact
from igtree.words.ranked.counting import (
    Counts,
    add_counts,
    count_casing,
    count_contexts,
    forms_to_keep,
    numbered_forms,
)
from igtree.words.ranked.smoothing import kneser_ney
from igtree.words.ranked.stored import Settings, Stored
from windowing.muting import count_ids, renumber


def train_ranked(held: list[Corpus], settings: Settings, limits: Limits, threads: int) -> Stored:
    """The corpus is taken out of its list, so that it can be freed early."""
    if limits.may_stay_whole(settings.tokens):
        corpus = held
        if limits.max_size is not None:  # Counting overwrites the ids, which pruning may yet need.
            corpus = [held[0]._replace(ids=held[0].ids.copy())]
        whole = _smoothed(_count(corpus, settings.mute, threads), settings, limits.attached, threads)
        if limits.max_size is None or whole.size() <= limits.max_size:
            return whole
        del whole
    return train_compact(held[0], settings, limits, threads)


def update_ranked(stored: Stored, held: list[Corpus], threads: int) -> Stored:
    """The corpus is taken out of its list, so that it can be freed early."""
    counts = add_counts(counts_of(stored), _count(held, mute=1, threads=threads))
    return _smoothed(counts, stored.settings, stored.attached, threads)


def counts_of(stored: Stored) -> Counts:
    return Counts(stored.spellings, stored.trie, stored.casing, stored.settings.tokens)


def source_weights(sources: list[Source], weights: Mapping[str, float]) -> list[float]:
    """Each source takes the weight of the last pattern that matches its path or its file name."""
    chosen = [1.0] * len(sources)
    for pattern, weight in weights.items():
        if not isinstance(weight, int | float) or not math.isfinite(weight) or not 1e-3 <= weight <= 1e3:
            raise InputError(f"the weight of {pattern} must be a number from 0.001 to 1000, not {weight!r}")
        names = [(composed(source.name), composed(PurePath(source.name).name)) for source in sources]
        matches = [
            at for at, pair in enumerate(names) if any(fnmatch(name, composed(pattern)) for name in pair)
        ]
        if not matches:
            raise InputError(f"the weight pattern {pattern!r} matches no file of the corpus")
        for at in matches:
            chosen[at] = float(weight)
    return chosen


def _count(held: list[Corpus], mute: int, threads: int) -> Counts:
    """The corpus is taken out of its list, so that it is freed before the trie is put together."""
    corpus = held.pop()
    counts = count_ids(corpus.ids, len(corpus.words))
    spellings, new_ids = numbered_forms(corpus.words, forms_to_keep(corpus.words, counts, mute))
    renumber(corpus.ids, new_ids)
    casing = count_casing(corpus.ids, spellings, threads)
    ids, depth = [corpus.ids], corpus.padding
    del corpus
    trie = count_contexts(ids, len(spellings.words), depth, threads)
    return Counts(spellings, trie, casing, tokens=int(counts.sum() - counts[EDGE]))


def _smoothed(counts: Counts, settings: Settings, attached: dict[str, Array], threads: int) -> Stored:
    spellings, trie, casing, tokens = counts
    settings = settings._replace(tokens=tokens, capital_rate=capital_rate(casing, spellings))
    smoothing = kneser_ney(trie, len(spellings.words), threads)
    trie = trie.packed()
    smoothing = smoothing._replace(
        block_max=smoothing.block_max.astype(trie.tally.dtype, copy=False),
        wide_max=smoothing.wide_max.astype(trie.tally.dtype, copy=False),
    )
    return Stored(settings, spellings, trie, smoothing, casing.packed(), attached)
