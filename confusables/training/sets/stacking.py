"""Training the stacked expert of one pair, and joining many into one trie."""

from typing import NamedTuple

import numpy as np

from confusables.experts.contexts import DEPTH, FEATURES, TRIES, context_values, features
from confusables.experts.directions import FIRST, SIDES
from confusables.experts.lexicon import Lexicon, count_codes
from confusables.experts.stacked import StackedExperts, Verdicts, verdicts
from confusables.training.sets.counting import Level, count_contexts, keep_best, prune_held_out
from confusables.training.sets.examples import Sample, evenly
from corpora.support.arrays import Array, bounds_of
from corpora.support.parallel import slices, stop_point
from igtree.shards.records import recordable

# In the file, a node has a value and two counts. All but the deepest also point to their children.
_LEAF_BYTES = 4
_INNER_BYTES = 8
NODE_BYTES = 7  # On average.
# In memory, while training.
_EXAMPLE_BYTES = 450
_HELD_OUT_BYTES = 2500

_HELD_OUT_MOST = 50_000  # Of each word.
_EXAMPLES_AT_ONCE = 1024

# With few examples the weights stay near these: the contexts overlap, so each plain move counts for a
# little. The scaled moves and the constant start from zero.
_USUAL_WEIGHTS = np.concatenate([np.full(FEATURES // 2, 0.15), np.zeros(FEATURES // 2 + 1)])
# How hard each weight is drawn toward its usual value. The constant is left nearly free.
_STIFFNESS = np.append(np.full(FEATURES - 1, 60.0), 1.0)
_MOST_NEWTON_STEPS = 12


@recordable
class StackedExpert(NamedTuple):
    """One pair's part of `StackedExperts`."""

    levels: list[Level]
    weights: Array  # (FEATURES,)
    prior: Array  # (2,)
    scale: Array  # (2,)

    @property
    def size(self) -> int:
        """In bytes, with its share of the tables."""
        *inner_nodes, leaves = [len(level.value) for level in self.levels]
        tables = self.weights.nbytes + self.prior.nbytes + self.scale.nbytes
        return _INNER_BYTES * (TRIES + sum(inner_nodes)) + _LEAF_BYTES * leaves + tables


def stacking_bytes(examples: Array) -> int:
    """The most memory that a pair takes, given the number of examples of each word."""
    held_out = np.minimum(examples, _HELD_OUT_MOST)
    return int(_EXAMPLE_BYTES * examples.sum() + _HELD_OUT_BYTES * held_out.sum())


def train_stacked(
    sample: Sample, lexicon: Lexicon, occurrences: Array, *, size: int, min_count: int
) -> tuple[StackedExpert, Verdicts, Array]:
    """Train an expert of about `size` bytes. `occurrences`, (2,), is each word's count in the corpus.

    This is stacked generalization: the weights are fitted on counts that leave out each example's own
    passage, so they learn how far counts can be trusted on unseen text. The verdicts on those examples
    and their labels are returned too, for choosing thresholds.
    """
    examples = np.bincount(sample.labels, minlength=2)
    prior = (examples / examples.sum()).astype(np.float32)
    scale = (occurrences / examples).astype(np.float32)
    chosen = _choose_held_out(sample.labels)
    levels, held_out = count_contexts(sample, context_values(sample.windows, lexicon), chosen, min_count)
    levels, least_surprise = keep_best(levels, prior[:, None], size // NODE_BYTES)

    labels = sample.labels[chosen]
    moves = np.empty((FEATURES, len(labels)), np.float32)
    for part in slices(len(labels), _EXAMPLES_AT_ONCE):
        stop_point()
        pruned = prune_held_out(held_out[:, :, part], prior[:, None], min_count, least_surprise)
        held_out[:, :, part] = pruned
        moves[:, part] = features(pruned, prior[:, None])
    weights = _fit(moves, labels == FIRST)
    expert = StackedExpert(levels, weights, prior, scale)
    return expert, verdicts(weights @ moves, held_out, scale[:, None]), labels


def _choose_held_out(labels: Array) -> Array:
    """Marks an even sample of each word's examples."""
    chosen = np.zeros(len(labels), bool)
    for side in SIDES:
        own = np.flatnonzero(labels == side)
        chosen[own[evenly(len(own), _HELD_OUT_MOST)]] = True
    return chosen


class _Trial(NamedTuple):
    weights: Array  # (FEATURES,)
    margins: Array  # (n,): the log odds that they give to each example's own word
    loss: float


def _fit(moves: Array, is_first: Array) -> Array:
    """Logistic regression by Newton's method, drawn toward the usual weights rather than toward zero.

    `moves` is (FEATURES, n) and `is_first` is (n,). The odds of the labels are a fixed offset, so the
    weights give a likelihood ratio.
    """
    offset = np.float32(np.log(np.count_nonzero(is_first) / np.count_nonzero(~is_first)))
    signs = np.where(is_first, 1, -1).astype(np.float32)

    def attempt(weights: Array) -> _Trial:
        margins = signs * (weights.astype(np.float32) @ moves + offset)
        log_loss = np.logaddexp(0, -margins).sum(dtype=np.float64)
        penalty = _STIFFNESS @ (weights - _USUAL_WEIGHTS) ** 2 / 2
        return _Trial(weights, margins, float(log_loss + penalty))

    current = attempt(_USUAL_WEIGHTS)
    for _ in range(_MOST_NEWTON_STEPS):
        step = _newton_step(current, moves, signs)
        trial = attempt(current.weights - step)
        while trial.loss > current.loss and np.abs(step).max() > 1e-4:  # It overshot.
            step /= 2
            trial = attempt(current.weights - step)
        gain = current.loss - trial.loss
        current = trial
        if gain < 1e-3 * current.loss:
            break
    return current.weights.astype(np.float32)


def _newton_step(current: _Trial, moves: Array, signs: Array) -> Array:
    """What to subtract from the weights: the loss's gradient, divided by its curvature."""
    # The probability of the wrong word. This form of the sigmoid cannot overflow.
    misses = 0.5 - 0.5 * np.tanh(current.margins / 2)
    gradient = _STIFFNESS * (current.weights - _USUAL_WEIGHTS) - moves @ (signs * misses)
    unsure = np.flatnonzero(misses > 1e-3)  # The rest add next to nothing to the curvature.
    scaled = moves[:, unsure] * np.sqrt(misses[unsure] * (1 - misses[unsure]))
    curvature = scaled @ scaled.T + np.diag(_STIFFNESS)
    return np.linalg.solve(curvature, gradient)


def join_experts(experts: list[StackedExpert]) -> StackedExperts:
    """Lay them out in level order: a root, the top of every trie, every expert's first level, and so on."""
    tops = len(experts) * TRIES
    child_counts = [np.array([tops])]
    # The tops are found by their place and never by their value, which may therefore wrap around.
    values = [np.zeros(1), np.arange(tops) % (1 << 16)]
    counts = [np.zeros((2, 1 + tops))]
    for depth in range(DEPTH):
        for expert in experts:
            level = expert.levels[depth]
            parents = TRIES if depth == 0 else len(expert.levels[depth - 1].value)
            child_counts.append(np.bincount(level.parent, minlength=parents))
            values.append(level.value)
            counts.append(level.counts)
    return StackedExperts(
        value=np.concatenate(values).astype(np.uint16),
        first_child=bounds_of(np.concatenate(child_counts)) + 1,  # The root is nobody's child.
        tally=count_codes(np.hstack(counts).T.ravel()),
        weights=np.concatenate([expert.weights for expert in experts]),
        prior=np.concatenate([expert.prior for expert in experts]),
        scale=np.concatenate([expert.scale for expert in experts]),
    )
