"""A whole training run: it keeps to a time budget, saves checkpoints, and resumes from them."""

import logging
import time
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch

from corpora.support.arrays import keep_freed_memory
from corpora.support.progress import phase
from igtree.network.model import Network
from igtree.network.spelling import FIRST_WORD_ROW, ROWS_A_WORD
from igtree.network.training.batches import LENGTH, Batches
from igtree.network.training.learner import Learner
from igtree.network.training.lesson import FIRST_REAL_WORD, Lesson
from igtree.network.weights import Quantised, Size
from igtree.trie.modelfile import open_model, write_model

log = logging.getLogger(__name__)

_LARGEST = Size(192, 384, 320)
# The least tokens in a pass that each size needs.
_SIZES = (
    (20_000_000, _LARGEST),
    (10_000_000, Size(128, 256, 192)),
    (500_000, Size(96, 128, 128)),
    (0, Size(32, 48, 32)),
)
_WINDOWS = ((384, 128), (128, 64), (0, 8))  # From so many hidden units, the windows in a batch.
_MOST_PASSES, _LEAST_STEPS = 6, 400  # More passes would only learn the text by heart.
_FINE_WORDS = 3000  # But in the largest network, a rarer word has had too few uses to need a byte a weight.
_WARMING_STEPS, _SLOWING_SHARE = 50, 0.7
_PACE_OF_FURTHER_TRAINING = 0.4  # At the full pace, a short run would not win back what it unsettles.
_STEPS_AT_ONCE = 2  # With more, each would start from weights that are too stale.
_CHECKPOINT_SECONDS = 120


class Progress(NamedTuple):
    steps: int = 0
    seconds: float = 0.0


class Course:
    def __init__(self, lesson: Lesson, checkpoint: Path, start: Network | None = None) -> None:
        """With `start`, that network is trained further, and the lesson must have been made to follow it."""
        tokens = lesson.text.counts.sum()
        self._size = start.size if start else next(size for least, size in _SIZES if tokens >= least)
        self._windows = next(windows for least, windows in _WINDOWS if self._size.hidden >= least)
        self._earlier_tokens = start.tokens if start else 0
        self._top_pace = _PACE_OF_FURTHER_TRAINING if start else 1.0
        self._lesson, self._checkpoint = lesson, checkpoint
        self._batches = Batches(lesson, self._windows)
        self._most_steps = max(_MOST_PASSES * self._batches.in_a_pass, 0 if start else _LEAST_STEPS)
        self._learner = Learner(self._size, lesson.spelling.rows)
        if start:
            self._take_over(start)
        self.progress = Progress()
        if checkpoint.exists():
            with open_model(checkpoint, "work") as file:
                self._learner.restore(file.arrays)
                self.progress = Progress(**file.settings)
            log.warning("the network goes on after %.1f minutes of training", self.progress.seconds / 60)

    def _take_over(self, start: Network) -> None:
        lesson, tokens_a_step = self._lesson, self._windows * LENGTH
        uses_of_words = np.repeat(tokens_a_step * lesson.shares, ROWS_A_WORD)
        uses_of_rows = np.bincount(lesson.rows.ravel(), uses_of_words, lesson.spelling.rows)
        self._learner.take_over(start.unpacked(), uses_of_rows, start.tokens / tokens_a_step, tokens_a_step)

    def run(self, seconds: float, threads: int) -> None:
        """Train until `seconds` have been spent in all, earlier runs included, or the text is used up."""
        keep_freed_memory()
        workers, saved = min(threads, _STEPS_AT_ONCE), self.progress
        began = time.monotonic() - self.progress.seconds
        running: set[Future[None]] = set()
        with (
            phase("network", 100, "%") as advance,
            self._saving(),
            _torch_threads(threads // workers),
            ThreadPoolExecutor(workers) as pool,
        ):
            shown = 0
            while (done := self._share_done(seconds)) < 1:
                advance(int(100 * done) - shown)
                shown, step = int(100 * done), self.progress.steps
                pace = self._top_pace * _pace(step, done)
                running.add(pool.submit(self._learner.learn, self._batches[step], pace))
                if len(running) > workers:  # One batch waits, so that no thread has to.
                    finished, running = wait(running, return_when=FIRST_COMPLETED)
                    for each in finished:
                        each.result()
                self.progress = Progress(step + 1, time.monotonic() - began)
                if self.progress.seconds - saved.seconds > _CHECKPOINT_SECONDS:
                    saved = self._save()
            for each in running:
                each.result()

    def network(self) -> Network:
        spelling = self._lesson.spelling
        weights = {name: matrix.numpy() for name, matrix in self._learner.weights.items()}
        matrices = {name: Quantised.of(matrix) for name, matrix in weights.items()}
        if self._size != _LARGEST and len(spelling.words) > _FINE_WORDS:
            rare_words = slice(FIRST_WORD_ROW + _FINE_WORDS, FIRST_WORD_ROW + len(spelling.words))
            matrices["table"] = Quantised.of(weights["table"], coarse=rare_words)
        shares = self._lesson.shares[FIRST_REAL_WORD : FIRST_REAL_WORD + len(spelling.words)]
        tokens = self._earlier_tokens + self.progress.steps * self._windows * LENGTH
        return Network(self._size, spelling, matrices, np.log(shares).astype(np.float32), tokens)

    def _share_done(self, seconds: float) -> float:
        return max(self.progress.seconds / seconds, self.progress.steps / self._most_steps)

    def _save(self) -> Progress:
        arrays = {name: array.ravel() for name, array in self._learner.state().items()}
        write_model(self._checkpoint, "work", self.progress._asdict(), arrays)
        return self.progress

    @contextmanager
    def _saving(self) -> Iterator[None]:
        """Save at the end, and after Ctrl-C."""
        try:
            yield
        finally:
            self._save()


def _pace(step: int, share_done: float) -> float:
    """The learning rate's share of its peak: it rises briefly, holds, and falls to nothing at the end."""
    return min((step + 1) / _WARMING_STEPS, 1, (1 - share_done) / _SLOWING_SHARE)


@contextmanager
def _torch_threads(count: int) -> Iterator[None]:
    before = torch.get_num_threads()
    torch.set_num_threads(count)
    try:
        yield
    finally:
        torch.set_num_threads(before)
