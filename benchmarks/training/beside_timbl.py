"""igtree beside TiMBL on 1M tokens: the same trees and predictions, and what each costs."""

import re
import statistics
from pathlib import Path

from benchmarks.harness import header, igtree, median, require, row, run, workspace

TOKENS = 1_000_000
FLAGS = ("-a1", "-w2", "-F", "Columns")


def compare(corpus: Path, test: Path, right: int) -> None:
    igtree("window", corpus, "--tokens", TOKENS, "--right", right, to="train.columns")
    igtree("window", test, "--right", right, to="test.columns")
    train = ("train", corpus, "--tokens", TOKENS, "--right", right, "-o", "model")
    igtree(*train)  # Fills the compile cache.
    ours = median([igtree(*train) for _ in range(5)])
    scores = [igtree("evaluate", test, "-m", "model", "--json").json() for _ in range(5)]
    score = sorted(scores, key=lambda each: each["tokens_per_second"])[2]
    flags = (*FLAGS, "-f", "train.columns", "-t", "test.columns", "-o")
    igtree("timbl", *flags, "ours.out")  # It has kernels of its own.
    stand_ins = [igtree("timbl", *flags, "ours.out") for _ in range(5)]
    theirs = run("timbl", *flags, "theirs.out")

    def reported(pattern: str, report: str = theirs.stdout) -> float:
        return float(re.findall(pattern, report)[-1])

    # TiMBL has to be given a test before it trains, so the time that it reports for that is taken off.
    training = theirs.seconds - reported(r"Seconds taken: ([\d.]+)")
    rate, *stand_in_rates = (reported(r"\(([\d.]+) p/s", each.stdout) for each in (theirs, *stand_ins))
    stand_in_rate, whole = statistics.median(stand_in_rates), median(stand_ins).seconds
    header(f"window 7+{right}", "TiMBL", "igtree", "ratio")
    row("training, s", training, ours.seconds, training / ours.seconds)
    row("peak memory, MB", theirs.megabytes, ours.megabytes, theirs.megabytes / ours.megabytes)
    row("predictions a second", rate, score["tokens_per_second"], score["tokens_per_second"] / rate)
    row("the same, file to file (`igtree timbl`)", rate, stand_in_rate, stand_in_rate / rate)
    row("that whole command, from start to exit, s", theirs.seconds, whole, theirs.seconds / whole)
    row("nodes, with the root", int(reported(r"InstanceBase = (\d+)")) + 1, score["nodes"], "")
    row("accuracy, %", f"{100 * reported(r'accuracy: +([0-9.]+)'):.4f}", f"{score['accuracy']:.4f}", "")
    same = Path("ours.out").read_bytes() == Path("theirs.out").read_bytes()
    row("output files", "", "identical" if same else "DIFFERENT", "")


if __name__ == "__main__":
    with workspace(__doc__) as data:
        require("timbl", "apt-get install timbl")
        for width in (7, 0):
            compare(data / "english/train/wikipedia.txt.xz", data / "english/test/wikipedia.txt", width)
