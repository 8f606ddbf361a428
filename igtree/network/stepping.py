"""Running the network along a text that is being written, a token at a time."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from corpora.support.arrays import Array
from corpora.tokens.sentences import is_stop
from igtree.network.model import Network
from igtree.network.products import ByteMatrix
from igtree.network.reading import added_by_right, advance, inputs_of
from igtree.network.weights import Lstm

_LEAST_TOKENS, _MOST_TOKENS = 28, 112  # That are read before the cursor, where there are so many.
_FORMS_KEPT = 1024  # Each takes a few kilobytes.


class Stepper:
    """It keeps the states of its last reading, so one more token is one more step. One thread at a time.

    An answer depends on the tokens alone, never on what was asked before. The empty token is a
    paragraph's edge. The vectors are those of `igtree.network.reading`.
    """

    def __init__(self, network: Network) -> None:
        self._network = network
        self._forward, self._backward = (_Side(network, lstm) for lstm in network.lstms)
        self._output = ByteMatrix.of(network.weights["forward_output"])

    def by_left(self, before: Sequence[str]) -> Array:
        """(embedding,): what fits after these tokens, which start a paragraph unless there are many."""
        return self._output.times(self._left_state(before)[0])

    def added_by_right(self, before: Sequence[str], after: Sequence[str]) -> Array:
        """(embedding,): what the tokens after the word add to `by_left`."""
        right = self._backward.state_after(after[::-1])
        return added_by_right(self._network, self._left_state(before), right)[0]

    def _left_state(self, before: Sequence[str]) -> Array:
        tokens = ["", *before[-_MOST_TOKENS:]][-_MOST_TOKENS:]
        return self._forward.state_after(tokens[_first_read(tokens) :])


def _first_read(tokens: Sequence[str]) -> int:
    """The last end of a sentence that is far enough back. It moves once a sentence, not once a word."""
    for place in range(len(tokens) - _LEAST_TOKENS, -1, -1):
        if not tokens[place] or is_stop(tokens[place]):
            return place
    return max(len(tokens) - _LEAST_TOKENS, 0)


class _Side:
    """One of the LSTMs, with its state and its cell after each token that it last read."""

    def __init__(self, network: Network, lstm: Lstm) -> None:
        self._network = network
        self._input, self._state, self._bias = ByteMatrix.of(lstm.input), ByteMatrix.of(lstm.state), lstm.bias
        self._push = lru_cache(maxsize=_FORMS_KEPT)(self._push_of)
        blank = np.zeros((1, network.size.hidden), np.float32)
        self._tokens: list[str] = []
        self._states = [(blank, blank)]

    def state_after(self, tokens: Sequence[str]) -> Array:
        """(1, hidden)."""
        kept = 0
        while kept < min(len(tokens), len(self._tokens)) and tokens[kept] == self._tokens[kept]:
            kept += 1
        del self._tokens[kept:]
        del self._states[kept + 1 :]
        for token in tokens[kept:]:
            state, cell = self._states[-1]
            cell = cell.copy()
            gates = self._state.times(state[0]) + self._push(token)
            self._states.append((advance(gates, cell), cell))
            self._tokens.append(token)
        return self._states[-1][0]

    def _push_of(self, form: str) -> Array:
        """(1, gates): what a form adds to the gates, wherever it stands."""
        return self._input.times(inputs_of(self._network, [form])[0]) + self._bias
