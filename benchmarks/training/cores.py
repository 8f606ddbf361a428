"""Plain training beside the first release, on one core and on two: the whole command, from text to model."""

import argparse
import filecmp
import lzma
import os
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

from benchmarks.harness import Run, header, median, row, run
from benchmarks.training.scaling import phases

BYTES_A_TOKEN = 6  # More than in Wikipedia, so that there is text enough.
FIRST, THIS = "first release", "this one"


def train(release: str, tokens: int, cores: int) -> Run:
    # Both get their byte code from a cache, as installed packages do.
    env = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(Path("bytecode").resolve())}
    if release == FIRST:
        env["PYTHONPATH"] = str(first_release)
    os.sched_setaffinity(0, all_cores[:cores])  # The command inherits it.
    Path(release).unlink(missing_ok=True)
    command = "train", "corpus.txt", "--tokens", tokens, "-o", release, "-v"
    return run(sys.executable, "-m", "igtree", *command, env=env)


def compare(tokens: int, rounds: int) -> None:
    runs: dict[tuple[str, int], list[Run]] = {(name, cores): [] for cores in (1, 2) for name in (FIRST, THIS)}
    for release in (FIRST, THIS):
        train(release, 100_000, cores=2)  # Compiles the kernels.
    for _ in range(rounds):
        for (release, cores), results in runs.items():
            results.append(train(release, tokens, cores))
    typical = {key: median(results) for key, results in runs.items()}

    header(f"{tokens:,} tokens, seconds", *(f"{release}, {cores}" for release, cores in typical))
    for name in phases(typical[THIS, 2]):
        row(name, *(phases(result).get(name, "") for result in typical.values()))
    row("start-up and exit", *(result.seconds - sum(phases(result).values()) for result in typical.values()))
    row("whole command", *(result.seconds for result in typical.values()))
    row("peak MB", *(result.megabytes for result in typical.values()))
    print()
    for cores in (1, 2):
        ratio = typical[THIS, cores].seconds / typical[FIRST, cores].seconds
        print(f"time against the first release, on {cores}: {ratio:.2f}")
    for release in (FIRST, THIS):
        print(f"the second core, {release}: {typical[release, 1].seconds / typical[release, 2].seconds:.2f}")
    print(f"same model: {'yes' if filecmp.cmp(FIRST, THIS, shallow=False) else 'no'}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("first_release", type=Path, help="a checkout of it")
    parser.add_argument("--tokens", type=int, default=20_000_000)
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    first_release, all_cores = arguments.first_release.resolve(), sorted(os.sched_getaffinity(0))
    if not (first_release / "igtree").is_dir() or len(all_cores) < 2:
        parser.error("it needs a checkout of the first release, and two cores")
    wikipedia = arguments.data.resolve() / "english/train/wikipedia.txt.xz"
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        with lzma.open(wikipedia) as text:
            Path("corpus.txt").write_bytes(text.read(BYTES_A_TOKEN * arguments.tokens).rpartition(b"\n")[0])
        compare(arguments.tokens, arguments.rounds)
