"""The network's matrices: their shapes, and how each weight is stored in a byte or less."""

from typing import NamedTuple, Self

import numpy as np

from corpora.support.arrays import Array
from igtree.network.spelling import Case

SIDES = ("forward", "backward")
GATES = 4  # Of an LSTM, in PyTorch's order: input, forget, new value, output.
_ZERO, _STEPS = 128, 127
_COARSE_STEPS = 7  # On each side of zero, which fits in four bits.
_COARSE_STEP = 0.353  # In standard deviations. It loses least of normally distributed weights (Max, 1960).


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
    """A matrix whose rows are each scaled to fill a byte. Its `coarse` rows take only half of one."""

    codes: Array  # (rows, columns) uint8
    scales: Array  # (rows,) float32
    coarse: slice = slice(0, 0)

    @classmethod
    def of(cls, matrix: Array, coarse: slice = slice(0, 0)) -> Self:
        scales = np.abs(matrix).max(axis=1) / _STEPS
        scales[coarse] = _COARSE_STEP * np.sqrt(np.square(matrix[coarse]).mean(axis=1))
        scales = np.maximum(scales, 1e-14).astype(np.float32)
        steps = np.rint(matrix / scales[:, None])
        steps[coarse] = steps[coarse].clip(-_COARSE_STEPS, _COARSE_STEPS)
        return cls((steps + _ZERO).astype(np.uint8), scales, coarse)

    def arrays(self) -> dict[str, Array]:
        """As it is stored: the coarse rows apart, with two codes in each byte."""
        arrays = {"codes": np.delete(self.codes, self.coarse, axis=0).ravel(), "scales": self.scales}
        if self.coarse.stop > self.coarse.start:
            low, high = (self.codes[self.coarse] - np.uint8(_ZERO - _COARSE_STEPS)).reshape(-1, 2).T
            arrays["halves"] = low | high << 4
            arrays["coarse"] = np.array([self.coarse.start, self.coarse.stop], np.int64)
        return arrays

    @classmethod
    def from_arrays(cls, arrays: dict[str, Array], rows: int, columns: int) -> Self:
        """Raises ValueError if they do not make a matrix of that shape."""
        codes, coarse = arrays["codes"], slice(0, 0)
        if "halves" in arrays:
            (start, stop), halves = arrays["coarse"].tolist(), arrays["halves"]
            if halves.dtype != np.uint8 or not 0 <= start < stop <= rows:
                raise ValueError("the coarse rows lie outside the matrix")
            unpacked = np.stack([halves & 0xF, halves >> 4], axis=1).reshape((stop - start) * columns)
            unpacked += _ZERO - _COARSE_STEPS
            before, after = np.split(codes, [start * columns])
            codes, coarse = np.concatenate([before, unpacked, after]), slice(start, stop)
        return cls(codes.reshape(rows, columns), arrays["scales"].reshape(rows), coarse)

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
