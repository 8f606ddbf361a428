"""What the benchmarks share: the data folder, timed processes and tables."""

import argparse
import json
import lzma
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from bisect import bisect_left
from collections.abc import Iterator, Mapping
from contextlib import chdir, contextmanager
from itertools import accumulate
from pathlib import Path
from typing import Any, NamedTuple

_MAXRSS_UNIT = 1 if sys.platform == "darwin" else 1024  # In bytes.


class Run(NamedTuple):
    seconds: float
    megabytes: float  # Peak resident memory, in millions of bytes.
    stdout: str
    stderr: str

    def json(self) -> Any:
        return json.loads(self.stdout)


@contextmanager
def workspace(description: str | None) -> Iterator[Path]:
    """Give the data folder, and work in a scratch folder."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument(
        "data", nargs="?", default=os.environ.get("IGTREE_DATA"), help="default: $IGTREE_DATA"
    )
    folder = parser.parse_args().data
    if not folder or not Path(folder).is_dir():
        parser.error("name the data folder, or set IGTREE_DATA (see docs/benchmarks.md)")
    data = Path(folder).resolve()
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        yield data


def require(program: str, how: str) -> None:
    if not shutil.which(program):
        sys.exit(f"{program} is not installed: {how}")


def run(*command: object, to: str | None = None, env: Mapping[str, str] | None = None) -> Run:
    """Time a whole process. `to` names a file for its standard output."""
    with (
        Path(to).open("w+") if to else tempfile.TemporaryFile("w+") as out,
        tempfile.TemporaryFile("w+") as err,
    ):
        started = time.perf_counter()
        process = subprocess.Popen(
            list(map(str, command)), stdout=out, stderr=err, env={**os.environ, **(env or {})}
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        out.seek(0)
        err.seek(0)
        if process.returncode not in (0, 1) or "Traceback" in (errors := err.read()):
            err.seek(0)
            sys.exit(f"{command} failed:\n{err.read()[-2000:]}")
        return Run(seconds, usage.ru_maxrss * _MAXRSS_UNIT / 1e6, "" if to else out.read(), errors)


def igtree(*arguments: object, **options: Any) -> Run:
    return run(Path(sys.executable).with_name("igtree"), *arguments, **options)


def confusables(*arguments: object) -> Run:
    return run(Path(sys.executable).with_name("confusables"), *arguments)


def median(runs: list[Run]) -> Run:
    return sorted(runs)[len(runs) // 2]


def percentile(values: list[float], percent: int) -> float:
    return statistics.quantiles(values, n=100)[percent - 1]


def header(*names: str) -> None:
    print()
    row(*names)
    row(*["---"] * len(names))


def row(*cells: object) -> None:
    """Print a row of a Markdown table."""
    shown = (
        f"{cell:,.{0 if isinstance(cell, int) or cell >= 200 else 1 if cell >= 10 else 2}f}"
        if isinstance(cell, int | float)
        else str(cell)
        for cell in cells
    )
    print("|", " | ".join(shown), "|", flush=True)


def documents(path: Path) -> list[str]:
    with (lzma.open if path.suffix == ".xz" else open)(path, "rt", encoding="utf-8") as stream:
        return stream.read().strip().split("\n\n")


def first_words(text: str, words: int) -> list[str]:
    """Whole lines, up to that many words."""
    lines = text.split("\n")
    return lines[: 1 + bisect_left(list(accumulate(len(line.split()) for line in lines)), words)]


def sentences_in(treebank: Path) -> str:
    lines = "\n".join(documents(treebank)).split("\n")
    return "\n".join(line.removeprefix("# text = ") for line in lines if line.startswith("# text = "))
