"""One vector times a matrix. Its time goes into fetching the matrix, so that is kept in bytes.

This is several times quicker than NumPy's product, and starts no threads. It imports numba.
"""

from typing import NamedTuple, Self

import numpy as np

from corpora.support.arrays import Array
from corpora.support.jit import kernel

_STEPS = 127


class ByteMatrix(NamedTuple):
    codes: Array  # (inputs, outputs) int8
    scales: Array  # (outputs,) float32

    @classmethod
    def of(cls, matrix: Array) -> Self:
        """From (inputs, outputs) floats. Stored weights are on the same grid, and lose nothing."""
        scales = np.maximum(np.abs(matrix).max(axis=0), 1e-12).astype(np.float32) / _STEPS
        return cls(np.rint(matrix / scales).astype(np.int8, order="C"), scales)

    def times(self, vector: Array) -> Array:
        """From (inputs,) to (outputs,), both float32."""
        return _product(vector, self.codes, self.scales)


@kernel
def _product(vector: Array, codes: Array, scales: Array) -> Array:
    totals = np.zeros(len(scales), np.float32)
    for row in range(len(codes)):
        factor, weights = vector[row], codes[row]
        for column in range(len(totals)):
            totals[column] += factor * np.float32(weights[column])
    for column in range(len(totals)):
        totals[column] *= scales[column]
    return totals
