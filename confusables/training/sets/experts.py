"""Training and measuring the experts of one set."""

from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from confusables.ensemble import SENSITIVITIES
from confusables.sets import WordSet
from confusables.training.calibration import Calibration, calibrate
from confusables.training.examples import ROW, mixed, read_sample
from confusables.training.mistakes import RATES, error_odds
from confusables.training.stacking import StackedExpert, stacking_bytes, train_stacked
from confusables.training.trees import split_held_out, train_tree
from confusables.training.words import Numbering
from confusables.trees import tree_verdicts
from corpora.arrays import Array
from corpora.vocabulary import FIRST_WORD
from igtree.cluster import records
from igtree.trie.layout import Trie

_NORMAL, _HIGH = SENSITIVITIES.index("normal"), SENSITIVITIES.index("high")
_SET_BYTES, _PAIR_BYTES, _TREE_BYTES = 130, 70, 900  # In the header and the tables.


# Of each word. Past this, more examples add time but little that fits in the budget.
_LISTED_EXAMPLES, _DISCOVERED_EXAMPLES = 400_000, 40_000

records.recordable(WordSet)


@records.recordable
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
    def most_examples(self) -> int:
        return _LISTED_EXAMPLES if self.word_set.kind == "listed" else _DISCOVERED_EXAMPLES

    @property
    def examples(self) -> Array:
        return np.minimum(self.occurrences, self.most_examples)

    @property
    def memory(self) -> int:
        """The most that training it takes."""
        return max(_set_bytes(len(self.ids), pair) for pair in self.examples)

    @property
    def errors(self) -> Array:
        """How many errors of each direction a corpus like ours would have."""
        return self.error_odds * self.occurrences


@records.recordable
class Trained(NamedTuple):
    plan: Plan
    experts: list[StackedExpert]
    tree: Trie | None
    thresholds: Array  # (pairs, 2, sensitivities)
    size: int
    caught: float  # Expected errors that it finds.
    separable: bool


def largest_set_bytes(form_counts: Array, listed: list[WordSet]) -> int:
    commonest = np.sort(form_counts[FIRST_WORD:])[-2:]
    examples = np.minimum(commonest, _LISTED_EXAMPLES if listed else _DISCOVERED_EXAMPLES)
    return _set_bytes(max((len(each.words) for each in listed), default=2), examples)


def _set_bytes(words: int, pair_examples: Array) -> int:
    return 2 * ROW.itemsize * words * int(pair_examples.max()) + stacking_bytes(pair_examples)


def train_set(plan: Plan, sample_stem: Path, numbering_file: Path, expert: str, min_count: int) -> Trained:
    threadpool_limits(1)  # The last bits of a matrix product depend on how many threads share it.
    numbering: Numbering = records.load(numbering_file)
    samples = [read_sample(sample_stem, word, plan.most_examples) for word in plan.ids]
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
