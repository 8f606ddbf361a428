"""Running the network along a text that is being written, a token at a time."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from corpora.support.arrays import Array
from corpora.tokens.sentences import is_stop
from igtree.network.model import Network
from igtree.network.products import Strips
from igtree.network.reading import added_by_right, advance, inputs_of
from igtree.network.weights import Lstm

_LEAST_TOKENS, _MOST_TOKENS = 28, 112  # That are read before the cursor, where there are so many.
_STEPS_AHEAD = 3  # For each token written, on the reading that will take over.
_FORMS_KEPT = 1024  # Each takes a few kilobytes.


class Stepper:
    """It keeps the states of its last reading, so one more token is one more step. One thread at a time.

    An answer depends on the tokens alone, never on what was asked before. The empty token is a
    paragraph's edge. The vectors are those of `igtree.network.reading`.
    """

    def __init__(self, network: Network) -> None:
        self._network = network
        forward, backward = (_Side(network, lstm) for lstm in network.lstms)
        self._left, self._next_left, self._right = _Reading(forward), _Reading(forward), _Reading(backward)
        self._output = Strips(network.weights["forward_output"])

    def by_left(self, before: Sequence[str]) -> Array:
        """(embedding,): what fits after these tokens, which start a paragraph unless there are many."""
        return self._output.times(self._left_state(before)[0])

    def added_by_right(self, before: Sequence[str], after: Sequence[str]) -> Array:
        """(embedding,): what the tokens after the word add to `by_left`."""
        right = self._right.state_after(after[::-1])
        return added_by_right(self._network, self._left_state(before), right)[0]

    def _left_state(self, before: Sequence[str]) -> Array:
        tokens = ["", *before[-_MOST_TOKENS:]][-_MOST_TOKENS:]
        start = _first_read(tokens)
        wanted = tokens[start:]
        if self._next_left.shared_with(wanted) > self._left.shared_with(wanted):
            self._left, self._next_left = self._next_left, self._left
        if self._left.shared_with(wanted) < len(wanted):
            self._read_ahead(tokens, start)
        return self._left.state_after(wanted)

    def _read_ahead(self, tokens: list[str], start: int) -> None:
        """Begin the reading from the next sentence in good time, so that no one keystroke pays for it all."""
        latest = len(tokens) - _LEAST_TOKENS + _LEAST_TOKENS // _STEPS_AHEAD
        for place in range(start + 1, latest + 1):
            if _is_start(tokens, place):
                upcoming = tokens[place:]
                self._next_left.state_after(upcoming[: self._next_left.shared_with(upcoming) + _STEPS_AHEAD])
                return


def _is_end(token: str) -> bool:
    return not token or is_stop(token)


def _is_start(tokens: Sequence[str], place: int) -> bool:
    """Of a stop and an edge in a row, only the last: there would be no time to read ahead for both."""
    return _is_end(tokens[place]) and not _is_end(tokens[place + 1])


def _first_read(tokens: Sequence[str]) -> int:
    """The last end of a sentence that is far enough back. It moves once a sentence, not once a word."""
    for place in range(len(tokens) - _LEAST_TOKENS, -1, -1):
        if _is_start(tokens, place):
            return place
    return max(len(tokens) - _LEAST_TOKENS, 0)


class _Side:
    """One of the LSTMs."""

    def __init__(self, network: Network, lstm: Lstm) -> None:
        self._network = network
        self._input, self._state, self._bias = Strips(lstm.input), Strips(lstm.state), lstm.bias
        self._push = lru_cache(maxsize=_FORMS_KEPT)(self._push_of)
        self.blank = np.zeros((1, network.size.hidden), np.float32)

    def step(self, state: Array, cell: Array, token: str) -> tuple[Array, Array]:
        """The state and the cell after one more token. All are (1, hidden)."""
        cell = cell.copy()
        return advance(self._state.times(state[0]) + self._push(token), cell), cell

    def _push_of(self, form: str) -> Array:
        """(1, gates): what a form adds to the gates, wherever it stands."""
        return self._input.times(inputs_of(self._network, [form])[0]) + self._bias


class _Reading:
    """The state and the cell of an LSTM after each token that it last read."""

    def __init__(self, side: _Side) -> None:
        self._side = side
        self._tokens: list[str] = []
        self._states = [(side.blank, side.blank)]

    def shared_with(self, tokens: Sequence[str]) -> int:
        """How many of the first tokens it has read already."""
        for place, (ours, theirs) in enumerate(zip(self._tokens, tokens, strict=False)):
            if ours != theirs:
                return place
        return min(len(self._tokens), len(tokens))

    def state_after(self, tokens: Sequence[str]) -> Array:
        """(1, hidden)."""
        kept = self.shared_with(tokens)
        del self._tokens[kept:]
        del self._states[kept + 1 :]
        for token in tokens[kept:]:
            self._states.append(self._side.step(*self._states[-1], token))
            self._tokens.append(token)
        return self._states[-1][0]
