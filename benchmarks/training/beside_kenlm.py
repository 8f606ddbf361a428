"""The ranked model beside KenLM, on the same tokens at order 5.

It trains on the first 30 million characters of Wikipedia, or as many million as IGTREE_SAMPLE says, or with
IGTREE_SAMPLE=all on all of english/train. If IGTREE_FIRST_RELEASE names a checkout, that is measured too.
"""

import lzma
import os
import sys
from pathlib import Path

from benchmarks.harness import Run, header, igtree, require, row, run, workspace

BUILD = (
    "unpack `pip download --no-binary kenlm --no-deps kenlm`, build it with CMake, and put its bin on PATH"
)
TIMING = str(Path(__file__).with_name("scoring_rates.py").resolve())
Figures = dict[str, float]


def write_texts(data: Path) -> None:
    corpus, sample = data / "english/train", os.environ.get("IGTREE_SAMPLE", "30")
    if sample != "all":
        with lzma.open(corpus / "wikipedia.txt.xz", "rt", encoding="utf-8") as stream:
            corpus = Path("sample.txt")
            corpus.write_text(stream.read(int(float(sample) * 1e6)), encoding="utf-8")
    igtree("tokenize", corpus, "--lowercase", to="train.txt")
    igtree("tokenize", data / "english/test/wikipedia.txt", "--lowercase", to="test.txt")


def figures(model: str, steps: list[Run], env: dict[str, str]) -> Figures:
    return {
        "training, s": sum(step.seconds for step in steps),
        "peak memory, MB": max(step.megabytes for step in steps),
        "file, MB": Path(model).stat().st_size / 1e6,
        **run(sys.executable, "-P", TIMING, model, "test.txt", env=env).json(),
    }


def ours(env: dict[str, str]) -> Figures:
    def train(text: str) -> Run:
        return igtree("train", text, "--tokenized", "--ranked", "-o", "model", env=env)

    train("test.txt")  # Fills the compile cache.
    return figures("model", [train("train.txt")], env)


def kenlm(structure: str, counting: Run) -> Figures:
    packing = run("build_binary", "-T", ".", structure, "kenlm.arpa", "model.kenlm")
    return figures("model.kenlm", [counting, packing], {})


if __name__ == "__main__":
    first_release = os.environ.get("IGTREE_FIRST_RELEASE")
    older = {"PYTHONPATH": str(Path(first_release).resolve())} if first_release else None
    with workspace(__doc__) as data:
        require("lmplz", BUILD)
        require("build_binary", BUILD)
        write_texts(data)
        # lmplz sorts within the memory that it is given, so its peak is a setting.
        counting = run("lmplz", "-o", 5, "-S", "4G", "-T", ".", "--text", "train.txt", "--arpa", "kenlm.arpa")
        columns = {f"KenLM, {structure}": kenlm(structure, counting) for structure in ("trie", "probing")}
        if older:
            columns["first release"] = ours(older)
        now = columns["igtree"] = ours({})
        header("", *columns)
        for name in now:
            values = [column.get(name, "") for column in columns.values()]
            row(name, *([f"{value:.3f}" for value in values] if name == "perplexity" else values))

        others = {name: column for name, column in columns.items() if column is not now}
        header("igtree's figure over that of", *others)
        for name, value in now.items():
            # The others have no batch call, so theirs is a loop.
            loop = "tokens a second, `score` in a loop" if "`score_batch`" in name else name
            theirs = [column.get(loop) for column in others.values()]
            row(name, *(value / each if each else "" for each in theirs))
