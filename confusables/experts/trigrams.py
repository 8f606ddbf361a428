"""The two-sided trie: how well any word fits between its neighbours, by counts alone.

Its first two levels are the lexicon's pairs of symbols, and its third is `Trigrams`. A word stands in
three trigrams, so it is judged by the two tokens on each side.
"""

from bisect import bisect_left
from typing import NamedTuple, Self

import numpy as np

from confusables.experts.lexicon import COUNTS, Lexicon
from corpora.support.arrays import Array, all_within, bounds_of
from corpora.tokens.vocabulary import EDGE, FIRST_WORD
from igtree.trie.batch import find_children
from igtree.trie.modelfile import ModelFile

MISSING = -1  # The node of a sequence that was not kept.
_DISCOUNT = 0.75


class Trigrams(NamedTuple):
    """The children of the lexicon's pairs, in the order of those."""

    size: Array  # (pairs,) uint16: how many symbols were kept after each pair
    rest: Array  # (pairs,) uint8 codes: how often something else followed
    third: Array  # (trigrams,) uint16
    tally: Array  # (trigrams,) uint8 codes

    @classmethod
    def none(cls, lexicon: Lexicon) -> Self:
        nothing = np.zeros(len(lexicon.follower), np.uint16)
        return cls(nothing, lexicon.follower_count, np.zeros(0, np.uint16), np.zeros(0, np.uint8))

    @classmethod
    def read(cls, file: ModelFile, lexicon: Lexicon) -> Self:
        self = cls(**file.group("trigrams"))
        file.require(
            [array.dtype.str[1:] for array in self] == ["u2", "u1", "u2", "u1"]
            and len(self.size) == len(self.rest) == len(lexicon.follower)
            and self.size.sum(dtype=np.int64) == len(self.third) == len(self.tally)
            and (not file.verify or all_within(self.third, 0, lexicon.symbols.size)),
            "its trigrams are inconsistent",
        )
        return self


class Walk(NamedTuple):
    """A text as the trie sees it. All are (tokens,)."""

    symbols: Array
    pairs: Array  # The node of each token together with the one before it.
    lifts: Array  # The log of how much likelier each symbol is after the two before it than anywhere.


