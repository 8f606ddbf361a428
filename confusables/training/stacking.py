"""Training the stacked expert of one pair, and joining many into one trie."""

from typing import NamedTuple

import numpy as np

from confusables.contexts import DEPTH, FEATURES, TRIES, context_values, features
from confusables.lexicon import Lexicon, count_codes
from confusables.stacked import StackedExperts, Verdicts, verdicts
from confusables.training.counting import Level, count_contexts, keep_best, prune_held_out
from confusables.training.examples import Sample, evenly
from corpora.arrays import Array, bounds_of
from corpora.parallel import slices, stop_point
from igtree.cluster.records import recordable

NODE_BYTES = 7  # On average: the deepest nodes need no pointer to children.
_HELD_OUT_MOST = 50_000  # Of each word.
# With few examples the weights stay near these: the contexts overlap, so each counts for a little.
_USUAL_WEIGHTS = np.r_[np.full(FEATURES // 2, 0.15), np.zeros(FEATURES // 2 + 1)]
_STIFFNESS = 60.0


@recordable
class StackedExpert(NamedTuple):
    levels: list[Level]
    weights: Array
    prior: Array
    scale: Array

    @property
    def size(self) -> int:
        """In bytes, with its share of the tables."""
        nodes = [len(level.value) for level in self.levels]
        return 8 * (TRIES + sum(nodes[:-1])) + 4 * (nodes[-1] + FEATURES + 4)


def stacking_bytes(examples: Array) -> int:
    """The most memory that a pair takes, given the number of examples of each word."""
    return int(450 * examples.sum() + 2500 * np.minimum(examples, _HELD_OUT_MOST).sum())


def train_stacked(
    sample: Sample, lexicon: Lexicon, occurrences: Array, *, size: int, min_count: int
) -> tuple[StackedExpert, Verdicts, Array]:
    """Also gives verdicts on examples, each from counts that leave out its passage, and their labels."""
    examples = np.bincount(sample.labels, minlength=2)
    prior = (examples / examples.sum()).astype(np.float32)[:, None]
    chosen = np.zeros(len(sample.labels), bool)
    for label in (0, 1):
        chosen[np.flatnonzero(sample.labels == label)[evenly(examples[label], _HELD_OUT_MOST)]] = True
    levels, counts = count_contexts(sample, context_values(sample.windows, lexicon), chosen, min_count)
    levels, least = keep_best(levels, prior, size // NODE_BYTES)
    moves = np.empty((FEATURES, counts.shape[2]), np.float32)
    for part in slices(counts.shape[2], 1024):
        stop_point()
        block = counts[:, :, part] = prune_held_out(counts[:, :, part], prior, min_count, least)
        moves[:, part] = features(block, prior)
    labels = sample.labels[chosen]
    weights, scale = _fit(moves, labels == 0), (occurrences / examples).astype(np.float32)
    return (
        StackedExpert(levels, weights, prior[:, 0], scale),
        verdicts(weights @ moves, counts, scale[:, None]),
        labels,
    )


def _fit(moves: Array, is_first: Array) -> Array:
    """Logistic regression by Newton's method, drawn toward the usual weights rather than toward zero.

    The odds of the labels are a fixed offset, so the weights give a likelihood ratio.
    """
    offset = np.float32(np.log(is_first.sum() / (~is_first).sum()))
    signs = np.where(is_first, 1, -1).astype(np.float32)
    stiffness = np.append(np.full(FEATURES - 1, _STIFFNESS), 1.0)

    def loss(weights: Array) -> tuple[float, Array]:
        margins = signs * (weights.astype(np.float32) @ moves + offset)
        penalty = stiffness @ (weights - _USUAL_WEIGHTS) ** 2 / 2
        return float(np.logaddexp(0, -margins).sum(dtype=np.float64) + penalty), margins

    weights = _USUAL_WEIGHTS
    lowest, margins = loss(weights)
    for _ in range(12):
        misses = 0.5 - 0.5 * np.tanh(margins / 2)
        gradient = stiffness * (weights - _USUAL_WEIGHTS) - moves @ (signs * misses)
        unsure = np.flatnonzero(misses > 1e-3)  # The rest add next to nothing to the curvature.
        scaled = moves[:, unsure] * np.sqrt(misses[unsure] * (1 - misses[unsure]))
        step = np.linalg.solve(scaled @ scaled.T + np.diag(stiffness), gradient)
        while (tried := loss(weights - step))[0] > lowest and np.abs(step).max() > 1e-4:
            step /= 2
        weights, gain, (lowest, margins) = weights - step, lowest - tried[0], tried
        if gain < 1e-3 * lowest:
            break
    return weights.astype(np.float32)


def join_experts(experts: list[StackedExpert]) -> StackedExperts:
    tops = len(experts) * TRIES
    children, value, counts = (
        [np.array([tops])],
        [np.zeros(1), np.arange(tops) % (1 << 16)],
        [np.zeros((2, 1 + tops))],
    )
    for depth in range(DEPTH):
        for expert in experts:
            parents = len(expert.levels[depth - 1].value) if depth else TRIES
            children.append(np.bincount(expert.levels[depth].parent, minlength=parents))
            value.append(expert.levels[depth].value)
            counts.append(expert.levels[depth].counts)
    return StackedExperts(
        np.concatenate(value).astype(np.uint16),
        bounds_of(np.concatenate(children)) + 1,
        count_codes(np.hstack(counts).T.ravel()),
        *(np.concatenate(field) for field in list(zip(*experts, strict=True))[1:]),
    )
