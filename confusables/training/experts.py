"""Training and measuring the experts of one set."""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from confusables.ensemble import SENSITIVITIES
from confusables.sets import WordSet
from confusables.training.calibration import Calibration, calibrate
from confusables.training.examples import Sample, mixed
from confusables.training.mistakes import RATES, error_odds
from confusables.training.stacking import StackedExpert, train_stacked
from confusables.training.trees import split_held_out, train_tree
from confusables.training.words import Numbering
from confusables.trees import tree_verdicts
from corpora.arrays import Array
from igtree.trie.layout import Trie

_NORMAL, _HIGH = SENSITIVITIES.index("normal"), SENSITIVITIES.index("high")
_SET_BYTES, _PAIR_BYTES, _TREE_BYTES = 130, 70, 900  # In the header and the tables.


class Plan(NamedTuple):
    word_set: WordSet
    written: Array  # (pairs, 2) word ids
    occurrences: Array  # (pairs, 2)
    error_odds: Array  # (pairs, 2)
    size: int = 0  # The bytes that it may take.

    @classmethod
    def of(cls, word_set: WordSet, ids: list[int], counts: Array) -> "Plan":
        written = np.array(ids, np.int32)[np.array(word_set.pairs())]
        rates = word_set.rates or (RATES[word_set.kind],)
        odds = [
            error_odds(rate, words, counts[pair], listed=word_set.kind == "listed")
            for rate, words, pair in zip(rates, combinations(word_set.words, 2), written, strict=True)
        ]
        return cls(word_set, written, counts[written], np.array(odds, np.float32))

    @property
    def ids(self) -> list[int]:
        return list(dict.fromkeys(self.written.ravel().tolist()))

    @property
    def errors(self) -> Array:
        """How many errors of each direction a corpus like ours would have."""
        return self.error_odds * self.occurrences


class Trained(NamedTuple):
    plan: Plan
    experts: list[StackedExpert]
    tree: Trie | None
    thresholds: Array  # (pairs, 2, sensitivities)
    size: int
    caught: float  # Expected errors that it finds.
    separable: bool


def train_set(
    plan: Plan, samples: list[Sample], numbering: Numbering, expert: str, min_count: int
) -> Trained:
    pairs, lexicon = plan.word_set.pairs(), numbering.lexicon
    experts, tree, calibrations = [], None, []
    if expert == "igtree":
        tree = train_tree(mixed(samples), lexicon.symbols.size)
        seen, held_out = split_held_out(mixed(samples))
        trial = train_tree(seen, lexicon.symbols.size)
    for at, pair in enumerate(pairs):
        if tree:
            both = held_out.where(np.isin(held_out.labels, pair))
            verdicts, labels = tree_verdicts(trial, both.windows, pair), both.labels == pair[1]
        else:
            share = np.sqrt(plan.errors.sum(axis=1))
            stacked, verdicts, labels = train_stacked(
                mixed([samples[word] for word in pair]), lexicon, plan.occurrences[at],
                size=int(plan.size * share[at] / share.sum()), min_count=min_count,
            )  # fmt: skip
            experts.append(stacked)
        calibrations.append(calibrate(verdicts, labels, plan.error_odds[at], plan.occurrences[at]))
    thresholds, recall, alarms, accuracy = Calibration(*map(np.array, zip(*calibrations, strict=True)))
    caught = (plan.errors[..., None] * recall).sum(axis=(0, 1))
    false = float((plan.occurrences * alarms[..., _NORMAL]).sum())
    measured = plan.word_set._replace(
        examples=int(numbering.counts[plan.ids].sum()),
        accuracy=round(float(np.average(accuracy, weights=plan.occurrences)), 4),
        precision=round(float(caught[_NORMAL] / (caught[_NORMAL] + false + 1e-12)), 4),
        recall=round(float(caught[_NORMAL] / plan.errors.sum()), 4),
    )
    size = _TREE_BYTES + sum(array.nbytes for array in tree) if tree else sum(each.size for each in experts)
    size += _SET_BYTES + len(measured.name.encode()) + _PAIR_BYTES * len(pairs)
    separable = accuracy.mean() >= 0.8 and caught[_HIGH] >= 0.15 * plan.errors.sum() and caught[_NORMAL] > 0
    return Trained(
        plan._replace(word_set=measured), experts, tree, thresholds, size, caught[_NORMAL], separable
    )