class TwoSidedTrie:
    def __init__(self, lexicon: Lexicon, trigrams: Trigrams) -> None:
        self._lexicon, self._trigrams = lexicon, trigrams
        self._first_third = bounds_of(trigrams.size)
        self._least_pair = COUNTS[lexicon.follower_count.min(initial=255)]
        self._least_trigram = COUNTS[trigrams.tally.min(initial=255)]
        size, common = lexicon.symbols.size, lexicon.symbols.common
        kinds_after = np.diff(lexicon.first_follower)
        kept = _sums(COUNTS.take(lexicon.follower_count), lexicon.first_follower)

        # The lexicon has no count for an edge or a class of rare words, but nearly all their pairs are kept.
        self._uses = (1.1 * kept + 10).astype(np.float32)
        self._uses[FIRST_WORD:common] = np.maximum(COUNTS[lexicon.tally[:common]], kept[:common])[FIRST_WORD:]
        self._uses += 1
        self._rest_share = ((self._uses - kept + _DISCOUNT * kinds_after) / self._uses).astype(np.float32)
        self._log_share = np.log(self._uses / self._uses.sum())  # (symbols,)
        self.total = float(self._uses.sum())

        # An unseen pair falls back on classes. As in Kneser-Ney, these count kinds of pair, not uses.
        self._classes = classes = int(lexicon.fine.max()) + 1
        self._class_of = fine = lexicon.fine.astype(np.int32)
        cells = np.repeat(fine * classes, kinds_after) + fine.take(lexicon.follower)
        together = np.bincount(cells, minlength=classes**2).reshape(classes, classes)
        together = together + 3 * (together.sum(axis=0) + 1) / (together.sum() + classes)
        self._class_after = (together / together.sum(axis=1, keepdims=True)).astype(np.float32).ravel()
        novelty = self._uses**0.8
        self._share_of_class = (novelty / np.bincount(fine, novelty, size)[fine]).astype(np.float32)

    def walk(self, symbols: Array) -> Walk:
        """`symbols` begins and ends with an edge."""
        before = np.roll(symbols, 1)
        pairs = self._pair(before, symbols)
        log_chances = self._log_chance(np.roll(pairs, 1), before, pairs, symbols)
        return Walk(symbols, pairs, log_chances - self._log_share[symbols])

    def lift(self, walk: Walk, positions: Array, span: int, symbols: Array) -> Array:
        """(n,): how well `symbols`, which is (words, n), would fit in place of `span` tokens.

        A lift is the log of how much likelier they and the next two tokens are there than anywhere.
        """
        after = positions + span
        earlier, before = walk.pairs[positions - 1], walk.symbols[positions - 1]
        total = np.zeros(len(positions), np.float32)
        for symbol in (*symbols, walk.symbols[after]):
            pair = self._pair(before, symbol)
            total += self._log_chance(earlier, before, pair, symbol) - self._log_share[symbol]
            earlier, before = pair, symbol
        # The last token's pair holds no new symbol, so the walk already has it.
        last_pair, last = (each.take(after + 1, mode="wrap") for each in (walk.pairs, walk.symbols))
        last_lift = self._log_chance(earlier, before, last_pair, last) - self._log_share[last]
        return total + np.where(before == EDGE, 0, last_lift)  # After an edge comes another paragraph.

    def written_lift(self, walk: Walk, positions: Array, span: int) -> Array:
        """What `lift` gives for the tokens that are there."""
        after = positions + span
        last_lift = np.where(walk.symbols[after] == EDGE, 0, walk.lifts.take(after + 1, mode="wrap"))
        return walk.lifts[positions + np.arange(span + 1)[:, None]].sum(axis=0) + last_lift

    def uses(self, first: Array, second: Array) -> Array:
        """How often the text had each pair of symbols, or 0 if that was not kept."""
        return _counts(self._lexicon.follower_count, self._pair(first, second))

    def uses_of(self, symbols: list[int]) -> float:
        """The same, for one pair or one trigram."""
        lexicon, node, code = self._lexicon, symbols[0], 0
        levels = (
            (lexicon.first_follower, lexicon.follower, lexicon.follower_count),
            (self._first_third, self._trigrams.third, self._trigrams.tally),
        )
        for symbol, (first_child, value, tally) in zip(symbols[1:], levels, strict=False):
            end = first_child[node + 1]
            node = bisect_left(value.data, symbol, first_child[node], end)
            if node == end or value[node] != symbol:
                return 0.0
            code = tally[node]
        return float(COUNTS[code])

    def _pair(self, first: Array, second: Array) -> Array:
        return find_children(
            self._lexicon.follower, self._lexicon.first_follower, first.astype(np.int32), second
        )

    def _trigram(self, pairs: Array, third: Array) -> Array:
        return find_children(self._trigrams.third, self._first_third, pairs, third)

    def _log_chance(self, earlier_pair: Array, before: Array, pair: Array, symbol: Array) -> Array:
        """Of `symbol` after `earlier_pair`, which ends in `before`. `pair` is the node of the last two.

        A kept trigram has its count. What else followed the earlier pair is shared out by the chances of
        pairs, but no trigram gets more of that than the rarest that was kept.
        """
        context = np.where(before == EDGE, MISSING, earlier_pair)  # A paragraph starts afresh.
        context_uses = _counts(self._lexicon.follower_count, context) + 1
        other_uses = _counts(self._trigrams.rest, context) + 1
        seen = _counts(
            self._trigrams.tally, self._trigram(np.where(pair == MISSING, MISSING, context), symbol)
        )
        expected = np.minimum(other_uses * self._pair_chance(before, pair, symbol), self._least_trigram)
        return np.log((seen + expected) / context_uses)

    def _pair_chance(self, before: Array, pair: Array, symbol: Array) -> Array:
        """Of `symbol` after `before` alone: its discounted count, and a share of the rest by its class."""
        cell = self._class_of.take(before) * self._classes + self._class_of.take(symbol)
        by_class = (
            self._rest_share.take(before) * self._class_after.take(cell) * self._share_of_class.take(symbol)
        )
        uses, seen = self._uses.take(before), _counts(self._lexicon.follower_count, pair)
        # What was not kept cannot have been commoner than the rarest that was.
        return np.where(
            seen > 0, by_class + (seen - _DISCOUNT) / uses, np.minimum(by_class, self._least_pair / uses)
        )


def _counts(codes: Array, nodes: Array) -> Array:
    if not len(codes):
        return np.zeros(len(nodes), np.float32)
    return COUNTS.take(np.where(nodes == MISSING, 0, codes.take(nodes)))


def _sums(values: Array, bounds: Array) -> Array:
    """The total of each stretch, which may be empty."""
    so_far = np.zeros(len(values) + 1)
    np.cumsum(values, dtype=np.float64, out=so_far[1:])
    return np.diff(so_far[bounds])
