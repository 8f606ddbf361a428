"""Phases of long work. The library marks them; a front end decides whether they are shown."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

NOTE = logging.INFO + 5  # The level of a remark that is no warning, but that a command still prints.
_notes = logging.getLogger("corpora.notes")
_notes.setLevel(NOTE)


class _Report(NamedTuple):
    bars: bool
    seconds: dict[str, float]


_report: ContextVar[_Report | None] = ContextVar("report", default=None)


def note(remark: str) -> None:
    """Say what was decided for the user, such as which column of a table is read."""
    _notes.log(NOTE, "%s", remark)


@contextmanager
def reporting(*, bars: bool) -> Iterator[dict[str, float]]:
    """Collect the seconds spent in each phase, and draw bars on standard error if asked to."""
    report = _Report(bars, {})
    token = _report.set(report)
    try:
        yield report.seconds
    finally:
        _report.reset(token)


@contextmanager
def phase(name: str, total: int | None, unit: str = " tokens") -> Iterator[Callable[[int], object]]:
    """Mark a phase. Call the function that it gives with each amount of work done."""
    report = _report.get()
    started = time.perf_counter()
    if report and report.bars:
        from tqdm import tqdm

        with tqdm(desc=name, total=total, unit=unit, unit_scale=True, leave=False, delay=0.2) as bar:
            yield bar.update
    else:
        yield lambda amount: None
    if report:
        report.seconds[name] = report.seconds.get(name, 0) + time.perf_counter() - started
