"""What a rare or unknown word may be a misspelling of, and the signs that it is simply a new word."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import OSA, Prefix

from confusables.experts.edits import slip_cost
from confusables.experts.ensemble import Ensemble
from confusables.experts.lexicon import CAPITALISED, COUNTS
from corpora.support.arrays import Array, bounds_of
from corpora.tokens.endings import learn_alternations
from corpora.tokens.vocabulary import FIRST_WORD, UNKNOWN
from igtree.words.near import Neighbours, is_spelled_word

_RARE_SHARE = 2e-6  # A rarer word may be a misspelling that the training text has too.
_LEAST_RATIO = 50  # Its correction is at least so many times as common.
_SHORTLIST = 6
_COST_OF_AN_EDIT, _MOST_COST = 4.0, 16.0
_LONG_WORD, _SHORT_WORD = 8, 4
_SHORTEST_PART = 3
# The judges were fitted with a model of so many tokens, to which this share of new text was unknown.
_JUDGES_TOKENS, _JUDGES_UNSEEN_SHARE = 88e6, 0.01


class Corrections(NamedTuple):
    first: Array  # (words + 1,): where each word's corrections start
    word: Array  # (corrections,) ids
    features: dict[str, Array]  # Each (corrections,).


class Corrector:
    """With `is_thorough`, a word that the index has nothing for is compared with every common word."""

    def __init__(self, ensemble: Ensemble, *, is_thorough: bool) -> None:
        self._ensemble, self._is_thorough = ensemble, is_thorough
        self._uses = COUNTS[ensemble.lexicon.tally]
        self._is_rare = self._uses < _RARE_SHARE * self._uses.sum()
        self._is_rare[:FIRST_WORD] = False, True
        self._rare_words = ensemble.all_words.rare_words if ensemble.all_words else None

    def is_suspect(self, words: list[str], word_ids: Array) -> Array:
        suspect = self._is_rare[word_ids] & (self._ensemble.lexicon.marks[word_ids] & CAPITALISED == 0)
        for at in np.flatnonzero(suspect).tolist():
            suspect[at] = (
                len(words[at]) > 1 and is_spelled_word(words[at]) and not self._has_clitic(words[at])
            )
        return suspect

    def corrections(self, words: list[str]) -> Corrections:
        own_uses = self._own_uses(words)
        asked, found, edits = self._shortlist(words, own_uses)
        pairs = [
            (words[one], self._ensemble.words[other])
            for one, other in zip(asked.tolist(), found.tolist(), strict=True)
        ]
        costs = np.array([slip_cost(*pair) for pair in pairs])
        kept = (costs <= _MOST_COST) & np.array([not self._is_variant(*pair) for pair in pairs], bool)
        asked, found, pairs = (
            asked[kept],
            found[kept],
            [pair for pair, keep in zip(pairs, kept, strict=True) if keep],
        )

        distinct, which = np.unique(asked, return_inverse=True)
        written, letters = [words[at] for at in distinct.tolist()], self._ensemble.letters
        lengths = np.array([len(word) for word in written], np.int64)[which]
        letter_chance = letters.log_chances(written)[which]
        features = {
            "slip cost": costs[kept],
            "several edits": edits[kept] > 1,
            "length": np.log(lengths),
            "written uses": self._log_uses_for_judges(own_uses[asked]),
            "letters": letter_chance / (lengths + 1),
            "compound": np.array([self._is_compound(word) for word in written])[which],
            "only marks": np.array(
                [word.replace("'", "") == meant.replace("'", "") for word, meant in pairs]
            ),
            "only the ending": np.array([self._differ_in_ending(*pair) for pair in pairs]),
            "for a name": self._ensemble.lexicon.marks[found] & CAPITALISED > 0,
        }
        return Corrections(bounds_of(np.bincount(asked, minlength=len(words))), found, features)

    def _own_uses(self, words: list[str]) -> Array:
        uses = self._uses[self._ensemble.ids_of(words)]
        if self._rare_words:
            uses[(uses == 0) & self._rare_words.has(words)] = self._rare_words.uses
        return uses

    def _log_uses_for_judges(self, uses: Array) -> Array:
        """A smaller text lacks more real words, so being rare in it, or absent, is less of a sign."""
        if self._rare_words is None:
            return np.log1p(uses)
        how_much_smaller = max(1.0, _JUDGES_TOKENS / self._uses.sum())
        how_much_likelier_unseen = max(1.0, self._rare_words.unseen_share / _JUDGES_UNSEEN_SHARE)
        return np.log(how_much_likelier_unseen + how_much_smaller * uses)

    def _shortlist(self, words: list[str], own_uses: Array) -> tuple[Array, Array, Array]:
        """Places in `words`, the likeliest few corrections of each, and their edits."""
        if not words:
            return np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0, np.int64)
        index = self._ensemble.near_words
        asked, found = index.around(words)
        if self._is_thorough:
            lacking = np.setdiff1d(
                np.flatnonzero(own_uses == 0), asked[found < self._ensemble.lexicon.symbols.common]
            )
            asked, found = np.unique(np.hstack([[asked, found], self._far_words(words, lacking)]), axis=1)
        is_commoner = self._uses[found] >= np.maximum(_LEAST_RATIO * own_uses[asked], 1)
        asked, found = asked[is_commoner], found[is_commoner]
        edits = index.edits(words, Neighbours(asked, found)).astype(np.int64)
        lengths = np.array([len(word) for word in words])[asked]
        most_edits = np.select(
            [(lengths <= _SHORT_WORD) | (own_uses[asked] > 0), lengths < _LONG_WORD], [1, 2], 3
        )
        is_close = edits <= most_edits
        is_close[is_close] = [self._ensemble.words[word][0].isalpha() for word in found[is_close].tolist()]
        asked, found, edits = asked[is_close], found[is_close], edits[is_close]
        order = np.lexsort((_COST_OF_AN_EDIT * edits - np.log(self._uses[found]), asked))
        rank = np.arange(len(order)) - np.searchsorted(asked[order], asked[order])
        order = order[rank < _SHORTLIST]
        return asked[order], found[order], edits[order]

    def _far_words(self, words: list[str], places: Array) -> Array:
        """(2, pairs): places in `words`, and the common words within three edits."""
        common = self._ensemble.words[: self._ensemble.lexicon.symbols.common]
        pairs = [
            (place, other)
            for place in places.tolist()
            for _, _, other in process.extract(
                words[place], common, scorer=OSA.distance, score_cutoff=3, limit=_SHORTLIST
            )
        ]
        return np.array(pairs, np.int64).reshape(-1, 2).T

    @cached_property
    def _other_endings(self) -> dict[str, list[str]]:
        """For each ending, those that it alternates with."""
        ensemble = self._ensemble
        if ensemble.all_words:
            alternations = ensemble.all_words.alternations
        else:
            alternations = learn_alternations(ensemble.words[FIRST_WORD : ensemble.lexicon.symbols.common])
        others: dict[str, list[str]] = {}
        for short, long in alternations:
            others.setdefault(short, []).append(long)
            others.setdefault(long, []).append(short)
        return others

    def _is_variant(self, word: str, other: str) -> bool:
        """Whether the language has both ways, as English has -ise and -ize, or "cafe" and "café"."""
        all_words = self._ensemble.all_words
        return all_words is not None and all_words.variants.has(word, other)

    def _differ_in_ending(self, word: str, other: str) -> bool:
        shared = Prefix.similarity(word, other)
        return other[shared:] in self._other_endings.get(word[shared:], ())

    def _is_compound(self, word: str) -> bool:
        """Whether it ends in a common word, after another or after a short prefix."""
        return any(
            self._is_common(word[cut:]) and self._is_common(word[:cut])
            for cut in range(2, len(word) - _SHORTEST_PART + 1)
        )

    def _is_common(self, word: str) -> bool:
        return not self._is_rare[self._ensemble.word_ids.get(word, UNKNOWN)]

    def _has_clitic(self, word: str) -> bool:
        """Whether it is a known word with a clitic, such as a possessive, that the corpus happens to lack."""
        stem, _, rest = word.rpartition("'")
        if not stem or rest == "t":
            return False
        longer, shorter = sorted((stem, rest), key=len, reverse=True)
        return len(shorter) <= 2 < len(longer) and longer in self._ensemble.word_ids
