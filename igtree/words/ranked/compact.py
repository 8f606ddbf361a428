"""Training a pruned model: a vocabulary, spellings and counts that share one size limit."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from corpora.support.arrays import Array
from corpora.support.errors import InputError
from corpora.tokens.stream import Corpus
from corpora.tokens.vocabulary import FIRST_WORD
from igtree.trie.layout import Trie
from igtree.words.ranked.casing import START_NODE, capital_rate
from igtree.words.ranked.counting import (
    count_casing,
    count_contexts,
    numbered_forms,
    require_words,
    words_of,
)
from igtree.words.ranked.pruning import ENTRY_BYTES, Candidates, prune
from igtree.words.ranked.smoothing import Smoothing, count_continuations, estimate_discounts
from igtree.words.ranked.spellings import Spellings
from igtree.words.ranked.stored import Settings, Stored
from igtree.words.ranked.weighting import Weighting, reader_of
from windowing.muting import count_ids, renumber

_WORD_BYTES = 45  # About what a word costs, with its forms.
_CASE_ENTRY_BYTES = 10  # About what a count of a form costs, with its part of a node.
_LEAST_BYTES_A_TOKEN = 10  # With less room than this, an unpruned model is not even tried.
_VOCABULARY_SHARE, _CASING_SHARE = 0.3, 0.04  # The most of the file that each may take.
_SHORT_IDS_BELOW = 50_000_000  # In a smaller file, two-byte ids are worth more than further words.
_OVERFILLED = 3  # Pruning gets to choose from counts that would fill the file this many times.
_HIGHEST_CUT = 10_000
# A form is not worth storing if it has both a smaller share of its word's uses, and fewer uses.
_RARE_FORM_SHARE, _RARE_FORM_USES = 0.02, 100
_SENTENCE_START_BONUS = 4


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
        may_fit = self.max_size is None or self.max_size > _LEAST_BYTES_A_TOKEN * tokens
        return may_fit and self.min_count == 1 and not self.is_weighted


def train_compact(corpus: Corpus, settings: Settings, limits: Limits, threads: int) -> Stored:
    """The ids of the corpus are overwritten."""
    weighting, read = Weighting.of(corpus.source_ends, limits.weights), reader_of(corpus.ids)
    counts = count_ids(corpus.ids, len(corpus.words))
    weighted = weighting.uses(read, counts)
    kept, stand_ins = choose_forms(corpus.words, counts, weighted, settings.mute, limits)
    spellings, new_ids = numbered_forms(corpus.words, kept)
    renumber(corpus.ids, new_ids[stand_ins])
    casing = count_casing(corpus.ids, spellings, threads)
    words = len(spellings.words)
    candidates = weighting.weighed(read, _candidates(corpus, words, limits, threads), words)
    return compacted(settings, spellings, casing, candidates, limits)


def choose_forms(
    forms: list[str], counts: Array, weighted: Array, mute: int, limits: Limits
) -> tuple[Array, Array]:
    """A mask of the forms to keep, and the stand-in of each: itself or, if it is rare, its word's commonest.

    All four arrays are (forms,). So a stray "tHe" is counted as "the", and not as an unknown word.
    """
    word_of_form = words_of(forms)
    least = max(mute, limits.min_count)
    totals = np.bincount(word_of_form, counts)
    require_words(forms, totals[word_of_form], least)

    usefulness = np.where(totals >= least, np.bincount(word_of_form, weighted), 0)
    usefulness[:FIRST_WORD] = 0
    most_useful = np.argsort(-usefulness, kind="stable")[: _room_for_words(limits)]
    is_chosen = np.zeros(len(totals), bool)
    is_chosen[most_useful] = usefulness[most_useful] > 0

    rarest_first = np.argsort(counts, kind="stable")
    commonest_form = np.zeros(len(totals), np.int32)
    commonest_form[word_of_form[rarest_first]] = rarest_first  # For each word, the last one stays.
    is_stray = (counts < _RARE_FORM_SHARE * totals[word_of_form]) & (counts < _RARE_FORM_USES)
    is_rare = is_stray | (counts < limits.min_count)
    own_ids = np.arange(len(counts))
    stand_ins = np.where(is_rare, commonest_form[word_of_form], own_ids).astype(np.int32)
    return is_chosen[word_of_form] & (stand_ins == own_ids), stand_ins


def _room_for_words(limits: Limits) -> int | None:
    if limits.max_size is None:
        return None
    room = int(_VOCABULARY_SHARE * limits.max_size / _WORD_BYTES)
    if limits.max_size < _SHORT_IDS_BELOW:
        room = min(room, 2**16 - FIRST_WORD)
    return max(room, 1)


def least_count(tallies: Iterable[Array], limits: Limits) -> int:
    """The lowest count that pruning should weigh. This bounds its memory.

    Counts of 1 are left out if the higher ones alone fill the file. Any other count is left out if the
    higher ones fill it `_OVERFILLED` times.
    """
    if limits.max_size is None:
        return limits.min_count
    entries_with = np.zeros(_HIGHEST_CUT + 1, np.int64)  # By count, from 2 on.
    for tally in tallies:
        entries_with += np.bincount(np.minimum(tally[tally > 1], _HIGHEST_CUT), minlength=len(entries_with))
    entries_with_at_least = entries_with[::-1].cumsum()[::-1]
    files_filled = entries_with_at_least * ENTRY_BYTES / limits.max_size
    least = 2 if files_filled[2] > 1 else 1
    least += int(np.count_nonzero(files_filled[3:] > _OVERFILLED))
    return max(limits.min_count, least)


def compacted(
    settings: Settings, spellings: Spellings, casing: Trie, candidates: Candidates, limits: Limits
) -> Stored:
    """Prune the counts of forms, and then those of contexts until the whole model fits."""
    settings = settings._replace(pruned=True, capital_rate=capital_rate(casing, spellings))
    casing = _prune_casing(casing, spellings, limits)

    def model_with(trie: Trie, smoothing: Smoothing) -> Stored:
        return Stored(settings, spellings, trie, smoothing, casing, limits.attached)

    def size_with(trie: Trie, smoothing: Smoothing) -> int:
        return model_with(trie, smoothing).size()

    stored = model_with(*prune(candidates, len(spellings.words), limits.max_size, size_with))
    if limits.max_size and stored.size() > limits.max_size:
        raise InputError(f"no model fits in {limits.max_size:,} bytes; allow at least {2 * stored.size():,}")
    return stored


def _prune_casing(trie: Trie, spellings: Spellings, limits: Limits) -> Trie:
    """Keep the (word before, word) pairs whose case is least like the word's usual case.

    "House" after "White" is worth keeping, and "house" after "the" is not. A pair has an entry for
    each of its forms. These are neighbours, and all get the pair's worth.
    """
    forms, owners = trie.count_class, trie.owners()
    words = spellings.word_of_forms()[forms]
    starts_pair = (np.diff(owners, prepend=-1) != 0) | (np.diff(words, prepend=-1) != 0)
    pair_starts = np.flatnonzero(starts_pair)
    pair_sizes = np.diff(pair_starts, append=len(words))

    # The share of each entry's form among its word's uses: inside any sentence, and in this pair.
    inside_sentence = np.where(owners > START_NODE, trie.tally, 0)
    form_uses = np.bincount(forms, inside_sentence, len(spellings.shape)) + 0.1
    word_uses = np.add.reduceat(form_uses, spellings.first_form[:-1])
    usual_share = form_uses[forms] / word_uses[words]
    share_here = trie.tally / np.repeat(np.add.reduceat(trie.tally, pair_starts), pair_sizes)

    likelihood_gained = np.add.reduceat(trie.tally * np.log(share_here / usual_share), pair_starts)
    worth = np.repeat(likelihood_gained / pair_sizes, pair_sizes)
    worth[(trie.tally < limits.min_count) | (worth < 1e-6)] = 0
    # The counts at sentence starts are also what the usual case is told apart from.
    worth[owners == START_NODE] *= _SENTENCE_START_BONUS
    at_root = owners == 0
    worth[at_root] = np.inf

    cut = 0.0
    if limits.max_size is not None:
        room = int(_CASING_SHARE * limits.max_size / _CASE_ENTRY_BYTES)
        best_first = np.sort(worth[~at_root])[::-1]
        if room < len(best_first):
            cut = best_first[room]
    kept, _ = trie.keeping(worth > cut)
    return kept


def _candidates(corpus: Corpus, words: int, limits: Limits, threads: int) -> Candidates:
    """The counts that pruning may choose from, as yet without weights."""
    trie = count_contexts([corpus.ids], words, corpus.padding, threads)
    is_candidate = trie.tally >= least_count([trie.tally], limits)
    is_candidate[trie.entries(0)] = True
    kept, kept_nodes = trie.keeping(is_candidate)
    seen = np.add.reduceat(trie.tally, trie.first_count[:-1])[kept_nodes]
    count_continuations(trie, words, threads)
    return Candidates(kept, np.ones(len(kept.tally), np.float32), seen, estimate_discounts(trie))
