"""How training scales with text and cores, what compiling costs, and how fast a model opens."""

import re
import sys
from pathlib import Path

from benchmarks.harness import Run, header, igtree, median, row, run, workspace

OPEN = """import igtree, sys, timeit
for verify in (False, True):
    print(1e3 * min(timeit.repeat(lambda: igtree.load(sys.argv[1], verify=verify), number=1, repeat=5)))"""


def phases(result: Run) -> dict[str, float]:
    return {name: float(seconds) for name, seconds in re.findall(r"^(\w+): ([\d.]+) s$", result.stderr, re.M)}


def train(tokens: int, *options: object) -> Run:
    return igtree("train", "corpus.txt", "--tokens", tokens, "-o", f"{tokens}.model", "-v", *options)


if __name__ == "__main__":
    with workspace(__doc__) as data:
        run("xz", "-dc", data / "english/train/wikipedia.txt.xz", to="corpus.txt")
        fresh = {"NUMBA_CACHE_DIR": str(Path("cache").resolve())}
        cold, warm = (igtree("train", "corpus.txt", "--tokens", 1000, "-o", "m", env=fresh) for _ in range(2))
        train(1000)
        small, large = 3_000_000, 30_000_000
        results = {
            "3M tokens": (small, median([train(small) for _ in range(3)])),
            "30M tokens": (large, median([train(large) for _ in range(3)])),
            "30M, one thread": (large, train(large, "--threads", 1)),
        }
        runs = [result for _, result in results.values()]
        header("seconds", *results)
        for name in phases(runs[0]):
            row(name, *(phases(result)[name] for result in runs))
        row("whole process", *(result.seconds for result in runs))
        row("peak bytes a token", *(1e6 * result.megabytes / tokens for tokens, result in results.values()))
        print(f"\n30M over 3M: {runs[1].seconds / runs[0].seconds:.1f} for the whole process,", end=" ")
        print(f"{sum(phases(runs[1]).values()) / sum(phases(runs[0]).values()):.1f} for the phases alone")
        print(f"one thread over all: {runs[2].seconds / runs[1].seconds:.2f}")
        print(f"compiling, first run only: {cold.seconds - warm.seconds:.1f} s")
        header("tokens", "file, MB", "open, ms", "open and verify, ms")
        for tokens in (1000, small, large):
            times = map(float, run(sys.executable, "-c", OPEN, f"{tokens}.model").stdout.split())
            row(tokens, Path(f"{tokens}.model").stat().st_size / 1e6, *times)
