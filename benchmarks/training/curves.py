"""The paper's curves, drawn into docs/images."""

from collections import defaultdict
from pathlib import Path
from statistics import fmean

from benchmarks.checking.experts import NINE
from benchmarks.harness import confusables, header, igtree, row, workspace
from igtree.evaluation.plots import plot_lines

SIZES = (1_000_000, 3_000_000, 10_000_000, 30_000_000, 70_000_000)


def experts_and_general(data: Path, tokens: int) -> dict[str, float]:
    """Mean accuracy over the nine sets, when all have learned from the same tokens."""
    training = data / "english/train", "--tokens", tokens
    igtree("train", *training, "-o", "general")
    scores = {}
    for expert in ("igtree", "stacked"):
        confusables("train", *training, "--sets", "nine.txt", "--expert", expert, "-o", "m")
        test = data / "english/test/brown.txt"
        scores[expert] = confusables("evaluate", test, "-m", "m", "--general", "general", "--json").json()
        assert len(scores[expert]) == len(NINE.split())
    columns = {
        "stacked experts": ("stacked", "accuracy"),
        "one IGTree for each set": ("igtree", "accuracy"),
        "the set's commonest word": ("igtree", "baseline"),
        "the all-words tree": ("igtree", "general"),
    }
    return {name: fmean(each[key] for each in scores[expert]) for name, (expert, key) in columns.items()}


if __name__ == "__main__":
    images = Path(__file__).resolve().parents[2] / "docs/images"
    images.mkdir(parents=True, exist_ok=True)
    with workspace(__doc__) as data:
        tests = [
            f"--test={data / name}"
            for name in ("reuters/test.txt", "english/test/alice.txt", "english/test/brown.txt")
        ]
        igtree("curve", data / "reuters/train.txt.xz", *tests, "--plot", images / "learning.png")
        igtree(
            "curve",
            data / "reuters/train.txt.xz",
            tests[0],
            "--mute",
            "1,10,100,1000",
            "--plot",
            images / "muting.png",
        )
        Path("nine.txt").write_text(NINE.replace(" ", "\n"))
        lines = defaultdict(list)
        for tokens in SIZES:
            for name, accuracy in experts_and_general(data, tokens).items():
                lines[name].append((tokens, accuracy))
        plot_lines(
            lines, "training tokens", "mean accuracy on Brown (%)", str(images / "experts.png"), log=True
        )
        header("training tokens", *map(str, SIZES))
        for name, points in lines.items():
            row(name, *(accuracy for _, accuracy in points))
