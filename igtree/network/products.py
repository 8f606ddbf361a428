"""One vector times a matrix, on the caller's thread.

NumPy hands a large product to other threads. Waking those takes longer than a keystroke may, when the
machine is busy. So the matrix is cut into strips that are each too small for that.
"""

import numpy as np

from corpora.support.arrays import Array
from corpora.support.parallel import slices

_MOST_WEIGHTS = 400_000  # OpenBLAS takes threads from 460,800 on.


class Strips:
    def __init__(self, matrix: Array) -> None:
        """`matrix` is (inputs, outputs) float32."""
        inputs, outputs = matrix.shape
        parts = slices(outputs, max(_MOST_WEIGHTS // inputs, 1)) or [slice(0)]
        self._strips = [np.ascontiguousarray(matrix[:, part]) for part in parts]

    def times(self, vector: Array) -> Array:
        """From (inputs,) to (outputs,), both float32."""
        return np.concatenate([vector @ strip for strip in self._strips])
