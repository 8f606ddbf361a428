"""Training the guide on the transitions that build a treebank's trees."""

import numpy as np

from corpora.support.arrays import Array
from corpora.support.errors import InputError
from corpora.support.jit import inner_kernel, kernel, wide
from corpora.support.parallel import slices
from corpora.support.progress import phase
from corpora.tokens.conllu import Sentence
from igtree.syntax.dependencies.parsing import hashed
from igtree.syntax.dependencies.states import (
    ACTIONS,
    ATOMS,
    DEPTH,
    LEFT_ARC,
    NONE,
    REDUCE,
    RIGHT_ARC,
    SHIFT,
    TABLE_ROWS,
    TEMPLATES,
    apply,
    fill_features,
    fill_probabilities,
    first_state,
    is_legal,
    legal_actions,
    reads_word,
    top_of,
)

_EPOCHS, _RATE, _DAMPING = 6, 0.1, 0.1
_ACTION, _LEGAL, _FIRST_FEATURE = 0, 1, 2  # The columns of an example.


def train_parser(treebank: list[Sentence]) -> Array:
    """The weights, flat, as float32. Arcs that cross others are learned as far as they can be."""
    trees = [words for words, _ in treebank if all(word.head is not None for word in words)]
    if not trees:
        raise InputError("the treebank has no sentence with heads, which the parser needs")
    pieces = []
    for words in trees:
        forms, tags = hashed(word.form for word in words), hashed(word.tag for word in words)
        heads = np.array([word.head for word in words], np.int64) - 1  # So the root's is NONE.
        pieces += [_examples(forms, tags, heads, blind) for blind in (False, True)]
    examples, rng = np.concatenate(pieces), np.random.default_rng(0)
    weights = np.zeros(TABLE_ROWS * ACTIONS, np.float32)
    squares = np.full(len(weights), _DAMPING, np.float32)
    with phase("training the parser", _EPOCHS * len(examples), " transitions") as advance:
        for _ in range(_EPOCHS):
            order = rng.permutation(len(examples))
            for part in slices(len(order), 100_000):
                _descend(examples, order[part], weights, squares)
                advance(part.stop - part.start)
    return weights


@inner_kernel
def _oracle(state: Array, heads: Array, front: int) -> int:
    """The action that leads to the tree `heads`."""
    size, top = wide(len(heads)), top_of(state)
    if top == NONE:
        return SHIFT
    if heads[front] == top:
        return RIGHT_ARC
    if heads[top] == front and is_legal(state, size, wide(LEFT_ARC)):
        return LEFT_ARC
    if is_legal(state, size, wide(REDUCE)):
        # The top must make way if a word below it has an arc with the front.
        for word in state[1 : state[DEPTH]]:
            if heads[front] == word or heads[word] == front:
                return REDUCE
    return SHIFT


@kernel
def _examples(words: Array, tags: Array, heads: Array, blind: bool) -> Array:
    """A row for each transition: the action, the legal actions, and the features."""
    size = wide(len(words))
    state, atoms = first_state(size), np.empty(ATOMS, np.int64)
    # Each word enters the stack once, and leaves it at most once.
    examples = np.empty((2 * size, _FIRST_FEATURE + len(TEMPLATES)), np.int32)
    found = 0
    front = wide(0)
    while front < size:
        action = _oracle(state, heads, front)
        examples[found, _ACTION] = action
        examples[found, _LEGAL] = legal_actions(state, size)
        fill_features(state, words, tags, front, blind, atoms, examples[found, _FIRST_FEATURE:])
        found += 1
        apply(state, size, front, action)
        if reads_word(action):
            front += 1
    return examples[:found]


@kernel
def _descend(examples: Array, order: Array, weights: Array, squares: Array) -> None:
    """AdaGrad on the logistic loss. `squares` sums the squared gradients of each weight."""
    errors = np.empty(ACTIONS)
    for example in order:
        rows = examples[example, _FIRST_FEATURE:]
        fill_probabilities(weights, rows, wide(examples[example, _LEGAL]), errors)
        errors[examples[example, _ACTION]] -= 1
        for row in rows:
            for action in range(ACTIONS):
                cell = ACTIONS * row + action
                squares[cell] += errors[action] ** 2
                weights[cell] -= _RATE * errors[action] / np.sqrt(squares[cell])
