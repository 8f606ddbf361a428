"""Changes that might mend a passage, and what is measured of each."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from confusables.experts.lexicon import COUNTS
from confusables.judging.passage import Passage
from corpora.support.arrays import Array

Features = dict[str, Array]
_LEAST_USES = 0.3  # What a word that the lexicon lacks is taken to have had.


@dataclass(frozen=True)
class Changes:
    """Each puts some words in place of `span` tokens. Arrays end in the axis of the changes."""

    passage: Passage
    positions: Array  # Sorted.
    span: int
    words: Array  # (words in a change, changes) ids
    origin: Array  # For the rule's own use: what gave it the idea.
    features: Features = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.positions)

    def where(self, kept: Array) -> Self:
        rows = np.flatnonzero(kept)
        return replace(
            self,
            positions=self.positions[rows],
            words=self.words[:, rows],
            origin=self.origin[rows],
            features={name: values[rows] for name, values in self.features.items()},
        )

    def adding(self, features: Features) -> Self:
        return replace(self, features=self.features | features)

    @cached_property
    def written(self) -> Array:
        """(span, changes) ids."""
        return self.passage.words[self.positions + np.arange(self.span)[:, None]]

    def log_shares(self, words: Array) -> Array:
        """The log of each word's share of the training text."""
        ensemble = self.passage.ensemble
        return np.log(np.maximum(COUNTS[ensemble.lexicon.tally[words]], _LEAST_USES) / ensemble.trie.total)

    def by_counts(self) -> Features:
        """What the two-sided trie says. A lift is how much likelier words are here than anywhere."""
        ensemble, walk = self.passage.ensemble, self.passage.walk
        new = ensemble.trie.lift(walk, self.positions, self.span, ensemble.symbols_of(self.words))
        old = ensemble.trie.written_lift(walk, self.positions, self.span)
        prior = self.log_shares(self.words).sum(axis=0) - self.log_shares(self.written).sum(axis=0)
        return {"commoner": prior, "trie gain": new - old, "trie lift": new}

    def lead(self, scores: Array) -> Array:
        """The log of each change's share among those at its position, by these log scores."""
        if not len(self):
            return scores
        firsts = np.flatnonzero(np.diff(self.positions, prepend=-1))
        totals = np.logaddexp.reduceat(scores, firsts)
        return scores - np.repeat(totals, np.diff(firsts, append=len(self)))

    def ranked(self, log_odds: Array) -> list[Array]:
        """For each position, the places of its changes, best first."""
        order = np.lexsort((-log_odds, self.positions))
        return np.split(order, np.flatnonzero(np.diff(self.positions)) + 1) if len(self) else []

    def replacement(self, row: int) -> str:
        """As it should be written there."""
        position, words = int(self.positions[row]), self.passage.ensemble.words
        return self.passage.cased(" ".join(words[word] for word in self.words[:, row].tolist()), position)
