"""The paper's nine sets on Brown, and the sets that are discovered in German and Spanish."""

from pathlib import Path
from statistics import fmean

from benchmarks.harness import confusables, header, row, workspace

NINE = (
    "cite/site/sight accept/except affect/effect fewer/less among/between i/me than/then "
    "there/their/they're to/too/two"
)
EXPECTED = {"de-eltec": ["das/daß", "seit/seid"], "es-parlamint": ["si/sí", "esta/está"]}

if __name__ == "__main__":
    with workspace(__doc__) as data:
        Path("nine.txt").write_text(NINE.replace(" ", "\n"))
        scores = []
        for expert in ("igtree", "stacked"):
            confusables(
                "train",
                data / "english/train",
                "--sets",
                "nine.txt",
                "--expert",
                expert,
                "--language",
                "en",
                "-o",
                "m",
            )
            chosen = [f"--set={name}" for name in NINE.split()]
            scores.append(
                confusables("evaluate", data / "english/test/brown.txt", "-m", "m", "--json", *chosen).json()
            )
        header(
            "accuracy on Brown, %", "examples", "commonest word", "general predictor", "one IGTree", "stacked"
        )
        table = [
            (one["baseline"], one["general"], one["accuracy"], other["accuracy"])
            for one, other in zip(*scores, strict=True)
        ]
        for each, figures in zip(scores[0], table, strict=True):
            row(each["set"], each["examples"], *figures)
        row("mean", "", *(f"{fmean(column):.2f}" for column in zip(*table, strict=True)))
        header("corpus", "sets found", "set", "held-out accuracy, %", "recall, %")
        for name, expected in EXPECTED.items():
            confusables("train", data / f"languages/{name}.txt.xz", "-o", "m")
            found = {frozenset(each["words"]): each for each in confusables("sets", "m", "--json").json()}
            for words in expected:
                each = found.get(frozenset(words.split("/")))
                row(
                    name,
                    len(found),
                    words,
                    *([100 * each["accuracy"], 100 * each["recall"]] if each else ["not found", ""]),
                )
