"""Training the guide on the transitions that build a treebank's trees."""

import numpy as np

from corpora.arrays import Array
from corpora.conllu import Sentence
from corpora.errors import InputError
from corpora.jit import inner_kernel, kernel, wide
from corpora.parallel import slices
from corpora.progress import phase
from igtree.syntax.dependencies.parsing import hashed
from igtree.syntax.dependencies.states import (
    LEFT_ARC,
    REDUCE,
    RIGHT_ARC,
    SHIFT,
    TABLE_BITS,
    TEMPLATES,
    apply,
    fill_features,
    fill_probabilities,
    first_state,
    is_legal,
    legal_actions,
)

_EPOCHS, _RATE, _DAMPING = 6, 0.1, 0.1


def train_parser(treebank: list[Sentence]) -> Array:
    """The weights, (4 << TABLE_BITS,) float32. Arcs that cross others are learned as far as they can be."""
    trees = [words for words, _ in treebank if all(word.head is not None for word in words)]
    if not trees:
        raise InputError("the treebank has no sentence with heads, which the parser needs")
    pieces = []
    for words in trees:
        forms, tags = hashed(word.form for word in words), hashed(word.tag for word in words)
        heads = np.array([word.head for word in words], np.int64) - 1
        pieces += [_examples(forms, tags, heads, blind) for blind in (False, True)]
    examples, rng = np.concatenate(pieces), np.random.default_rng(0)
    weights, squares = np.zeros(4 << TABLE_BITS, np.float32), np.full(4 << TABLE_BITS, _DAMPING, np.float32)
    with phase("training the parser", _EPOCHS * len(examples), " transitions") as advance:
        for order in (rng.permutation(len(examples)) for _ in range(_EPOCHS)):
            for part in slices(len(order), 100_000):
                _descend(examples, order[part], weights, squares)
                advance(part.stop - part.start)
    return weights


@inner_kernel
def _oracle(state: Array, heads: Array, q: int) -> int:
    if not state[0]:
        return SHIFT
    top = state[state[0]]
    if heads[q] == top:
        return RIGHT_ARC
    if heads[top] == q and is_legal(state, wide(len(heads)), wide(LEFT_ARC)):
        return LEFT_ARC
    if is_legal(state, wide(len(heads)), wide(REDUCE)):
        for word in state[1 : state[0]]:
            if heads[q] == word or heads[word] == q:
                return REDUCE
    return SHIFT


@kernel
def _examples(words: Array, tags: Array, heads: Array, blind: bool) -> Array:
    """A row for each transition: the action, the legal actions, and the features."""
    size, state, atoms = wide(len(words)), first_state(wide(len(words))), np.empty(16, np.int64)
    examples, found, q = np.empty((2 * size, 2 + len(TEMPLATES)), np.int32), 0, wide(0)
    while q < size:
        action = _oracle(state, heads, q)
        examples[found, 0], examples[found, 1] = action, legal_actions(state, size)
        fill_features(state, words, tags, q, blind, atoms, examples[found, 2:])
        apply(state, size, q, action)
        found, q = found + 1, q + (action <= RIGHT_ARC)
    return examples[:found]


@kernel
def _descend(examples: Array, order: Array, weights: Array, squares: Array) -> None:
    """AdaGrad on the logistic loss."""
    errors = np.empty(4)
    for at in order:
        rows = examples[at, 2:]
        fill_probabilities(weights, rows, wide(examples[at, 1]), errors)
        errors[examples[at, 0]] -= 1
        for row in rows:
            for action in range(4):
                squares[4 * row + action] += errors[action] ** 2
                weights[4 * row + action] -= _RATE * errors[action] / np.sqrt(squares[4 * row + action])
