"""The weights in full precision, and the rules that move them."""

import math
import time
from threading import Lock

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from corpora.support.arrays import Array
from igtree.network.training.batches import Batch
from igtree.network.training.losses import batch_loss
from igtree.network.weights import SIDES, Size

_MATRIX_RATE, _VECTOR_RATE, _TABLE_RATE = 0.0035, 0.04, 0.08
_MOMENTUM, _DECAY = 0.85, 0.02
_MEMORY = 0.998  # The share of a row's past squared gradients that each step keeps.
_GRADIENT_OF_A_USE = 1.0  # What one use adds to the gradient of a row, times the tokens of a batch. Measured.
_VECTORS = ("cases", "forward_bias", "backward_bias", "head_bias")


class Learner:
    """Threads may call `learn` at once: each works on a copy, and only the update is exclusive.

    The matrices follow Muon (Jordan and others, 2024), which learns more from each token than Adam.
    The table and the vectors follow Adagrad, a row at a time, so that rare words take long steps.
    """

    def __init__(self, size: Size, rows: int) -> None:
        random = torch.Generator().manual_seed(0)
        self.weights = {"table": 0.02 * torch.randn(rows, size.embedding, generator=random)}
        for name, shape in size.matrices().items():
            spread = 0 if name in _VECTORS else 0.5 / math.sqrt(shape[1])
            self.weights[name] = spread * torch.randn(shape, generator=random)
        for side in SIDES:
            self.weights[f"{side}_bias"][0, size.hidden : 2 * size.hidden] = 1  # Remember by default.
        self._history = {
            name: torch.zeros(len(matrix), 1) if name in ("table", *_VECTORS) else torch.zeros_like(matrix)
            for name, matrix in self.weights.items()
        }
        self._precision = _quickest_precision()
        self._lock = Lock()

    def take_over(
        self, weights: dict[str, Array], uses_a_step: Array, steps: float, tokens_a_step: int
    ) -> None:
        """Go on from weights that were trained for `steps`. `uses_a_step` is by row of the table.

        A model file holds no past gradients. Without a guess at them, the first use of a rare word would
        overwrite all that is known of it.
        """
        for name, matrix in weights.items():
            self.weights[name].copy_(torch.tensor(matrix))
        # A row's history fades only in the steps that use it, so it holds those of about 500 such steps.
        most_remembered = np.maximum(uses_a_step, 1) / (1 - _MEMORY)
        remembered_uses = np.minimum(uses_a_step * steps, most_remembered)
        squares = remembered_uses * (_GRADIENT_OF_A_USE / tokens_a_step) ** 2
        self._history["table"][:, 0] = torch.tensor(squares)

    def learn(self, batch: Batch, pace: float) -> None:
        """One step, at `pace` times the full rates."""
        rows, places = (torch.as_tensor(each).long() for each in np.unique(batch.rows, return_inverse=True))
        places = places.reshape(batch.rows.shape)
        with self._lock:
            vectors = functional.embedding_bag(rows[places], self.weights["table"], mode="sum")
            dense = {name: self._copy(matrix) for name, matrix in self.weights.items() if name != "table"}
        vectors = self._copy(vectors)
        loss = batch_loss(dense, vectors, batch)
        *gradients, of_words = torch.autograd.grad(loss, [*dense.values(), vectors])
        of_words, of_rows = of_words.float(), torch.zeros(len(rows), vectors.shape[1])
        for column in places.T:
            of_rows.index_add_(0, column, of_words)
        with self._lock:
            self._adagrad("table", rows, of_rows, pace * _TABLE_RATE)
            for name, gradient in zip(dense, gradients, strict=True):
                if name in _VECTORS:
                    self._adagrad(name, torch.arange(len(gradient)), gradient.float(), pace * _VECTOR_RATE)
                else:
                    self._muon(name, gradient.float(), pace * _MATRIX_RATE)

    def state(self) -> dict[str, Array]:
        with self._lock:
            return {name: tensor.numpy().copy() for name, tensor in self._tensors().items()}

    def restore(self, state: dict[str, Array]) -> None:
        for name, tensor in self._tensors().items():
            tensor.copy_(torch.tensor(state[name]).reshape(tensor.shape))

    def _tensors(self) -> dict[str, Tensor]:
        return self.weights | {f"{name} history": tensor for name, tensor in self._history.items()}

    def _copy(self, tensor: Tensor) -> Tensor:
        return tensor.to(self._precision, copy=True).requires_grad_()

    def _adagrad(self, name: str, rows: Tensor, gradient: Tensor, rate: float) -> None:
        squares = _MEMORY * self._history[name][rows] + gradient.square().mean(1, keepdim=True)
        self._history[name][rows] = squares
        self.weights[name].index_add_(0, rows, gradient.mul_(-rate * (squares + 1e-11).rsqrt()))

    def _muon(self, name: str, gradient: Tensor, rate: float) -> None:
        momentum = self._history[name].mul_(_MOMENTUM).add_(gradient)
        step = _orthogonalised(gradient.add_(momentum, alpha=_MOMENTUM).to(self._precision))
        like_adam = 0.2 * math.sqrt(max(step.shape))
        self.weights[name].mul_(1 - rate * _DECAY).add_(step, alpha=-rate * like_adam)


def _orthogonalised(matrix: Tensor) -> Tensor:
    """The matrix with its singular values brought near 1, by Muon's Newton-Schulz iteration."""
    if matrix.shape[0] > matrix.shape[1]:
        return _orthogonalised(matrix.T.contiguous()).T
    matrix = matrix / (matrix.float().norm() + 1e-12)
    for _ in range(4):
        gram = matrix @ matrix.T
        polynomial = torch.addmm(gram, gram, gram, beta=-4.775, alpha=2.0315)
        matrix = torch.addmm(matrix, polynomial, matrix, beta=3.4445)
    return matrix


def _quickest_precision() -> torch.dtype:
    """Bfloat16 is twice as quick on a processor that has it, and far slower on any other."""

    def seconds(precision: torch.dtype) -> float:
        matrix, times = torch.ones(256, 256, dtype=precision), []
        for _ in range(8):
            started = time.perf_counter()
            torch.mm(matrix, matrix)
            times.append(time.perf_counter() - started)
        return min(times)

    return min((torch.float32, torch.bfloat16), key=seconds)
