"""Building the lexicon: words, symbols, word classes and bigrams."""

from collections import Counter
from collections.abc import Set
from typing import NamedTuple

import numpy as np
import regex

from confusables.lexicon import CAPITALISED, ENDS_SENTENCE, SUFFIX_LENGTH, Lexicon, Symbols, count_codes
from confusables.training.spool import Spool
from corpora.arrays import Array, bounds_of
from corpora.progress import phase
from corpora.vocabulary import EDGE, FIRST_WORD, RESERVED, UNKNOWN, Vocabulary
from igtree.trie.grouping import group_by
from igtree.trie.growing import Growth, grow
from igtree.words.classes import induce_classes
from windowing.examples import Examples

_COMMON_WORDS, _COMMON_COUNT, _SUFFIXES = 30_000, 10, 600
_BIGRAM_SAMPLE = 40_000_000  # Tokens; more would change little.
# Shares of the budget, and what an item costs in bytes.
_WORDS_SHARE, _WORD_BYTES, _BIGRAMS_SHARE, _BIGRAM_BYTES = 0.11, 19, 0.07, 3
_STOP = regex.compile(r"\p{Sentence_Terminal}")


class Numbering(NamedTuple):
    lexicon: Lexicon
    word_of: Array  # For each form of the spool.
    symbol_of: Array
    counts: Array  # For each word, exactly.


def build_lexicon(spool: Spool, wanted: Set[str], min_count: int, budget: int, threads: int) -> Numbering:
    """`wanted` words are kept if they occur at all."""
    with phase("numbering", None):
        forms = spool.forms[FIRST_WORD:]
        totals: Counter[str] = Counter()
        capitals: Counter[str] = Counter()
        for form, count in zip(forms, spool.counts[FIRST_WORD:].tolist(), strict=True):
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
        word_of = vocabulary.translate([form.lower() for form in spool.forms])
        symbol_of = symbols.of(spool.forms, word_of)
        symbol_of[:FIRST_WORD] = EDGE, UNKNOWN
        marks = [0] * FIRST_WORD + [
            CAPITALISED * (capitals[word] > 0.9 * totals[word]) + ENDS_SENTENCE * bool(_STOP.fullmatch(word))
            for word in words
        ]
    first, second, seen = _bigrams(spool, symbol_of, symbols.size, threads)
    with phase("classing", None):
        fine = induce_classes(first, second, seen, symbols.size, own=150, shared=150)
        coarse = induce_classes(first, second, seen, symbols.size, own=12, shared=40)
    room = int(_BIGRAMS_SHARE * budget / _BIGRAM_BYTES)
    kept = seen >= max(min_count, np.sort(seen)[-room - 1] + 1 if room < len(seen) else 0)
    lexicon = Lexicon(
        vocabulary, symbols, count_codes(counts), np.array(marks, np.uint8), fine, coarse,
        bounds_of(np.bincount(first[kept], minlength=symbols.size)), second[kept].astype(np.uint16),
        count_codes(seen[kept] * _sample_step(spool)),
    )  # fmt: skip
    return Numbering(lexicon, word_of, symbol_of, counts)


def _sample_step(spool: Spool) -> int:
    return -(-spool.size // _BIGRAM_SAMPLE)


def _bigrams(spool: Spool, symbol_of: Array, symbols: int, threads: int) -> tuple[Array, Array, Array]:
    cells = np.concatenate(
        [symbol_of[ids] for _, ids in spool.blocks(every=_sample_step(spool))], dtype=np.int32
    )
    examples = Examples(cells, np.arange(1, len(cells), dtype=np.int32), np.array([-1], np.int64), symbols)
    trie = grow(
        examples, group_by(examples, 0, threads), examples.offsets, Growth(prune=False, counts=True), threads
    )
    after_root = slice(trie.first_count[1], None)
    return trie.value[trie.owners()[after_root]], trie.count_class[after_root], trie.tally[after_root]
