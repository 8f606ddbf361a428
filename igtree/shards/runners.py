"""Running tasks on threads or on Dask. A task's only effect is its file, so running it twice is harmless."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Event, Thread
from typing import Any, NamedTuple, Protocol

from corpora.support.arrays import release_freed_memory
from corpora.support.errors import InputError
from corpora.support.extras import require_extra
from corpora.support.parallel import run_tasks
from igtree import __version__
from igtree.shards import records

log = logging.getLogger(__name__)

_CONNECTING_SECONDS = 4
_WORKER_SECONDS = 10  # How long a run waits for its first worker. Once begun, it waits without end.
_WATCHING_SECONDS = 1.5  # Between looks at the workers.
_RETRIES = 2


class ClusterError(InputError):
    """The work so far is worth keeping."""


class Task(NamedTuple):
    path: Path
    function: Callable[..., Any]  # What it returns is saved at `path`.
    arguments: tuple[Any, ...]


def perform(task: Task) -> None:
    if not task.path.exists():
        records.save(task.path, task.function(*task.arguments))
        release_freed_memory()


class Runner(Protocol):
    @property
    def threads(self) -> int:
        """How many tasks may share one process, and so one budget."""

    @property
    def slots(self) -> int:
        """How many tasks may run at once in all."""

    def run(self, tasks: list[Task], threads: int) -> Iterator[None]:
        """Yields as each is done. `threads` is how many the budget has room for."""


class Threads(NamedTuple):
    threads: int

    @property
    def slots(self) -> int:
        return self.threads

    def run(self, tasks: list[Task], threads: int) -> Iterator[None]:
        return run_tasks(perform, tasks, threads)


class _Dask:
    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        threads_of_workers = client.nthreads().values()
        self.threads = max(threads_of_workers, default=1)
        self.slots = max(sum(threads_of_workers), 1)

    def run(self, tasks: list[Task], threads: int) -> Iterator[None]:
        from distributed import as_completed

        futures = [
            self._client.submit(_perform_there, *task, __version__, retries=_RETRIES, pure=False)
            for task in tasks
        ]
        try:
            for future in as_completed(futures, loop=self._client.loop):
                yield future.result()
        except (InputError, MemoryError):
            raise
        except Exception as error:
            cause = _first_line(error, 300)
            raise ClusterError(f"{self._address}: a task failed: {type(error).__name__}: {cause}") from None


def _first_line(error: Exception, most_characters: int) -> str:
    line, _, _ = str(error).partition("\n")
    return line[:most_characters]


def _perform_there(
    path: Path, function: Callable[..., Any], arguments: tuple[Any, ...], version: str
) -> None:
    """Runs on a worker. `version` is that of the igtree that sent the task."""
    if version != __version__:
        raise ClusterError(
            f"a worker has igtree {__version__}, but this is {version}; install the same on all"
        )
    if not path.parent.is_dir():
        raise ClusterError(f"{path.parent}: a worker cannot see this folder; name a shared one with --work")
    perform(Task(path, function, arguments))


def _watch_workers(client: Any, address: str, ended: Event) -> None:
    """Warn each time that the scheduler is without workers for two looks in a row."""
    looks_without = 0
    with suppress(Exception):  # A scheduler that is lost fails the tasks, and that is reported.
        while not ended.wait(_WATCHING_SECONDS):
            looks_without = 0 if client.nthreads() else looks_without + 1
            if looks_without == 2:
                log.warning("%s: has no workers; waiting for one (dask worker %s)", address, address)


@contextmanager
def runner_for(scheduler: str | None, threads: int) -> Iterator[Runner]:
    if scheduler is None:
        yield Threads(threads)
        return
    require_extra("cluster", "--scheduler")
    from distributed import Client

    logging.getLogger("distributed").setLevel(logging.CRITICAL + 1)  # Its log is full of tracebacks.
    if not isinstance(scheduler, str) or not scheduler.strip():  # Dask would start a cluster of its own.
        raise InputError("the scheduler must be an address, such as tcp://HOST:8786")
    try:
        client = Client(scheduler, timeout=_CONNECTING_SECONDS, set_as_default=False)
    except Exception as error:
        cause = _first_line(error, 200)
        raise InputError(f"{scheduler}: cannot reach a Dask scheduler there: {cause}") from None
    ended = Event()
    Thread(target=_watch_workers, args=(client, scheduler, ended), daemon=True).start()
    try:
        try:
            client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        except TimeoutError:
            raise InputError(
                f"{scheduler}: has no workers; start one with: dask worker {scheduler}"
            ) from None
        yield _Dask(client, scheduler)
    finally:
        ended.set()
        client.close(timeout=1)
