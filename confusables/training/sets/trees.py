"""Training the paper's expert for one set."""

import numpy as np

from confusables.contexts import REACH
from confusables.stacked import LEAST_SUPPORT
from confusables.training.examples import Sample
from confusables.trees import WIDTH
from igtree.trie.grouping import group_by
from igtree.trie.growing import Growth, grow
from igtree.trie.layout import Trie
from igtree.trie.weights import feature_order, feature_weights
from windowing.examples import Examples, window_offsets


def train_tree(sample: Sample, symbols: int) -> Trie:
    cells = np.ascontiguousarray(sample.windows.T, np.int32)
    cells[:, REACH] = sample.labels
    positions = np.arange(REACH, cells.size, cells.shape[1], dtype=np.int32)
    examples = Examples(cells.ravel(), positions, window_offsets(WIDTH, WIDTH), symbols)
    by_class = group_by(examples, 0, 1)
    order = feature_order(feature_weights(examples, by_class, 1).information_gain)
    return grow(examples, by_class, examples.offsets[order], Growth(counts=True, keep_from=LEAST_SUPPORT), 1)


def split_held_out(sample: Sample) -> tuple[Sample, Sample]:
    """Every fifth passage is held out, but for the first example of each word."""
    held_out = sample.passages % 5 == 4
    held_out[np.unique(sample.labels, return_index=True)[1]] = False
    return sample.where(~held_out), sample.where(held_out)
