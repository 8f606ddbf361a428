"""The accuracy of the ranked model beside the plain tree's, and the time of a top-5 query."""

import re
import time
from pathlib import Path

import igtree as library
from benchmarks.harness import header, igtree, percentile, row, workspace


def query_times(model: "library.RankedModel", text: str, typed: int) -> list[float]:
    """Milliseconds for the five best words at each word of `text`, with some of its letters typed."""
    times = []
    for line in text.splitlines():
        for word in re.finditer(r"\w+", line):
            context, prefix = line[max(0, word.start() - 200) : word.start()], word[0][:typed]
            started = time.perf_counter()
            model.predict(context, 5, prefix=prefix)
            times.append(1e3 * (time.perf_counter() - started))
    return times


if __name__ == "__main__":
    with workspace(__doc__) as data:
        test = data / "english/test/wikipedia.txt"

        def accuracy(*options: str) -> float:
            return float(igtree("evaluate", test, "-m", "model", "--json", *options).json()["accuracy"])

        igtree("train", data / "english/train", "-o", "model")
        plain = accuracy()
        igtree("train", data / "english/train", "--right", 0, "-o", "model")
        plain_left = accuracy()
        igtree("train", data / "english/train", "--ranked", "-o", "model")
        header("accuracy, %", "plain", "ranked")
        row("left context", f"{plain_left:.2f}", f"{accuracy('--left-only'):.2f}")
        row("both sides", f"{plain:.2f}", f"{accuracy():.2f}")
        header("model", "letters typed", "median, ms", "99th percentile, ms")
        for name, path in (("full", Path("model")), ("bundled", None)):
            model = library.load(path)
            assert isinstance(model, library.RankedModel)
            model.predict("warm up")
            for typed in (0, 1, 3):
                times = query_times(model, test.read_text(encoding="utf-8")[:60_000], typed)
                row(name, typed, percentile(times, 50), percentile(times, 99))
