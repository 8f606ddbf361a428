"""The folder of a run. What is finished there is not done again."""

import atexit
import errno
import gc
import hashlib
import logging
import os
import re
import shutil
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from corpora.reading.sources import Source, StrPath
from corpora.support.errors import InputError, describe_os_error
from corpora.support.progress import phase
from corpora.support.system import try_to_lock
from igtree import __version__
from igtree.shards import records
from igtree.shards.budget import Budget, BudgetError, shown
from igtree.shards.runners import ClusterError, Runner, Task, Threads, perform, runner_for

log = logging.getLogger(__name__)

_OURS = re.compile(r"\.run-[0-9a-f]{16}")  # Hidden, so that a corpus folder around it does not take it in.
_DISK_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class Work:
    """The folder is made when it is first needed. A file is a record, or else is synced and ends in .raw."""

    def __init__(
        self, folder: Path, budget: Budget, runner: Runner, stack: ExitStack, output: StrPath | None
    ) -> None:
        self._folder = folder
        self._output = output
        self._stack = stack  # Holds the folder's lock until the run ends.
        self.budget = budget
        self.runner = runner
        self.is_open = False
        self.disk_needed = 0  # The best estimate so far, to report if the disk fills up.
        self.threads = runner.threads
        # Local threads can be cut to fit the budget; those of a worker cannot.
        self.least_threads = 1 if isinstance(runner, Threads) else runner.threads

    def has(self, name: str) -> bool:
        return self._folder.is_dir() and self.path(name).exists()

    def path(self, name: str) -> Path:
        if not self.is_open:
            self._open()
        return self._folder / name

    def result(self, name: str, function: Callable[..., Any], *arguments: Any) -> Any:
        """Run one step here, unless an earlier run has."""
        perform(Task(self.path(name), function, arguments))
        return records.load(self.path(name))

    def run(
        self, title: str, name: str, function: Callable[..., Any], arguments: Sequence[tuple[Any, ...]]
    ) -> list[Path]:
        """Call `function` with each tuple of `arguments`, unless an earlier run has.

        The results are in the records `name-0`, `name-1` and so on. `title` is for the progress bar.
        """
        tasks = [Task(self.path(f"{name}-{number}"), function, each) for number, each in enumerate(arguments)]
        pending = [task for task in tasks if not task.path.exists()]
        with phase(title, len(pending), " tasks") as advance:
            for _ in self.runner.run(pending, self.threads):
                advance(1)
        return [task.path for task in tasks]

    def discard(self, name: str) -> None:
        for path in self._folder.glob(f"{name}-*"):
            with suppress(PermissionError):  # On Windows, a file that is still mapped goes with the folder.
                path.unlink()

    def bytes_in(self, *names: str) -> int:
        return sum(self.path(name).stat().st_size for name in names)

    @property
    def shares_disk_with_model(self) -> bool:
        if self._output is None or not is_regular(self._output):  # It is first written in the folder.
            return True
        return Path(self._output).absolute().parent.stat().st_dev == self._folder.stat().st_dev

    def has_room_for(self, size: int) -> bool:
        """Whether the folder can grow to `size` bytes."""
        return size - self._used() <= shutil.disk_usage(self._folder).free

    def reserve(self, size: int) -> None:
        """Fail now if the folder cannot grow to `size` bytes."""
        self.disk_needed = size
        require_disk(self._folder.parent, size - self._used())

    def _used(self) -> int:
        return sum(path.stat().st_size for path in self._folder.iterdir())

    def _open(self) -> None:
        if self._folder.is_dir():
            log.warning("resuming from %s", self._folder.parent)
        self._folder.mkdir(parents=True, exist_ok=True)
        self._lock()
        self.is_open = True
        for path in self._folder.iterdir():  # A power cut can leave any of them unwritten.
            if path.suffix != ".raw" and path.name != "lock" and not records.is_whole(path):
                path.unlink(missing_ok=True)

    def _lock(self) -> None:
        lock = self._stack.enter_context((self._folder / "lock").open("a"))
        if not try_to_lock(lock):
            raise InputError(f"{self._folder.parent}: another run of this training is using it")


def require_disk(folder: Path, size: int) -> None:
    if (free := shutil.disk_usage(folder).free) < size:
        raise ClusterError(f"{folder}: has {shown(free)} free, but about {shown(size)} more is needed there")


