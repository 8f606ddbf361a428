"""The folder of a run. What is finished there is not done again."""

import errno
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

from corpora.errors import InputError, describe_os_error
from corpora.progress import phase
from corpora.sources import Source, StrPath
from igtree import __version__
from igtree.cluster import records
from igtree.cluster.budget import Budget, BudgetError, shown
from igtree.cluster.runners import ClusterError, Runner, Task, Threads, perform, runner_for

log = logging.getLogger(__name__)

_OURS = re.compile(r"\.run-[0-9a-f]{16}")  # Hidden, so that a corpus folder around it does not take it in.


class Work:
    """The folder is made when it is first needed. A file is a record, or else is synced and ends in .raw."""

    def __init__(self, folder: Path, budget: Budget, runner: Runner, stack: ExitStack) -> None:
        self._folder, self.budget, self.runner, self._stack = folder, budget, runner, stack
        self.is_open = False
        self.disk_needed = 0
        # Local threads can be cut to fit the budget; those of a worker cannot.
        self.threads, self.least_threads = (
            runner.threads,
            1 if isinstance(runner, Threads) else runner.threads,
        )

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
        tasks = [Task(self.path(f"{name}-{number}"), function, each) for number, each in enumerate(arguments)]
        pending = [task for task in tasks if not task.path.exists()]
        with phase(title, len(pending), " tasks") as advance:
            for _ in self.runner.run(pending, self.threads):
                advance(1)
        return [task.path for task in tasks]

    def discard(self, name: str) -> None:
        for path in self._folder.glob(f"{name}-*"):
            path.unlink()

    def reserve(self, size: int) -> None:
        """Fail now if the folder cannot grow to `size` bytes."""
        self.disk_needed = size
        require_disk(self._folder.parent, size - sum(path.stat().st_size for path in self._folder.iterdir()))

    def _open(self) -> None:
        if self._folder.is_dir():
            log.warning("resuming from %s", self._folder.parent)
        self._folder.mkdir(parents=True, exist_ok=True)
        lock = self._stack.enter_context((self._folder / "lock").open("w"))
        with suppress(ImportError):
            import fcntl

            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError(f"{self._folder.parent}: another run of this training is using it") from None
            except OSError:  # Some shared file systems have no locks.
                pass
        self.is_open = True
        for path in self._folder.iterdir():  # A power cut can leave any of them unwritten.
            if path.suffix != ".raw" and path.name != "lock" and not records.is_whole(path):
                path.unlink(missing_ok=True)


def require_disk(folder: Path, size: int) -> None:
    if (free := shutil.disk_usage(folder).free) < size:
        raise ClusterError(f"{folder}: has {shown(free)} free, but about {shown(size)} more is needed there")


@contextmanager
def working(
    sources: list[Source], settings: object, *, output: StrPath | None, folder: StrPath | None,
    memory: int | None, scheduler: str | None, threads: int,
) -> Iterator[Work]:  # fmt: skip
    """`settings` is all that the result depends on but the text. A run that is cut off keeps its folder."""
    budget, fingerprint = Budget.of(memory), _fingerprint(sources, settings)
    is_beside = folder is None and is_regular(output)
    resumable = fingerprint is not None and (folder is not None or is_beside)
    parent = Path(folder or (f"{output}.work" if is_beside else tempfile.gettempdir())).absolute()
    own = parent / f".run-{fingerprint if resumable else os.urandom(8).hex()}"
    is_resumed, keep = own.is_dir(), False
    with ExitStack() as stack:
        work = Work(own, budget, stack.enter_context(runner_for(scheduler, threads)), stack)
        try:
            yield work
        except BaseException as error:
            cause = error if isinstance(error, OSError) else error.__cause__
            is_full = getattr(cause, "errno", None) in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
            keep = not work.is_open or (
                resumable and (is_full or _can_go_on(error, is_resumed or work.has("sizes")))
            )
            if keep and work.is_open:
                log.warning("the work so far is kept in %s; the same command resumes it", parent)
            if isinstance(cause, OSError) and (cause is error or (is_full and work.is_open)):
                place = parent if cause is error or str(own) in str(error) else output
                needed = f"; the run needs about {shown(work.disk_needed)} there" if is_full else ""
                raise InputError(f"{place}: cannot write: {describe_os_error(cause)}{needed}") from None
            raise
        finally:
            if not keep:
                stack.close()
                _clear(own, is_ours=is_beside and parent.is_dir())


def is_regular(output: StrPath | None) -> bool:
    """Whether it names a file, rather than a pipe, a device or nothing."""
    return output is not None and (Path(output).is_file() or not Path(output).exists())


def _can_go_on(error: BaseException, has_begun: bool) -> bool:
    if isinstance(error, BudgetError):
        return has_begun
    return isinstance(error, ClusterError) or not isinstance(error, InputError)


def _clear(own: Path, *, is_ours: bool) -> None:
    """Beside the model, the folders of runs on other text or settings will never be resumed either."""
    for folder in list(own.parent.iterdir()) if is_ours else [own]:
        if _OURS.fullmatch(folder.name):
            shutil.rmtree(folder, ignore_errors=True)
    if is_ours:
        with suppress(OSError):
            own.parent.rmdir()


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
