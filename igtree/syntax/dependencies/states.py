"""The parser's state, its four transitions, and the features that its guide sees.

The parser has a stack of words, and a queue of those still to read. With `top` and `front` first in each:

    SHIFT       moves `front` to the stack
    RIGHT_ARC   makes `top` the head of `front`, and moves `front` to the stack
    LEFT_ARC    makes `front` the head of `top`, which had none, and drops `top`
    REDUCE      drops `top`, which has its head

So "the cat sleeps" is SHIFT, LEFT_ARC, SHIFT, LEFT_ARC, SHIFT. Words go by their place in the sentence.

A state is one row of integers, so that a beam can copy it. For a sentence of `size` words it holds the
depth of the stack, and then four runs of `size`: the stack, and each word's head, leftmost child and
rightmost child, or NONE. It does not hold `front`, which is the same for all the states of a beam.
"""

import numpy as np

from corpora.support.arrays import Array
from corpora.support.jit import inner_kernel, kernel, wide

ACTIONS = 4
SHIFT, RIGHT_ARC, LEFT_ARC, REDUCE = range(ACTIONS)
NONE = -1
DEPTH = 0  # The slot of a state that holds the depth of its stack. The stack's top is in slot `depth`.
TABLE_ROWS = 2**20  # The guide's weights are (TABLE_ROWS, ACTIONS), stored flat.

# A feature is made of up to three atoms. S0 and S1 are the top of the stack, and Q0 to Q2 the front of
# the queue. H is such a word's head, and LC and RC its leftmost and rightmost child. Of those, w is the
# word and t is the tag. The gap is the distance from S0 to Q0, and - fills out a shorter feature.
_ATOM_NAMES = "- S0w S0t S1t Q0w Q0t Q1w Q1t Q2t S0Ht Q0LCt S0RCt S0LCt gap"
_ATOMS = _ATOM_NAMES.split()
ATOMS = len(_ATOMS)
_FILLER, _S0W, _S0T, _S1T, _Q0W, _Q0T, _Q1W, _Q1T, _Q2T, _S0HT, _Q0LCT, _S0RCT, _S0LCT, _GAP = range(ATOMS)
# Table 2 of Ganslandt, Jörwall and Nugues (2009).
_PAPER = (
    "Q0w, Q1w, Q0t, Q1t, Q0t Q0w, Q0t Q1t, Q1w Q1t, Q0t Q1t Q2t, Q0w Q1t Q2t, S0t, S0w, S0t S0w, S0t S1t, "
    "S0w Q0w, Q0t S0t, Q1t S0t, Q0t S1t, Q1t S1t, S0t Q0t Q1t, S0t Q0w Q0t, "
    "S0Ht S0t Q0t, Q0LCt S0t Q0t, Q0LCt S0t Q0w, S0RCt S0t Q0t, S0RCt S0t Q0w"
)
# The 17 universal tags say less than the paper's Swedish ones, which these make up for.
_OURS = "S0w Q0t, S0LCt S0t Q0t, gap S0t Q0t, S1t S0t Q0t, S0w Q0LCt Q0t, S0LCt S0t Q0LCt"
# (features, 3): the atoms of each.
TEMPLATES = np.array(
    [
        [_ATOMS.index(atom) for atom in [*each.split(), "-", "-"][:3]]
        for each in f"{_PAPER}, {_OURS}".split(",")
    ]
)


@kernel
def first_state(size: int) -> Array:
    state = np.full(1 + 4 * size, NONE, np.int32)
    state[DEPTH] = 0
    return state


@inner_kernel
def head_slot(size: int, word: int) -> int:
    return 1 + size + word


@inner_kernel
def _leftmost_slot(size: int, word: int) -> int:
    return 1 + 2 * size + word


@inner_kernel
def _rightmost_slot(size: int, word: int) -> int:
    return 1 + 3 * size + word


@inner_kernel
def top_of(state: Array) -> int:
    depth = state[DEPTH]
    return wide(state[depth]) if depth > 0 else wide(NONE)


@inner_kernel
def reads_word(action: int) -> bool:
    """Whether the action takes the front of the queue."""
    return action <= RIGHT_ARC  # SHIFT and RIGHT_ARC are the first two.


