"""Doing the same work on many files, in other processes when there is enough of it.

Checking is mostly Python, so threads would not use a second core. Processes also contain a crash: a file
that kills its parser, or takes all the memory, costs only its own findings.
"""

import os
import signal
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from threading import Thread
from typing import TYPE_CHECKING, Protocol, Self, TypeVar

from corpora.support.errors import InputError

if TYPE_CHECKING:
    from concurrent.futures import ProcessPoolExecutor

# In bytes of text. Starting a process takes about as long as checking a third of the first.
WORTH_PROCESSES = 500_000
_BATCH = 100_000
_MOST_PROCESSES = 61  # Windows allows a pool no more.
# More would show finer progress, but `work` is sent anew with each batch, and it can be large.
_BATCHES_PER_PROCESS = 10


class Sized(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def size(self) -> int: ...


Task = TypeVar("Task", bound=Sized)
Result = TypeVar("Result")


class Workers:
    """Use it in a `with` statement. It starts processes only if tasks of these `sizes` repay them."""

    def __init__(self, sizes: Sequence[int], cores: int) -> None:
        total = sum(sizes)
        self._processes = 0
        if cores > 1 and len(sizes) > 1 and total >= WORTH_PROCESSES:
            # With more than this, the others would only wait for the one that has the largest file.
            self._processes = min(cores, _MOST_PROCESSES, round(total / max(*sizes, _BATCH)))
        self._threads_each = cores // max(1, self._processes)
        self._batch_size = max(_BATCH, total // (_BATCHES_PER_PROCESS * max(1, self._processes)))
        self._pool: ProcessPoolExecutor | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._stop()

    def map(self, work: Callable[[Task], Result], tasks: Sequence[Task]) -> Iterator[Result | InputError]:
        """For each task in order, what `work` gives, or an error that says why it failed."""
        if not self._can_start():
            yield from (_attempt(work, task) for task in tasks)
            return
        from concurrent.futures import BrokenExecutor

        waiting = deque(_batches(tasks, self._batch_size))
        while waiting:
            try:
                futures = deque(self._started().submit(_attempt_all, work, batch) for batch in waiting)
                while futures:
                    results = futures.popleft().result()
                    waiting.popleft()
                    yield from results
            except BrokenExecutor:
                # Any task under way may be to blame, so run the next ones with no others beside them.
                self._stop()
                yield from (self._alone(work, task) for task in waiting.popleft())

    def _alone(self, work: Callable[[Task], Result], task: Task) -> Result | InputError:
        from concurrent.futures import BrokenExecutor

        try:
            return self._started().submit(_attempt, work, task).result()
        except BrokenExecutor:
            self._stop()
            return InputError(f"{task.name}: the process that checked it died, perhaps for lack of memory")

    def _can_start(self) -> bool:
        if self._processes:
            try:
                self._started()
            except (OSError, NotImplementedError):  # Some sandboxes have no semaphores.
                self._processes = 0
        return self._processes > 0

    def _started(self) -> "ProcessPoolExecutor":
        from concurrent.futures import ProcessPoolExecutor
        from multiprocessing import get_context

        if self._pool is None:
            # A fork would inherit the locks of BLAS's threads and the progress bar's, but not the threads.
            self._pool = ProcessPoolExecutor(
                self._processes, get_context("spawn"), _prepare_process, (self._threads_each,)
            )
        return self._pool

    def _stop(self) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)
            self._pool = None


def _batches(tasks: Sequence[Task], batch_size: int) -> Iterator[list[Task]]:
    batch: list[Task] = []
    size = 0
    for task in tasks:
        batch.append(task)
        size += task.size
        if size >= batch_size:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _attempt_all(work: Callable[[Task], Result], batch: list[Task]) -> list[Result | InputError]:
    return [_attempt(work, task) for task in batch]


def _attempt(work: Callable[[Task], Result], task: Task) -> Result | InputError:
    try:
        return work(task)
    except InputError as error:
        return InputError(str(error))  # A copy, because the traceback holds on to the file's bytes.
    except MemoryError:
        return InputError(f"{task.name}: there is not enough memory to check it")
    except Exception as error:  # Not even a fault of ours may lose the other files' findings.
        return InputError(f"{task.name}: cannot be checked, through a fault in confusables: {error!r}")


def _prepare_process(threads: int) -> None:
    import numpy  # noqa: F401 (only a BLAS that is loaded can be limited)
    from threadpoolctl import threadpool_limits

    threadpool_limits(threads)
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C ends it at once, with no traceback.
    Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A worker would otherwise wait for ever for a parent that was killed."""
    from multiprocessing import parent_process

    if parent := parent_process():
        parent.join()
        os._exit(1)
