"""Counting the commonest runs of symbols in a token file, in bounded memory."""

from typing import NamedTuple

import numpy as np

from confusables.experts.lexicon import COUNTS, Lexicon, count_codes
from confusables.experts.trigrams import Trigrams
from corpora.support.arrays import Array
from corpora.support.progress import phase
from corpora.tokens.vocabulary import EDGE
from igtree.shards.spool import TokenFile
from igtree.trie.batch import find_children

_SAMPLE = 120_000_000  # Tokens. A larger corpus is sampled, since more would change little.
_AT_ONCE = 12_000_000
_SYMBOL_BITS = 16
_SCRAMBLER = np.uint64(0x9E3779B97F4A7C15)


class Ngrams(NamedTuple):
    keys: Array  # (n,) uint64, sorted: the symbols side by side, the first in the highest bits
    seen: Array  # (n,) int64: in the sample

    def symbols(self, from_end: int) -> Array:
        """The last symbol of each for 0, the one before it for 1, and so on."""
        return (self.keys >> np.uint64(_SYMBOL_BITS * from_end)).astype(np.uint16)

    def commonest(self, most: int, least: int = 1) -> "Ngrams":
        """At most `most`, each seen at least `least` times. Of those with equal counts, all or none stay."""
        if most < len(self.seen):
            least = max(least, np.partition(self.seen, -most - 1)[-most - 1] + 1)
        return Ngrams(self.keys[self.seen >= least], self.seen[self.seen >= least])


def sample_step(tokens: TokenFile) -> int:
    """One block in so many is counted."""
    return -(-tokens.size // _SAMPLE)


def counting_bytes(tokens: TokenFile, most: int) -> int:
    return 40 * min(tokens.size, _AT_ONCE) + 50 * min(tokens.size, most)


def count_ngrams(tokens: TokenFile, symbol_of: Array, length: int, most: int, least: int) -> Ngrams:
    """The commonest runs of `length` symbols. Each pass over the file counts one share of them."""
    step = sample_step(tokens)
    passes = -(-tokens.size // (step * _AT_ONCE))
    found = Ngrams(np.zeros(0, np.uint64), np.zeros(0, np.int64))
    with phase("counting", passes, " passes") as advance:
        for number in range(passes):
            shares = []
            for _, ids in tokens.blocks(length - 1, every=step):
                keys = _keys(symbol_of[ids[length - 1 :]], length)
                shares.append(
                    keys[(keys * _SCRAMBLER >> np.uint64(32)) * np.uint64(passes) >> np.uint64(32) == number]
                )
            keys, seen = np.unique(np.concatenate(shares), return_counts=True)
            del shares
            found = Ngrams(np.append(found.keys, keys), np.append(found.seen, seen))
            if most < len(found.seen):
                least = max(least, int(found.commonest(most).seen.min(initial=found.seen.max() + 1)))
            found = found.commonest(most, least)
            advance(1)
    order = np.argsort(found.keys)
    return Ngrams(found.keys[order], found.seen[order])


def _keys(symbols: Array, length: int) -> Array:
    runs = len(symbols) - length + 1
    keys = symbols[:runs].astype(np.uint64)
    for offset in range(1, length):
        keys <<= np.uint64(_SYMBOL_BITS)
        keys |= symbols[offset : offset + runs]
    return keys


def count_trigrams(tokens: TokenFile, symbol_of: Array, lexicon: Lexicon, most: int, least: int) -> Trigrams:
    """The commonest trigrams whose two pairs the lexicon has. None reaches across a paragraph's edge."""
    found = count_ngrams(tokens, symbol_of, 3, 2 * most, least)
    third, second, first = (found.symbols(from_end) for from_end in range(3))

    def pairs(one: Array, other: Array) -> Array:
        return find_children(lexicon.follower, lexicon.first_follower, one.astype(np.int32), other)

    usable = (pairs(first, second) >= 0) & (pairs(second, third) >= 0) & (second != EDGE)
    found = Ngrams(found.keys[usable], found.seen[usable]).commonest(most)
    parent = pairs(found.symbols(2), found.symbols(1))
    seen, size = found.seen * sample_step(tokens), np.bincount(parent, minlength=len(lexicon.follower))
    rest = COUNTS[lexicon.follower_count] - np.bincount(parent, seen, len(size))
    # Counts are rounded, so what is left over is not known closely. Each kept child leaves some room.
    return Trigrams(
        size.astype(np.uint16), count_codes(np.maximum(rest, size)), found.symbols(0), count_codes(seen)
    )
