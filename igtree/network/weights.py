"""The network's matrices: their shapes, and how they are stored in a byte for each weight."""

from typing import NamedTuple, Self

import numpy as np

from corpora.support.arrays import Array
from igtree.network.spelling import Case

SIDES = ("forward", "backward")
GATES = 4  # Of an LSTM, in PyTorch's order: input, forget, new value, output.
_ZERO, _STEPS = 128, 127


class Size(NamedTuple):
    embedding: int
    hidden: int  # The state of each side's LSTM.
    head: int  # The gated layer in which the two sides meet.

    def matrices(self) -> dict[str, tuple[int, int]]:
        """The (outputs, inputs) of every matrix but the table of rows."""
        shapes = {"cases": (len(Case), self.embedding)}
        for side in SIDES:
            shapes[f"{side}_input"] = GATES * self.hidden, self.embedding
            shapes[f"{side}_state"] = GATES * self.hidden, self.hidden
            shapes[f"{side}_bias"] = 1, GATES * self.hidden
            shapes[f"{side}_output"] = self.embedding, self.hidden
        shapes["head_input"] = 2 * self.head, 2 * self.hidden
        shapes["head_bias"] = 1, 2 * self.head
        shapes["head_output"] = self.embedding, self.head
        return shapes


class Quantised(NamedTuple):
    """A matrix whose rows are each scaled to fill a byte."""

    codes: Array  # (rows, columns) uint8
    scales: Array  # (rows,) float32

    @classmethod
    def of(cls, matrix: Array) -> Self:
        scales = np.maximum(np.abs(matrix).max(axis=1), 1e-12).astype(np.float32) / _STEPS
        return cls((np.rint(matrix / scales[:, None]) + _ZERO).astype(np.uint8), scales)

    def rows(self) -> Array:
        """The matrix, as float32."""
        values = self.codes.astype(np.float32)
        values -= _ZERO
        values *= self.scales[:, None]
        return values

    def sums(self, wanted: Array) -> Array:
        """For (sums, terms) row numbers, the (sums, columns) totals of those rows."""
        scales = self.scales[wanted]
        totals = np.einsum("st,stc->sc", scales, self.codes[wanted], dtype=np.float32)
        totals -= _ZERO * scales.sum(axis=1, keepdims=True)
        return totals


class Lstm(NamedTuple):
    """One side's weights, ready to multiply by.

    The three sigmoid gates come first, and are halved: as sigmoid(x) = (1 + tanh(x / 2)) / 2, one call
    of tanh then serves all four.
    """

    input: Array  # (embedding, GATES * hidden) float32
    state: Array  # (hidden, GATES * hidden)
    bias: Array  # (1, GATES * hidden)

    @classmethod
    def of(cls, matrices: dict[str, Quantised], side: str) -> Self:
        def regrouped(matrix: Array) -> Array:
            let_in, keep, new_value, let_out = np.hsplit(matrix, GATES)
            return np.ascontiguousarray(np.hstack([let_in / 2, keep / 2, let_out / 2, new_value]))

        return cls(
            regrouped(matrices[f"{side}_input"].rows().T),
            regrouped(matrices[f"{side}_state"].rows().T),
            regrouped(matrices[f"{side}_bias"].rows()),
        )