@inner_kernel
def is_legal(state: Array, size: int, action: int) -> bool:
    top = top_of(state)
    if top == NONE:
        return action == SHIFT
    if action == LEFT_ARC:
        return state[head_slot(size, top)] == NONE
    if action == REDUCE:
        return state[head_slot(size, top)] != NONE
    return True


@inner_kernel
def legal_actions(state: Array, size: int) -> int:
    """A set of actions, as one bit for each."""
    legal = 0
    for action in range(ACTIONS):
        if is_legal(state, size, action):
            legal |= 1 << action
    return legal


@inner_kernel
def _is_among(action: int, actions: int) -> bool:
    return actions & (1 << action) != 0


@inner_kernel
def apply(state: Array, size: int, front: int, action: int) -> None:
    top = top_of(state)
    if action == LEFT_ARC:
        state[head_slot(size, top)] = front
        state[_leftmost_slot(size, front)] = top
    elif action == RIGHT_ARC:
        state[head_slot(size, front)] = top
        state[_rightmost_slot(size, top)] = front
    if reads_word(action):
        state[DEPTH] += 1
        state[state[DEPTH]] = front
    else:
        state[DEPTH] -= 1


@inner_kernel
def _at(values: Array, index: int) -> int:
    return wide(values[index]) if 0 <= index < len(values) else wide(NONE)


@inner_kernel
def _fill_atoms(state: Array, words: Array, tags: Array, front: int, blind: bool, atoms: Array) -> None:
    size, top, depth = len(words), top_of(state), state[DEPTH]
    atoms[_FILLER] = 0
    atoms[_S0W], atoms[_S0T] = _at(words, top), _at(tags, top)
    atoms[_S1T] = tags[state[depth - 1]] if depth > 1 else NONE
    atoms[_Q0W], atoms[_Q0T] = words[front], tags[front]
    if blind:
        atoms[_Q1W] = atoms[_Q1T] = atoms[_Q2T] = NONE
    else:
        atoms[_Q1W], atoms[_Q1T] = _at(words, front + 1), _at(tags, front + 1)
        atoms[_Q2T] = _at(tags, front + 2)
    atoms[_Q0LCT] = _at(tags, wide(state[_leftmost_slot(size, front)]))
    if top == NONE:
        atoms[_S0HT] = atoms[_S0LCT] = atoms[_S0RCT] = NONE
    else:
        atoms[_S0HT] = _at(tags, wide(state[head_slot(size, top)]))
        atoms[_S0LCT] = _at(tags, wide(state[_leftmost_slot(size, top)]))
        atoms[_S0RCT] = _at(tags, wide(state[_rightmost_slot(size, top)]))
    gap = front - top
    atoms[_GAP] = 6 if gap > 10 else min(gap, 5)  # The classes are 1, 2, 3, 4, up to 10, and more.


@inner_kernel
def fill_features(
    state: Array, words: Array, tags: Array, front: int, blind: bool, atoms: Array, rows: Array
) -> None:
    """Fill `rows`, (features,), with the row of the weight table that each feature is hashed to.

    `words` and `tags` are `hashed`, and `atoms` is (ATOMS,) scratch space. A `blind` guide sees nothing
    after `front`, as when that word is being typed, and has rows of its own. Stored guides depend on
    the hash. It stays within 63 bits, so that it is the same without the compiler.
    """
    _fill_atoms(state, words, tags, front, blind, atoms)
    for template in range(len(TEMPLATES)):
        mixed = wide(2 * template + (2 if blind else 1))
        for atom in TEMPLATES[template]:
            mixed = (mixed * 1_000_003 + atoms[atom] + 1) % 4_294_967_291
        rows[template] = ((mixed * 40_503) >> 7) % TABLE_ROWS


@inner_kernel
def fill_probabilities(weights: Array, rows: Array, legal: int, probabilities: Array) -> None:
    """Fill `probabilities`, (ACTIONS,), with the softmax of the rows' sum over the `legal_actions`."""
    for action in range(ACTIONS):
        probabilities[action] = 0.0
    for row in rows:
        for action in range(ACTIONS):
            probabilities[action] += weights[ACTIONS * row + action]
    total = 0.0
    for action in range(ACTIONS):
        score = min(max(probabilities[action], -60.0), 60.0)
        probabilities[action] = np.exp(score) if _is_among(action, legal) else 0.0
        total += probabilities[action]
    for action in range(ACTIONS):
        probabilities[action] /= total
