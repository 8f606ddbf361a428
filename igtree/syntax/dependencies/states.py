"""The parser's state, its four transitions, and the features that its guide sees.

A state is one row of integers, so that a beam can copy it: the depth of the stack, then the stack,
and each word's head, leftmost child and rightmost child, or -1. The queue is the words from `q` on.
"""

import numpy as np

from corpora.arrays import Array
from corpora.jit import inner_kernel, kernel, wide

SHIFT, RIGHT_ARC, LEFT_ARC, REDUCE = range(4)  # The first two take a word from the queue.
TABLE_BITS = 20

_ATOMS = (
    "-",
    "S0w",
    "S0t",
    "S1t",
    "Q0w",
    "Q0t",
    "Q1w",
    "Q1t",
    "Q2t",
    "S0Ht",
    "Q0LCt",
    "S0RCt",
    "S0LCt",
    "gap",
)
# Table 2 of Ganslandt, Jörwall and Nugues (2009).
_PAPER = (
    "Q0w, Q1w, Q0t, Q1t, Q0t Q0w, Q0t Q1t, Q1w Q1t, Q0t Q1t Q2t, Q0w Q1t Q2t, S0t, S0w, S0t S0w, S0t S1t, "
    "S0w Q0w, Q0t S0t, Q1t S0t, Q0t S1t, Q1t S1t, S0t Q0t Q1t, S0t Q0w Q0t, "
    "S0Ht S0t Q0t, Q0LCt S0t Q0t, Q0LCt S0t Q0w, S0RCt S0t Q0t, S0RCt S0t Q0w"
)
# The 17 universal tags say less than the paper's Swedish ones, which these make up for.
_OURS = "S0w Q0t, S0LCt S0t Q0t, gap S0t Q0t, S1t S0t Q0t, S0w Q0LCt Q0t, S0LCt S0t Q0LCt"
TEMPLATES = np.array(
    [
        [_ATOMS.index(atom) for atom in [*each.split(), "-", "-"][:3]]
        for each in f"{_PAPER}, {_OURS}".split(",")
    ]
)


@kernel
def first_state(size: int) -> Array:
    state = np.full(1 + 4 * size, -1, np.int32)
    state[0] = 0
    return state


@inner_kernel
def is_legal(state: Array, size: int, action: int) -> bool:
    if action == SHIFT or not state[0]:
        return action == SHIFT
    return action == RIGHT_ARC or bool(state[1 + size + state[state[0]]] >= 0) == (action == REDUCE)


@inner_kernel
def apply(state: Array, size: int, q: int, action: int) -> None:
    top = state[state[0]]
    if action == LEFT_ARC:
        state[1 + size + top], state[1 + 2 * size + q] = q, top
    elif action == RIGHT_ARC:
        state[1 + size + q], state[1 + 3 * size + top] = top, q
    state[0] += 1 if action <= RIGHT_ARC else -1
    if action <= RIGHT_ARC:
        state[state[0]] = q


@inner_kernel
def _at(values: Array, index: int) -> int:
    return wide(values[index]) if 0 <= index < len(values) else wide(-1)


@inner_kernel
def fill_features(
    state: Array, words: Array, tags: Array, q: int, blind: bool, atoms: Array, rows: Array
) -> None:
    """Rows of the weight table. A `blind` guide sees nothing after the word, and has rows of its own."""
    size, top = len(words), wide(state[state[0]]) if state[0] else wide(-1)
    ahead = wide(size) if blind else q
    atoms[0], atoms[1], atoms[2] = 0, _at(words, top), _at(tags, top)
    atoms[3] = tags[state[state[0] - 1]] if state[0] > 1 else -1
    atoms[4], atoms[5] = words[q], tags[q]
    atoms[6], atoms[7], atoms[8] = _at(words, ahead + 1), _at(tags, ahead + 1), _at(tags, ahead + 2)
    atoms[10] = _at(tags, wide(state[1 + 2 * size + q]))
    for atom, part in ((9, 1), (12, 2), (11, 3)):
        atoms[atom] = _at(tags, wide(state[1 + part * size + top])) if top >= 0 else -1
    atoms[13] = min(q - top, 5) + (q - top > 10)
    for template in range(len(TEMPLATES)):
        mixed = wide(2 * template + blind + 1)
        for atom in TEMPLATES[template]:  # Within 63 bits, so that it is the same without the compiler.
            mixed = (mixed * 1_000_003 + atoms[atom] + 1) % 4_294_967_291
        rows[template] = (mixed * 40_503 >> 7) % (1 << TABLE_BITS)


@inner_kernel
def fill_probabilities(weights: Array, rows: Array, legal: int, probabilities: Array) -> None:
    """`legal` has a bit for each action."""
    for action in range(4):
        probabilities[action] = 0.0
    for row in rows:
        for action in range(4):
            probabilities[action] += weights[4 * row + action]
    total = 0.0
    for action in range(4):
        probabilities[action] = np.exp(min(max(probabilities[action], -60.0), 60.0)) * (legal >> action & 1)
        total += probabilities[action]
    for action in range(4):
        probabilities[action] /= total


@inner_kernel
def legal_actions(state: Array, size: int) -> int:
    legal = 0
    for action in range(4):
        legal |= int(is_legal(state, size, action)) << action
    return legal
