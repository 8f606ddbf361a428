"""Training and measuring the experts of one set."""

from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from confusables.experts.directions import FIRST, SECOND
from confusables.experts.ensemble import SENSITIVITIES
from confusables.experts.lexicon import Lexicon
from confusables.experts.sets import WordSet
from confusables.experts.trees import tree_verdicts
from confusables.training.sets.calibration import Calibration, calibrate
from confusables.training.sets.examples import ROW, Sample, mixed, read_sample
from confusables.training.sets.mistakes import RATES, error_odds
from confusables.training.sets.stacking import StackedExpert, stacking_bytes, train_stacked
from confusables.training.sets.trees import split_held_out, train_tree
from confusables.training.words import Numbering
from corpora.support.arrays import Array
from corpora.tokens.vocabulary import FIRST_WORD
from igtree.shards import records
from igtree.trie.layout import Trie

_NORMAL = SENSITIVITIES.index("normal")
_HIGH = SENSITIVITIES.index("high")
# What each adds to the file's header and tables.
_SET_BYTES = 130
_PAIR_BYTES = 70
_TREE_BYTES = 900
# Of each word. Past this, more examples add time but little that fits in the budget.
_LISTED_EXAMPLES = 400_000
_DISCOVERED_EXAMPLES = 40_000
# What a discovered set must reach on held-out text. The recall is at high sensitivity.
_LEAST_ACCURACY = 0.8
_LEAST_RECALL = 0.15

records.recordable(WordSet)


@records.recordable
class Plan(NamedTuple):
    """A set that is to be trained. The arrays have a row for each pair, and a column for each side."""

    word_set: WordSet
    written: Array  # (pairs, 2) word ids
    occurrences: Array  # (pairs, 2)
    error_odds: Array  # (pairs, 2)
    size: int = 0  # The bytes that it may take.

    @classmethod
    def of(cls, word_set: WordSet, ids: list[int], counts: Array) -> "Plan":
        """`ids` are those of the set's words, and `counts` is how often the corpus has each id."""
        written = np.array(ids, np.int32)[np.array(word_set.pairs())]
        rates = word_set.rates or (RATES[word_set.kind],)
        odds = [
            error_odds(rate, words, counts[pair], listed=word_set.kind == "listed")
            for rate, words, pair in zip(rates, combinations(word_set.words, 2), written, strict=True)
        ]
        return cls(word_set, written, counts[written], np.array(odds, np.float32))

    @property
    def ids(self) -> list[int]:
        """Of the set's words, in its order."""
        return list(dict.fromkeys(self.written.ravel().tolist()))

    @property
    def most_examples(self) -> int:
        return _LISTED_EXAMPLES if self.word_set.kind == "listed" else _DISCOVERED_EXAMPLES

    @property
    def examples(self) -> Array:
        """(pairs, 2): how many occurrences are trained on."""
        return np.minimum(self.occurrences, self.most_examples)

    @property
    def memory(self) -> int:
        """The most that training it takes."""
        return max(_set_bytes(len(self.ids), pair) for pair in self.examples)

    @property
    def errors(self) -> Array:
        """(pairs, 2): how many errors of each direction a corpus like ours would have."""
        return self.error_odds * self.occurrences


@records.recordable
class Trained(NamedTuple):
    plan: Plan
    experts: list[StackedExpert]  # One for each pair, or none if there is a tree.
    tree: Trie | None
    thresholds: Array  # (pairs, 2, sensitivities)
    size: int  # In bytes.
    caught: float  # Expected errors that it finds.
    separable: bool  # Whether context tells its words apart well enough to keep a discovered set.


def largest_set_bytes(form_counts: Array, listed: list[WordSet]) -> int:
    """The most memory that training any set could take, before the sets are known."""
    two_commonest = np.sort(form_counts[FIRST_WORD:])[-2:]
    examples = np.minimum(two_commonest, _LISTED_EXAMPLES if listed else _DISCOVERED_EXAMPLES)
    return _set_bytes(max((len(each.words) for each in listed), default=2), examples)


