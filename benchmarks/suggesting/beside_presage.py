"""Keystrokes saved beside Presage, and the time of a suggestion with an empty profile and a large one."""

import lzma
import re
import time
from pathlib import Path

import igtree
from benchmarks.harness import documents, first_words, header, require, row, run, workspace
from igtree.evaluation.keystrokes import read_lines, simulate

SETTINGS = """<?xml version="1.0" encoding="UTF-8" standalone="no" ?>
<Presage>
  <PredictorRegistry><LOGGER>ERROR</LOGGER><PREDICTORS>DefaultSmoothedNgramPredictor</PREDICTORS></PredictorRegistry>
  <ContextTracker><LOGGER>ERROR</LOGGER><ONLINE_LEARNING>no</ONLINE_LEARNING></ContextTracker>
  <Selector><SUGGESTIONS>5</SUGGESTIONS><REPEAT_SUGGESTIONS>yes</REPEAT_SUGGESTIONS></Selector>
  <Predictors><DefaultSmoothedNgramPredictor>
    <DBFILENAME>lm.db</DBFILENAME><LEARN>false</LEARN>
  </DefaultSmoothedNgramPredictor></Predictors>
</Presage>
"""


def training_files(data: Path) -> list[Path]:
    return [data / f"english/train/{name}.txt.xz" for name in ("openstax", "blog18f")]


def train_presage(training: list[Path]) -> Path:
    """Its database is made in the current folder. Returns the file of its settings."""
    Path("train.txt").write_bytes(b"".join(lzma.decompress(path.read_bytes()) for path in training))
    for order in (1, 2, 3):
        run("text2ngram", "-n", order, "-l", "-a", "-f", "sqlite", "-o", "lm.db", "train.txt")
    Path("presage.xml").write_text(SETTINGS)
    return Path("presage.xml")


def presage(training: list[Path], text: Path) -> float:
    settings = train_presage(training)
    output = run("presage_simulator", "-q", "-i", "-c", settings, text, env={"HOME": str(Path.cwd())}).stdout
    return float(re.findall(r"KSR:\s*([\d.]+)", output)[-1])


if __name__ == "__main__":
    with workspace(__doc__) as data:
        require("presage_simulator", "apt-get install presage")
        training = training_files(data)
        model, text = igtree.train(training, ranked=True), data / "typing/textbook.txt"
        with igtree.Predictor(model, "large") as predictor:
            predictor.learn(
                "\n".join(first_words("\n".join(documents(data / "english/train/fiction.txt.xz")), 10**6))
            )
        header("five suggestions", "saved, %", "median, ms", "99th percentile, ms", "opening, s")
        for name, profile, adapt in (
            ("igtree", None, False),
            ("learning, and no word twice", "empty", True),
            ("the same, after a million words of fiction", "large", True),
        ):
            started = time.perf_counter()
            predictor = igtree.Predictor(model, profile)
            opening = time.perf_counter() - started
            predictor.suggest("The ")
            result = simulate(predictor, read_lines(text), learn=adapt, showings=int(adapt)).savings()
            row(
                name,
                f"{result.savings:.2f} ± {result.savings_interval:.2f}",
                result.median_ms,
                result.p99_ms,
                opening,
            )
        row("Presage", f"{presage(training, text):.2f}", "", "", "")
