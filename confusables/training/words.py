"""Building the lexicon: words, symbols, word classes and bigrams."""

from collections import Counter
from collections.abc import Set
from typing import NamedTuple

import numpy as np

from confusables.lexicon import CAPITALISED, ENDS_SENTENCE, SUFFIX_LENGTH, Lexicon, Symbols, count_codes
from corpora.arrays import Array, bounds_of
from corpora.progress import phase
from corpora.sentences import is_stop
from corpora.vocabulary import EDGE, FIRST_WORD, RESERVED, UNKNOWN, Vocabulary
from igtree.cluster.records import recordable
from igtree.cluster.spool import Spool, TokenFile
from igtree.words.classes import induce_classes

_COMMON_WORDS, _COMMON_COUNT, _SUFFIXES = 30_000, 10, 600
_BIGRAM_SAMPLE = 40_000_000  # Tokens; more would change little.
# Shares of the budget, and what an item costs in bytes.
_WORDS_SHARE, _WORD_BYTES, _BIGRAMS_SHARE, _BIGRAM_BYTES = 0.11, 19, 0.07, 3


recordable(Lexicon)
recordable(Symbols)


@recordable
class Numbering(NamedTuple):
    lexicon: Lexicon
    word_of: Array  # For each form of the spool.
    symbol_of: Array
    counts: Array  # For each word, exactly.


def lexicon_bytes(spool: Spool) -> int:
    """The most memory that `build_lexicon` takes, beside the words."""
    sample = min(spool.tokens.size, _BIGRAM_SAMPLE)
    bigrams = min(sample, int(12 * sample**0.76))  # Heaps' law, with a margin.
    return 50 * bigrams + 10_000 * min(len(spool.counts), _COMMON_WORDS + _SUFFIXES)


def build_lexicon(spool: Spool, wanted: Set[str], min_count: int, budget: int) -> Numbering:
    """`wanted` words are kept if they occur at all."""
    with phase("numbering", None):
        forms = spool.forms()
        totals: Counter[str] = Counter()
        capitals: Counter[str] = Counter()
        for form, count in zip(forms[FIRST_WORD:], spool.counts[FIRST_WORD:].tolist(), strict=True):
            if count and not form[0].isdigit():
                totals[word := form.lower()] += count
                capitals[word] += count * (form != word)
        most = max(int(_WORDS_SHARE * budget / _WORD_BYTES), 100)
        ranked = enumerate(totals.most_common())
        words = [word for at, (word, count) in ranked if word in wanted or (at < most and count >= min_count)]
        counts = np.array([0] * FIRST_WORD + [totals[word] for word in words])
        common = FIRST_WORD + min(
            int((counts >= min(_COMMON_COUNT, counts.max() // 100 + 1))[FIRST_WORD:].sum()), _COMMON_WORDS
        )
        rare = totals.keys() - set(words[: common - FIRST_WORD])
        endings = Counter(word[-SUFFIX_LENGTH:] for word in sorted(rare) if not capitals[word])
        suffixes = [ending for ending, types in endings.most_common(_SUFFIXES) if types >= 5]
        symbols = Symbols(common, {suffix: at for at, suffix in enumerate(suffixes)})
        vocabulary = Vocabulary.from_words(RESERVED + words)
        word_of = vocabulary.translate([form.lower() for form in forms])
        symbol_of = symbols.of(forms, word_of)
        symbol_of[:FIRST_WORD] = EDGE, UNKNOWN
        marks = [0] * FIRST_WORD + [
            CAPITALISED * (capitals[word] > 0.9 * totals[word]) + ENDS_SENTENCE * is_stop(word)
            for word in words
        ]
    del forms, totals, capitals, rare, ranked
    first, second, seen = _bigrams(spool.tokens, symbol_of)
    with phase("classing", None):
        fine = induce_classes(first, second, seen, symbols.size, own=150, shared=150)
        coarse = induce_classes(first, second, seen, symbols.size, own=12, shared=40)
    room = int(_BIGRAMS_SHARE * budget / _BIGRAM_BYTES)
    kept = seen >= max(min_count, np.sort(seen)[-room - 1] + 1 if room < len(seen) else 0)
    lexicon = Lexicon(
        vocabulary, symbols, count_codes(counts), np.array(marks, np.uint8), fine, coarse,
        bounds_of(np.bincount(first[kept], minlength=symbols.size)), second[kept].astype(np.uint16),
        count_codes(seen[kept] * _sample_step(spool.tokens)),
    )  # fmt: skip
    return Numbering(lexicon, word_of, symbol_of, counts)


def _sample_step(tokens: TokenFile) -> int:
    return -(-tokens.size // _BIGRAM_SAMPLE)


def _bigrams(tokens: TokenFile, symbol_of: Array) -> tuple[Array, Array, Array]:
    """The first and the second symbol of each, and its count."""
    cells = np.concatenate([symbol_of[ids] for _, ids in tokens.blocks(every=_sample_step(tokens))])
    pairs = cells[:-1].astype(np.uint32)
    pairs <<= 16
    pairs |= cells[1:]
    del cells
    pairs.sort()
    starts = np.flatnonzero(np.append(True, pairs[1:] != pairs[:-1]))
    first, second = np.divmod(pairs[starts], 1 << 16)
    return first.astype(np.int32), second.astype(np.int32), np.diff(starts, append=len(pairs))
