"""Reading and checking the files of a run.

Several files are read twice: first for the words that they repeat between them, which are likely to be the
project's jargon, and then to be checked. So only a few of them are in memory at a time.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache, partial
from typing import NamedTuple, TypeVar

from confusables.checker import Finding
from confusables.judging.habits import Habits
from confusables.rules.panel import Memo
from confusables.workspace.selection import Target
from confusables.workspace.settings import Settings
from confusables.workspace.workers import WORTH_PROCESSES, Workers
from corpora.reading.documents import Document, read_document
from corpora.support.errors import InputError, MarkupError
from corpora.support.parallel import thread_count
from corpora.support.progress import phase

Result = TypeVar("Result")

_COMPRESSED = (".gz", ".bz2", ".xz")
_OWN_DESCRIPTORS = ("/dev/stdin", "/dev/fd/", "/proc/self/")  # In another process they lead elsewhere.
_checker_for = lru_cache(maxsize=16)(Settings.checker)


class Checked(NamedTuple):
    target: Target
    document: Document
    findings: list[Finding]
    language: str | None  # None if no model has it.


class _Task(NamedTuple):
    """All that another process needs to check one file."""

    target: Target
    markup: str | None
    encoding: str | None
    size: int  # A guess at the work, in bytes of text.
    document: Document | None = None  # A pipe can be read only once, and only by this process.

    @property
    def name(self) -> str:
        return self.target.source.name

    def read(self) -> Document:
        document = self.document or read_document(self.target.source, self.encoding)
        return document._replace(markup=self.markup or document.markup)


def check_targets(
    targets: Sequence[Target],
    *,
    markup: str | None,
    encoding: str | None,
    threads: int | None,
    also_alone: bool = False,
) -> Iterator[Checked | InputError]:
    """One result for each target. The files that could be checked come in the order given.

    `also_alone` adds the findings that a file would have if it were the only one. They may overlap others.
    """
    cores = thread_count(threads)
    _checker_for.cache_clear()  # A model file may have changed since an earlier run in this process.
    tasks = []
    for target in targets:
        try:
            tasks.append(_task_for(target, markup, encoding))
        except InputError as error:
            yield error
    with Workers([task.size for task in tasks], cores) as workers:
        project = None
        if len(tasks) > 1:
            results = list(_with_progress("reading", workers, _habits, tasks))
            yield from (result for result in results if isinstance(result, InputError))
            tasks = [task for task, result in zip(tasks, results, strict=True) if isinstance(result, Habits)]
            project = Habits.together(result for result in results if isinstance(result, Habits))
            del results
        check = partial(_check, project=project, also_alone=also_alone)
        yield from _with_progress("checking", workers, check, tasks)


def _with_progress(
    name: str, workers: Workers, work: Callable[[_Task], Result], tasks: list[_Task]
) -> Iterator[Result | InputError]:
    with phase(name, sum(task.size for task in tasks), "B") as advance:
        for task, result in zip(tasks, workers.map(work, tasks), strict=True):
            advance(task.size)
            yield result


def _task_for(target: Target, markup: str | None, encoding: str | None) -> _Task:
    path = target.source.path
    if path is None or not path.is_file() or str(path).startswith(_OWN_DESCRIPTORS):
        document = read_document(target.source, encoding)
        return _Task(target, markup, encoding, len(document.text), document)
    size = path.stat().st_size
    if path.suffix.lower() in _COMPRESSED:  # It could unpack to any size.
        size = max(size, WORTH_PROCESSES)
    return _Task(target, markup, encoding, size)


@contextmanager
def _naming_the_file(task: _Task) -> Iterator[None]:
    try:
        yield
    except MarkupError as error:
        raise InputError(f"{task.name}: {error}") from None


def _habits(task: _Task) -> Habits:
    checker, document = _checker_for(task.target.settings), task.read()
    with _naming_the_file(task):
        return checker.engine.habits(document.text, document.markup)


def _check(task: _Task, *, project: Habits | None, also_alone: bool) -> Checked:
    checker, document = _checker_for(task.target.settings), task.read()
    memo: Memo = {}
    with _naming_the_file(task):
        findings, language = checker.engine.check(document.text, document.markup, memo, project=project)
    if also_alone and project is not None:
        alone = checker.engine.check(document.text, document.markup, memo).findings
        by_span = {(finding.start, finding.end): finding for finding in alone + findings}
        findings = sorted(by_span.values())
    return Checked(task.target, document, findings, language)
