"""Building the lexicon: words, symbols, word classes and pairs."""

from collections import Counter
from collections.abc import Set
from typing import NamedTuple

import numpy as np

from confusables.experts.lexicon import (
    CAPITALISED,
    ENDS_SENTENCE,
    SUFFIX_LENGTH,
    Lexicon,
    Symbols,
    count_codes,
)
from confusables.training.ngrams import count_ngrams, counting_bytes, sample_step
from confusables.training.shares import Shares
from corpora.support.arrays import Array, bounds_of
from corpora.support.progress import phase
from corpora.tokens.sentences import is_stop
from corpora.tokens.vocabulary import EDGE, FIRST_WORD, RESERVED, UNKNOWN, Vocabulary
from igtree.shards.records import recordable
from igtree.shards.spool import Spool
from igtree.words.classes import induce_classes

_COMMON_WORDS, _COMMON_COUNT = 30_000, 10
_SUFFIXES, _LEAST_WORDS_A_SUFFIX = 600, 5
_CAPITALISED_SHARE = 0.9
_CLASSING_PAIRS = 2_500_000
_CLASSING_BYTES_A_SYMBOL = 10_000

recordable(Lexicon)
recordable(Symbols)


@recordable
class Numbering(NamedTuple):
    lexicon: Lexicon
    word_of: Array  # For each form of the spool.
    symbol_of: Array
    counts: Array  # For each word, exactly.


class _Words(NamedTuple):
    vocabulary: Vocabulary
    symbols: Symbols
    counts: Array
    marks: Array


def lexicon_bytes(spool: Spool) -> int:
    """The most memory that `build_lexicon` takes, beside the words."""
    symbols = min(len(spool.counts), _COMMON_WORDS + _SUFFIXES)
    return counting_bytes(spool.tokens, _CLASSING_PAIRS) + _CLASSING_BYTES_A_SYMBOL * symbols


def build_lexicon(spool: Spool, wanted: Set[str], min_count: int, budget: int) -> Numbering:
    """`wanted` words are kept if they occur at all."""
    with phase("numbering", None):
        forms, shares = spool.forms(), Shares.of(budget)
        words = _choose_words(forms, spool.counts, wanted, min_count, shares.words)
        word_of = words.vocabulary.translate([form.lower() for form in forms])
        symbol_of = words.symbols.of(forms, word_of)
        symbol_of[:FIRST_WORD] = EDGE, UNKNOWN
        del forms
    size, most_pairs = words.symbols.size, shares.pairs
    pairs = count_ngrams(spool.tokens, symbol_of, 2, max(most_pairs, _CLASSING_PAIRS), least=1)
    with phase("classing", None):
        first, second = pairs.symbols(from_end=1), pairs.symbols(from_end=0)
        fine = induce_classes(first, second, pairs.seen, size, own=150, shared=150)
        coarse = induce_classes(first, second, pairs.seen, size, own=12, shared=40)
    kept = pairs.commonest(most_pairs, min_count)
    lexicon = Lexicon(
        words=words.vocabulary,
        symbols=words.symbols,
        tally=count_codes(words.counts),
        marks=words.marks,
        fine=fine,
        coarse=coarse,
        first_follower=bounds_of(np.bincount(kept.symbols(from_end=1), minlength=size)),
        follower=kept.symbols(from_end=0),
        follower_count=count_codes(kept.seen * sample_step(spool.tokens)),
    )
    return Numbering(lexicon, word_of, symbol_of, words.counts)


def _choose_words(
    forms: list[str], form_counts: Array, wanted: Set[str], min_count: int, most: int
) -> _Words:
    totals: Counter[str] = Counter()
    with_capitals: Counter[str] = Counter()
    for form, count in zip(forms[FIRST_WORD:], form_counts[FIRST_WORD:].tolist(), strict=True):
        if count and not form[0].isdigit():
            word = form.lower()
            totals[word] += count
            if form != word:
                with_capitals[word] += count
    words = [
        word
        for rank, (word, count) in enumerate(totals.most_common())
        if word in wanted or (rank < most and count >= min_count)
    ]
    counts = np.array([0] * FIRST_WORD + [totals[word] for word in words])

    least_common = min(_COMMON_COUNT, counts.max() // 100 + 1)  # A tiny corpus still has common words.
    common = min(int(np.count_nonzero(counts >= least_common)), _COMMON_WORDS)
    rare = totals.keys() - set(words[:common])
    endings = Counter(word[-SUFFIX_LENGTH:] for word in sorted(rare) if not with_capitals[word])
    suffixes = [ending for ending, types in endings.most_common(_SUFFIXES) if types >= _LEAST_WORDS_A_SUFFIX]
    symbols = Symbols(FIRST_WORD + common, {suffix: place for place, suffix in enumerate(suffixes)})

    marks = np.zeros(len(counts), np.uint8)
    for word_id, word in enumerate(words, FIRST_WORD):
        if with_capitals[word] > _CAPITALISED_SHARE * totals[word]:
            marks[word_id] |= CAPITALISED
        if len(word) == 1 and is_stop(word):
            marks[word_id] |= ENDS_SENTENCE
    return _Words(Vocabulary.from_words(RESERVED + words), symbols, counts, marks)