def _set_bytes(words: int, pair_examples: Array) -> int:
    sample_bytes = ROW.itemsize * words * int(pair_examples.max())
    return 2 * sample_bytes + stacking_bytes(pair_examples)  # Mixing the samples copies them.


def train_set(plan: Plan, sample_stem: Path, numbering_file: Path, expert: str, min_count: int) -> Trained:
    """The task for one set. `expert` is "stacked" or "igtree"; `gather_examples` has written the samples."""
    threadpool_limits(1)  # The last bits of a matrix product depend on how many threads share it.
    numbering: Numbering = records.load(numbering_file)
    samples = [read_sample(sample_stem, word, plan.most_examples) for word in plan.ids]
    experts: list[StackedExpert] = []
    tree = None
    if expert == "igtree":
        tree, calibrations = _train_tree(plan, samples, numbering.lexicon)
        size = _TREE_BYTES + sum(array.nbytes for array in tree)
    else:
        experts, calibrations = _train_pairs(plan, samples, numbering.lexicon, min_count)
        size = sum(each.size for each in experts)
    size += _SET_BYTES + len(plan.word_set.name.encode()) + _PAIR_BYTES * len(calibrations)

    recall = np.array([each.recall for each in calibrations])  # (pairs, 2, sensitivities)
    alarm_rates = np.array([each.false_alarms for each in calibrations])  # (pairs, 2, sensitivities)
    accuracy = np.array([each.accuracy for each in calibrations])  # (pairs, 2)
    # What a corpus like ours would give.
    errors = plan.errors.sum()
    caught = (plan.errors[..., None] * recall).sum(axis=(0, 1))  # (sensitivities,)
    false_alarms = float((plan.occurrences * alarm_rates[..., _NORMAL]).sum())

    measured = plan.word_set._replace(
        examples=int(numbering.counts[plan.ids].sum()),
        accuracy=round(float(np.average(accuracy, weights=plan.occurrences)), 4),
        precision=round(float(caught[_NORMAL] / (caught[_NORMAL] + false_alarms + 1e-12)), 4),
        recall=round(float(caught[_NORMAL] / errors), 4),
    )
    catches_enough = caught[_HIGH] >= _LEAST_RECALL * errors and caught[_NORMAL] > 0
    return Trained(
        plan=plan._replace(word_set=measured),
        experts=experts,
        tree=tree,
        thresholds=np.array([each.thresholds for each in calibrations]),
        size=size,
        caught=caught[_NORMAL],
        separable=accuracy.mean() >= _LEAST_ACCURACY and catches_enough,
    )


def _train_pairs(
    plan: Plan, samples: list[Sample], lexicon: Lexicon, min_count: int
) -> tuple[list[StackedExpert], list[Calibration]]:
    """A stacked expert for each pair. They share the set's bytes by the root of their expected errors."""
    worth = np.sqrt(plan.errors.sum(axis=1))
    experts, calibrations = [], []
    for pair, (first, second) in enumerate(plan.word_set.pairs()):
        expert, verdicts, labels = train_stacked(
            mixed([samples[first], samples[second]]),
            lexicon,
            plan.occurrences[pair],
            size=int(plan.size * worth[pair] / worth.sum()),
            min_count=min_count,
        )
        experts.append(expert)
        calibrations.append(calibrate(verdicts, labels, plan.error_odds[pair], plan.occurrences[pair]))
    return experts, calibrations


def _train_tree(plan: Plan, samples: list[Sample], lexicon: Lexicon) -> tuple[Trie, list[Calibration]]:
    """One tree from all the examples. Its thresholds come from a trial tree that has not seen some."""
    tree = train_tree(mixed(samples), lexicon.symbols.size)
    seen, held_out = split_held_out(mixed(samples))
    trial = train_tree(seen, lexicon.symbols.size)
    calibrations = []
    for pair, (first, second) in enumerate(plan.word_set.pairs()):
        own = held_out.where(np.isin(held_out.labels, (first, second)))
        verdicts = tree_verdicts(trial, own.windows, (first, second))
        sides = np.where(own.labels == first, FIRST, SECOND)
        calibrations.append(calibrate(verdicts, sides, plan.error_odds[pair], plan.occurrences[pair]))
    return tree, calibrations
