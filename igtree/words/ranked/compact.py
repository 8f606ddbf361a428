"""Training a pruned model: a vocabulary, spellings and counts that share one size limit."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from corpora.arrays import Array
from corpora.errors import InputError
from corpora.stream import Corpus
from corpora.vocabulary import FIRST_WORD
from igtree.trie.layout import Trie
from igtree.words.ranked.casing import capital_rate
from igtree.words.ranked.counting import (
    count_casing,
    count_contexts,
    numbered_forms,
    require_words,
    words_of,
)
from igtree.words.ranked.pruning import ENTRY_BYTES, Candidates, prune
from igtree.words.ranked.smoothing import count_continuations, estimate_discounts
from igtree.words.ranked.spellings import Spellings
from igtree.words.ranked.stored import Settings, Stored
from windowing.muting import count_ids, renumber

_WORD_BYTES = 45  # About what a word costs, with its forms.
_VOCABULARY_SHARE, _CASING_SHARE = 0.3, 0.04
_SHORT_IDS_BELOW = 50_000_000  # In a smaller file, two-byte ids are worth more than further words.
_OVERFILLED, _HIGHEST_CUT = 3, 10_000
_RARE_FORM = 0.02  # A smaller share of its word's occurrences is not worth storing.


class Limits(NamedTuple):
    max_size: int | None
    min_count: int
    weights: list[float]  # For each source.
    attached: dict[str, Array]  # It counts toward the size.

    @property
    def is_weighted(self) -> bool:
        return set(self.weights) != {1}

    def may_stay_whole(self, tokens: int) -> bool:
        """A model that fits unpruned is left so, because then it can be updated."""
        return self.min_count == 1 and not self.is_weighted and (self.max_size or 2**63) > 10 * tokens


def train_compact(corpus: Corpus, settings: Settings, limits: Limits, threads: int) -> Stored:
    weights, ends = np.array(limits.weights[: len(corpus.source_ends)], np.float32), [0, *corpus.source_ends]
    counts, weighted = np.zeros(len(corpus.words), np.int64), np.zeros(len(corpus.words))
    for weight in np.unique(weights):
        parts = [corpus.ids[ends[at] : ends[at + 1]] for at in np.flatnonzero(weights == weight)]
        part_counts = count_ids(np.concatenate(parts), len(counts))
        counts += part_counts
        weighted += weight * part_counts
    kept, merged = choose_forms(corpus.words, counts, weighted, settings.mute, limits)
    spellings, new_ids = numbered_forms(corpus.words, kept)
    renumber(corpus.ids, new_ids[merged])
    casing = count_casing(corpus.ids, spellings, threads)
    candidates = _candidates(corpus, len(spellings.words), corpus.padding, weights, limits, threads)
    return compacted(settings, spellings, casing, candidates, limits)


def least_count(tallies: Iterable[Array], limits: Limits) -> int:
    """Rare counts are not worth weighing when commoner ones overfill the file. This bounds the memory."""
    if limits.max_size is None:
        return limits.min_count
    spectrum = np.zeros(_HIGHEST_CUT + 1, np.int64)
    for tally in tallies:
        spectrum += np.bincount(np.minimum(tally[tally > 1], _HIGHEST_CUT), minlength=len(spectrum))
    filled = spectrum[::-1].cumsum()[::-1] * ENTRY_BYTES / limits.max_size
    return max(limits.min_count, 1 + int(filled[2] > 1) + int((filled[3:] > _OVERFILLED).sum()))


def compacted(
    settings: Settings, spellings: Spellings, casing: Trie, candidates: Candidates, limits: Limits
) -> Stored:
    settings = settings._replace(pruned=True, capital_rate=capital_rate(casing, spellings))
    casing = _prune_casing(casing, spellings, limits)
    parts = prune(
        candidates, len(spellings.words), limits.max_size,
        lambda trie, smoothing: Stored(settings, spellings, trie, smoothing, casing, limits.attached).size(),
    )  # fmt: skip
    stored = Stored(settings, spellings, *parts, casing, limits.attached)
    if limits.max_size and stored.size() > limits.max_size:
        raise InputError(f"no model fits in {limits.max_size:,} bytes; allow at least {2 * stored.size():,}")
    return stored


def choose_forms(
    forms: list[str], counts: Array, weighted: Array, mute: int, limits: Limits
) -> tuple[Array, Array]:
    """A mask of the forms to keep, and for each form itself or, if it is rare, its word's commonest."""
    word, least = words_of(forms), max(mute, limits.min_count)
    totals = np.bincount(word, counts)
    require_words(forms, totals[word], least)
    most = len(totals) if limits.max_size is None else int(_VOCABULARY_SHARE * limits.max_size / _WORD_BYTES)
    if limits.max_size is not None and limits.max_size < _SHORT_IDS_BELOW:
        most = min(most, (1 << 16) - FIRST_WORD)
    usefulness = np.bincount(word, weighted) * (totals >= least)
    usefulness[:FIRST_WORD] = 0
    chosen = np.zeros(len(totals), bool)
    chosen[np.argsort(-usefulness, kind="stable")[: max(most, 1)]] = True
    chosen &= usefulness > 0
    commonest = np.zeros(len(totals), np.int32)
    commonest[word[np.argsort(counts, kind="stable")]] = np.argsort(counts, kind="stable")
    rare = (counts < _RARE_FORM * totals[word]) & (counts < 100) | (counts < limits.min_count)
    new_ids = np.where(rare, commonest[word], np.arange(len(counts))).astype(np.int32)
    return chosen[word] & (new_ids == np.arange(len(counts))), new_ids


