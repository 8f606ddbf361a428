"""Running kernels on threads, with results that do not depend on how many there are."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from queue import Empty, Queue
from threading import Event, Thread, local
from typing import Any, NamedTuple, TypeVar

from corpora.support.errors import require_integer

Task = TypeVar("Task")
Result = TypeVar("Result")

MAX_THREADS = 1024
_READ_AHEAD = 3  # Items.
_worker = local()  # On a pool's thread, `abandoned` is the event that `stop_point` looks at.


def thread_count(requested: int | None) -> int:
    if requested is not None:
        return require_integer("threads", requested, 1, MAX_THREADS)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def slices(size: int, step: int) -> list[slice]:
    """`range(size)` in slices of `step` items. The last may be shorter."""
    return [slice(start, min(start + step, size)) for start in range(0, size, step)]


def stop_point() -> None:
    """Long tasks call this now and then, and end here once nobody waits for them, as after Ctrl-C."""
    if hasattr(_worker, "abandoned") and _worker.abandoned.is_set():
        raise CancelledError


def run_tasks(work: Callable[[Task], Result], tasks: list[Task], threads: int) -> Iterator[Result]:
    """Yield `work(task)` in the order of `tasks`."""
    if threads == 1 or len(tasks) <= 1:
        for task in tasks:
            stop_point()
            yield work(task)
        return
    abandoned = Event()

    def start_worker() -> None:
        _worker.abandoned = abandoned

    pool = ThreadPoolExecutor(threads, initializer=start_worker)
    try:
        pending: deque[Future[Result]] = deque(pool.submit(work, task) for task in tasks)
        while pending:
            yield pending.popleft().result()
    finally:
        abandoned.set()
        pool.shutdown(cancel_futures=True)


def run_all(work: Callable[[Task], Result], tasks: list[Task], threads: int) -> list[Result]:
    """`run_tasks`, for a caller that has nothing to do until all are done."""
    return list(run_tasks(work, tasks, threads))


@contextmanager
def meanwhile(work: Callable[[], Result], threads: int) -> Iterator[Future[Result]]:
    """Do a short piece of `work` beside the block, or before it if `threads` allows no other."""
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(work)
        if threads == 1:
            future.result()
        yield future


class _End(NamedTuple):
    """The last thing that the producer of `read_ahead` sends."""

    error: BaseException | None


def read_ahead(items: Iterable[Result], threads: int) -> Generator[Result, None, None]:
    """Yield `items`, which another thread produces a few steps ahead when `threads` allows one."""
    if threads == 1:
        yield from items
        return
    queue: Queue[Any] = Queue(maxsize=_READ_AHEAD)
    abandoned = Event()

    def produce() -> None:
        try:
            for item in items:
                queue.put(item)
                if abandoned.is_set():
                    return
            queue.put(_End(error=None))
        except BaseException as error:
            queue.put(_End(error))

    # A daemon, because it may be blocked on a pipe when the reader has had enough.
    Thread(target=produce, daemon=True).start()
    try:
        while not isinstance(item := queue.get(), _End):
            yield item
        if item.error is not None:
            raise item.error
    finally:
        abandoned.set()
        with suppress(Empty):  # The producer may be waiting for room.
            while True:
                queue.get_nowait()
