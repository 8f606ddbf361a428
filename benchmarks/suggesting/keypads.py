"""Every keypad ranker and scorer, in English and Swedish, and the parser's attachment score."""

from pathlib import Path
from typing import Any

import igtree
from benchmarks.harness import documents, first_words, header, row, workspace
from benchmarks.harness import igtree as command
from corpora.reading.sources import find_sources
from corpora.tokens.conllu import read_treebank
from corpora.tokens.stream import Reading, read_corpus
from corpora.tokens.tokenizer import Tokenizer
from igtree.evaluation.keypad import evaluate_keypad, tune_scorers
from igtree.syntax.dependencies.parsing import attachment_score
from igtree.syntax.scorers import Scorers

TOKENS, TUNING_WORDS = 20_000_000, 30_000  # The rules and the affinities learn from no more.
DEPENDENCIES = ["parse", "word-link", "tag-link"]
ALL = ["tags", "affinity", *DEPENDENCIES]
# A ranker, the scores added to it, and the syntax paper's error reduction.
ROWS = [
    ("frequency", [], "0"),
    ("frequency", ["tags"], "4.7"),
    ("frequency", ["affinity"], "4.2"),
    ("frequency", DEPENDENCIES, "7.1"),
    ("frequency", ALL, "13.6"),
    ("rules", [], ""),
    ("bigram", [], "21.9"),
    ("bigram", ["tags"], "26.5"),
    ("bigram", ["affinity"], "23.8"),
    ("bigram", DEPENDENCIES, "24.8"),
    ("bigram", ALL, "29.4"),
    ("trie", [], ""),
    ("pipeline", [], ""),
    ("pipeline", ALL, ""),
]


def measure(
    language: str, training: Any, tuning: str, test: str, treebank: list[Path], held_out: Path
) -> None:
    model, lines = igtree.train(training, ranked=True), test.split("\n")
    corpus = read_corpus(
        find_sources(training[::-1]), Reading(Tokenizer(lowercase=True)), padding=2, limit=TOKENS
    )
    scorers = Scorers.train(read_treebank(treebank), corpus)
    command("keypad-rules", *training[::-1], "--tokens", TOKENS, "-o", "rules")
    header(language, "KSPC", "accuracy, %", "error reduction, %", "the paper's", "99th percentile, ms")

    def report(name: str, ranker: str, context: str, paper: str) -> None:
        score = evaluate_keypad(igtree.Predictor(model, ranker=ranker), lines, context)
        row(name, f"{score.kspc:.5f}", f"{score.accuracy:.2f}", score.error_reduction, paper, score.p99_ms)

    for base, added, paper in ROWS:
        if added:
            tuned = tune_scorers(
                igtree.Predictor(model),
                scorers,
                [base, *added],
                first_words(tuning, TUNING_WORDS),
                "sentence",
            )
            tuned.save("scorers")
        name = "all scorers" if added == ALL else "dependencies" if added == DEPENDENCIES else "".join(added)
        report(f"{base} + {name}" if added else base, "scorers" if added else base, "sentence", paper)
    for context in ("paragraph", "document"):
        report(f"pipeline, given the {context}", "pipeline", context, "")
    rules = [line for line in Path("rules").read_text(encoding="utf-8").splitlines() if line[0] != "#"]
    firsts = {tuple(rule.split()[:3]): rule for rule in reversed(rules)}
    print(f"\n{len(rules):,} rules in {Path('rules').stat().st_size:,} bytes, such as:")
    print(
        *list(reversed(firsts.values()))[:1],
        *(firsts.get((old, "->", new), "") for old, new in (("of", "me"), ("in", "go"))),
        sep="\n",
    )
    header("beam", "unlabelled attachment, %")
    for width in (1, 4):
        row(width, f"{attachment_score(scorers.guide, read_treebank(held_out), width):.2f}")


if __name__ == "__main__":
    with workspace(__doc__) as data:
        trees = {path.name.removesuffix(".conllu.xz"): path for path in (data / "treebanks").iterdir()}
        wikipedia = [
            (data / f"english/{part}/wikipedia.txt").read_text(encoding="utf-8") for part in ("dev", "test")
        ]
        files = sorted((data / "english/train").iterdir())
        measure("English", files, *wikipedia, [trees["en_ewt-ud-train"]], trees["en_ewt-ud-test"])
        novels = documents(data / "languages/sv-eltec.txt.xz")
        cut = len(novels) // 20
        Path("novels.txt").write_text("\n\n".join(novels[2 * cut :]), encoding="utf-8")
        measure(
            "Swedish",
            [Path("novels.txt")],
            "\n\n".join(novels[:cut]),
            "\n".join(first_words("\n\n".join(novels[cut : 2 * cut]), 50_000)),
            [trees["sv_talbanken-ud-test"], trees["sv_pud-ud-test"]],
            trees["sv_talbanken-ud-dev"],
        )