def _prune_casing(trie: Trie, spellings: Spellings, limits: Limits) -> Trie:
    """Keep the (word before, word) pairs whose case is least like the word's usual case."""
    owners, words = trie.owners(), spellings.word_of_forms()[trie.count_class]
    starts = np.flatnonzero(np.diff(owners, prepend=-1) | np.diff(words, prepend=-1))
    sizes = np.diff(starts, append=len(words))
    within = np.bincount(trie.count_class, trie.tally * (owners > 1), len(spellings.shape)) + 0.1
    usual = within[trie.count_class] / np.add.reduceat(within, spellings.first_form[:-1])[words]
    totals = np.repeat(np.add.reduceat(trie.tally, starts), sizes)
    worth = np.add.reduceat(trie.tally * np.log(trie.tally / totals / usual), starts) / sizes
    keep = np.repeat(worth, sizes)
    keep[(trie.tally < limits.min_count) | (keep < 1e-6)] = 0
    # The counts at sentence starts are also what the usual case is told apart from.
    keep[(owners == 1) & (keep > 0)] *= 4
    keep[owners == 0] = np.inf
    room = len(keep) if limits.max_size is None else int(_CASING_SHARE * limits.max_size / 10)
    ranked = np.sort(keep[owners > 0])[::-1]
    return trie.keeping(keep > (ranked[room] if room < len(ranked) else 0))[0]


def _candidates(
    corpus: Corpus, words: int, depth: int, weights: Array, limits: Limits, threads: int
) -> Candidates:
    def count(weigh: Callable[[Array], Array] | None = None) -> Trie:
        return count_contexts([corpus.ids], words, depth, threads, weigh)

    def weigher(power: int) -> Callable[[Array], Array]:
        return lambda positions: (weights**power)[np.searchsorted(corpus.source_ends, positions, "right")]

    trie = count()
    entries = trie.tally >= least_count([trie.tally], limits)
    entries[trie.entries(0)] = True
    kept, nodes = trie.keeping(entries)
    seen, unit = (
        np.add.reduceat(trie.tally, trie.first_count[:-1])[nodes],
        np.ones(len(kept.tally), np.float32),
    )
    count_continuations(trie, words, threads)
    discounts = estimate_discounts(trie)
    del trie
    if (weights != 1).any():
        # A few heavy occurrences are as little evidence as a few light ones, so discount in their unit.
        unit = count(weigher(2)).tally[entries]
        trie = count(weigher(1))
        kept, seen = (
            kept._replace(tally=trie.tally[entries]),
            np.add.reduceat(trie.tally, trie.first_count[:-1])[nodes],
        )
        unit /= kept.tally
    return Candidates(kept, unit, seen, discounts)
