"""Training the paper's expert for one set."""

import numpy as np

from confusables.experts.contexts import REACH
from confusables.experts.stacked import LEAST_SUPPORT
from confusables.experts.trees import WIDTH
from confusables.training.sets.examples import Sample
from igtree.trie.grouping import group_by
from igtree.trie.growing import Growth, grow
from igtree.trie.layout import Trie
from igtree.trie.weights import feature_order, feature_weights
from windowing.examples import Examples, window_offsets

_FOLDS = 5


def train_tree(sample: Sample, symbols: int) -> Trie:
    """An IGTree with class counts, which predicts a window's label. `symbols` bounds the windows' values."""
    # The windows, end to end, pass for a text in which each label stands where its word was.
    cells = np.ascontiguousarray(sample.windows.T, np.int32)
    cells[:, REACH] = sample.labels
    positions = np.arange(REACH, cells.size, cells.shape[1], dtype=np.int32)
    examples = Examples(cells.ravel(), positions, window_offsets(WIDTH, WIDTH), symbols)
    by_class = group_by(examples, offset=0, threads=1)
    order = feature_order(feature_weights(examples, by_class, threads=1).information_gain)
    growth = Growth(counts=True, keep_from=LEAST_SUPPORT)
    return grow(examples, by_class, examples.offsets[order], growth, threads=1)


def split_held_out(sample: Sample) -> tuple[Sample, Sample]:
    """The examples to train on, and the rest: every fifth passage, but for each word's first example."""
    held_out = sample.passages % _FOLDS == _FOLDS - 1
    _, first_of_each_word = np.unique(sample.labels, return_index=True)
    held_out[first_of_each_word] = False
    return sample.where(~held_out), sample.where(held_out)