@contextmanager
def working(
    sources: list[Source],
    settings: object,
    *,
    output: StrPath | None,
    folder: StrPath | None,
    memory: int | None,
    scheduler: str | None,
    threads: int,
) -> Iterator[Work]:
    """The Work for one training. Its folder is removed at the end, unless the run could be resumed.

    `settings` is all that the result depends on but the text. The run's own folder is made in `folder`,
    or else in one beside `output`, or else among the temporary files, where it is never resumed.
    """
    budget = Budget.of(memory)
    fingerprint = _fingerprint(sources, settings)
    is_beside = folder is None and is_regular(output)
    is_resumable = fingerprint is not None and (folder is not None or is_beside)
    if not folder:
        folder = f"{output}.work" if is_beside else tempfile.gettempdir()
    parent = Path(folder).absolute()
    if is_resumable and not _clear_leftovers(parent / f".run-{fingerprint}"):
        is_resumable = False  # Half of a finished run is no start for another.
    own = parent / f".run-{fingerprint if is_resumable else os.urandom(8).hex()}"
    is_resumed = own.is_dir()
    keep = False
    with ExitStack() as stack:
        runner = stack.enter_context(runner_for(scheduler, threads))
        work = Work(own, budget, runner, stack, output)
        try:
            yield work
        except BaseException as error:
            if not work.is_open:
                keep = True  # Whatever is there belongs to another run.
            elif is_resumable and _can_go_on(error, has_begun=is_resumed or work.has("sizes")):
                keep = True
                log.warning("the work so far is kept in %s; the same command resumes it", parent)

            cause = _os_error(error)
            is_full = _is_disk_full(error)
            if cause is not None and (cause is error or (is_full and work.is_open)):
                is_in_folder = cause is error or str(own) in str(error)
                place = parent if is_in_folder else output
                needed = f"; the run needs about {shown(work.disk_needed)} there" if is_full else ""
                raise InputError(f"{place}: cannot write: {describe_os_error(cause)}{needed}") from None
            raise
        finally:
            if not keep:
                stack.close()
                _clear(own, is_ours=is_beside and parent.is_dir())
                if own.exists():
                    atexit.register(_clear_leftovers, own, is_ours=is_beside)


def is_regular(output: StrPath | None) -> bool:
    """Whether it names a file, rather than a pipe, a device or nothing."""
    return output is not None and (Path(output).is_file() or not Path(output).exists())


def _os_error(error: BaseException) -> OSError | None:
    """The error itself, or the one that it was raised from, if that is the system's."""
    if isinstance(error, OSError):
        return error
    return error.__cause__ if isinstance(error.__cause__, OSError) else None


def _is_disk_full(error: BaseException) -> bool:
    cause = _os_error(error)
    return cause is not None and cause.errno in _DISK_FULL


def _can_go_on(error: BaseException, *, has_begun: bool) -> bool:
    """Whether the same training could get past this error another time. Bad input would only fail again."""
    if _is_disk_full(error):
        return True
    if isinstance(error, BudgetError):
        return has_begun
    return isinstance(error, ClusterError) or not isinstance(error, InputError)


def _clear(own: Path, *, is_ours: bool) -> None:
    """Remove a run's folder, and its parent too if that `is_ours`, the one beside the model.

    There, the folders of runs on other text or settings will never be resumed either.
    """
    folders = list(own.parent.iterdir()) if is_ours else [own]
    for folder in folders:
        if _OURS.fullmatch(folder.name):
            shutil.rmtree(folder, ignore_errors=True)
    if is_ours:
        with suppress(OSError):
            own.parent.rmdir()


def _clear_leftovers(own: Path, *, is_ours: bool = False) -> bool:
    """Windows keeps the files that a run still has mapped as it ends. False if it does even now."""
    if not own.is_dir() or (own / "lock").exists():  # A run that is not over has its lock.
        return True
    gc.unfreeze()
    gc.collect()
    shutil.rmtree(own, ignore_errors=True)
    if is_ours:
        with suppress(OSError):
            own.parent.rmdir()
    return not own.exists()


def _fingerprint(sources: list[Source], settings: object) -> str | None:
    """None if a source, such as a pipe, could be different next time without showing it."""
    digest = hashlib.sha256(repr((__version__, settings)).encode(errors="replace"))
    for source in sources:
        if source.text is not None:
            digest.update(b"%d " % len(source.text) + source.text.encode(errors="replace"))
        elif source.path and source.path.is_file():
            facts = source.path.stat()
            digest.update(ascii((source.path.resolve(), facts.st_size, facts.st_mtime_ns)).encode())
        else:
            return None
    return digest.hexdigest()[:16]
