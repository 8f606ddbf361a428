"""Running a network with NumPy alone.

Reading gives a vector for a place in a text, made from the tokens around it but never from the token
itself. Its product with a word's vector is the word's *lift*: the log of how much likelier the word
is there than anywhere. So one reading can judge any number of rivals.
"""

from typing import NamedTuple

import numpy as np

from corpora.support.arrays import Array
from corpora.support.parallel import slices, stop_point
from igtree.network.model import Network
from igtree.network.spelling import case_of, word_of
from igtree.network.weights import Lstm

REACH = 12  # Enough tokens on each side of a place to judge it nearly as well as by all of them.
_LONGEST_RUN = 96  # Steps in a row take as long for one run as for several, so long runs are cut.
_ROWS_AT_ONCE = 320  # Enough to keep the multiplier busy, and few enough to stay in cache.


class Text(NamedTuple):
    """Tokens in stretches, such as paragraphs, that are each read on their own."""

    forms: list[str]  # The empty form is a paragraph's edge.
    tokens: Array  # (n,) places in `forms`
    first: Array  # (n,): for each token, the first position that may be read before it
    last: Array  # (n,): and the last after it


class Places(NamedTuple):
    """Both are (places, embedding) float32."""

    by_both_sides: Array
    by_left: Array


class _Runs(NamedTuple):
    """Stretches that the LSTM reads from a blank state, longest first. All are (runs,)."""

    start: Array
    length: Array
    first_place: Array  # The first wanted position that it passes. Before that, it is only warming up.


def read(network: Network, text: Text, positions: Array, reach: int = REACH) -> Places:
    """What fits at each of `positions`, which are sorted and distinct.

    Only the text near them is read: at least `reach` tokens on each side, where there are so many.
    """
    end = len(text.tokens) - 1
    places = Places(*np.empty((2, len(positions), network.size.embedding), np.float32))
    if not len(positions):
        return places
    forms, tokens = _forms_near(text, positions, reach)
    inputs, (forward, backward) = inputs_of(network, forms), network.lstms
    left = _states_before(forward, inputs, tokens, positions, text.first[positions], reach)
    # The backward side does the same to the mirrored text.
    mirrored, bounds = end - positions[::-1], end - text.last[positions][::-1]
    right = _states_before(backward, inputs, tokens[::-1], mirrored, bounds, reach)[::-1]

    for part in slices(len(positions), _ROWS_AT_ONCE):
        places.by_left[part] = left[part] @ network.weights["forward_output"]
        places.by_both_sides[part] = places.by_left[part] + added_by_right(network, left[part], right[part])
    return places


def added_by_right(network: Network, left: Array, right: Array) -> Array:
    """(places, embedding): what the right side adds to `by_left`. The states are (places, hidden)."""
    weights = network.weights
    meeting = np.hstack([left, right]) @ weights["head_input"] + weights["head_bias"].T
    gate, value = np.hsplit(meeting, 2)
    gated = gate * value * (0.5 + 0.5 * np.tanh(0.5 * gate))
    return right @ weights["backward_output"] + gated @ weights["head_output"]


def _forms_near(text: Text, positions: Array, reach: int) -> tuple[list[str], Array]:
    """The forms within reach of the positions, and the text renumbered for them. The rest is never read."""
    is_near = np.zeros(len(text.forms), bool)
    for offset in range(-reach, reach + 1):
        is_near[text.tokens.take(positions + offset, mode="clip")] = True
    new_numbers = np.cumsum(is_near) - 1
    return [text.forms[form] for form in np.flatnonzero(is_near).tolist()], new_numbers[text.tokens]


def inputs_of(network: Network, forms: list[str]) -> Array:
    """(forms, embedding): each word's vector at a standard length, plus that of its case."""
    vectors = network.vectors([word_of(form) for form in forms])
    vectors /= np.sqrt(np.square(vectors).mean(axis=1, keepdims=True) + np.float32(1e-6))
    vectors += network.weights["cases"].T[[case_of(form) for form in forms]]
    return vectors


def _runs(positions: Array, bounds: Array, reach: int) -> _Runs:
    """Positions that are close together in one stretch share a run, which starts `reach` before the first."""
    block = (positions - bounds) // _LONGEST_RUN
    is_break = (np.diff(positions) > reach) | (np.diff(bounds) != 0) | (np.diff(block) != 0)
    firsts = np.flatnonzero(np.append(True, is_break))
    lasts = np.append(firsts[1:], len(positions)) - 1
    start = np.maximum(positions[firsts] - reach, bounds[firsts])
    length = positions[lasts] - start
    order = np.argsort(-length, kind="stable")
    return _Runs(start[order], length[order], positions[firsts][order])


def _states_before(
    lstm: Lstm, inputs: Array, tokens: Array, positions: Array, bounds: Array, reach: int
) -> Array:
    """(positions, hidden): the state of an LSTM as it comes to each position from that one's bound."""
    hidden = len(lstm.state)
    states = np.zeros((len(positions), hidden), np.float32)
    row_of_position = np.full(len(tokens), -1)
    row_of_position[positions] = np.arange(len(positions))
    pushes = inputs @ lstm.input  # What each form adds to the gates, wherever it stands.
    pushes += lstm.bias
    runs = _runs(positions, bounds, reach)
    for part in slices(len(runs.start), _ROWS_AT_ONCE):
        stop_point()
        start, length, first_place = (each[part] for each in runs)
        state, cell = np.zeros((2, len(start), hidden), np.float32)
        for step in range(length[0]):
            going = np.count_nonzero(length > step)
            here = start[:going] + step
            gates = pushes[tokens[here]]
            if step:  # A blank state adds nothing.
                gates += state[:going] @ lstm.state
            state = advance(gates, cell[:going])
            rows = row_of_position[here + 1]
            wanted = (rows >= 0) & (here + 1 >= first_place[:going])
            states[rows[wanted]] = state[wanted]
    return states


def advance(gates: Array, cell: Array) -> Array:
    """Update `cell` and return the new state. `gates` is overwritten; see `Lstm` for its scale."""
    np.tanh(gates, out=gates)
    hidden = cell.shape[1]
    sigmoids, new_value = gates[:, : 3 * hidden], gates[:, 3 * hidden :]
    sigmoids *= 0.5
    sigmoids += 0.5
    let_in, keep, let_out = sigmoids[:, :hidden], sigmoids[:, hidden : 2 * hidden], sigmoids[:, 2 * hidden :]
    cell *= keep
    cell += let_in * new_value
    return let_out * np.tanh(cell)
