"""The experiments behind the paper's table 3 and its muting curves, on newswire."""

import csv
from pathlib import Path

from benchmarks.harness import header, igtree, row, workspace

if __name__ == "__main__":
    with workspace(__doc__) as data:
        tests = [
            data / name for name in ("reuters/test.txt", "english/test/alice.txt", "english/test/brown.txt")
        ]
        header(
            "context",
            "mute",
            "tokens",
            "examples",
            "nodes",
            "Reuters",
            "Alice",
            "Brown",
            "discrete perplexity",
        )
        for right, mutes in ((0, "1"), (7, "1,10,100,1000")):
            igtree(
                "curve",
                data / "reuters/train.txt.xz",
                *(f"--test={test}" for test in tests),
                "--sizes",
                "100k,1M,10M",
                "--right",
                right,
                "--mute",
                mutes,
                "--csv",
                "curve.csv",
            )
            points = list(csv.DictReader(Path("curve.csv").read_text().splitlines()))
            for at in range(0, len(points), len(tests)):
                row(
                    "both" if right else "left",
                    *(int(points[at][name]) for name in ("mute", "tokens", "examples", "nodes")),
                    *(float(point["accuracy"]) for point in points[at : at + len(tests)]),
                    float(points[at]["discrete_perplexity"]),
                )
