"""The checker beside Harper: errors caught, false alarms and speed."""

import sys
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.errors import Report, Row, fold, our_reports, read_rows, score
from benchmarks.harness import confusables, header, median, row, run, workspace

try:
    from harper import Dialect, Linter
except ImportError:
    sys.exit("Harper is not installed: pip install harper-py")

HARPER_SHARE = 10  # It would take many minutes over all of Brown, so it gets every tenth paragraph.


def harper_reports(rows: list[Row]) -> Iterator[Report]:
    """Harper's suggestions that change exactly one word."""
    linter = Linter(Dialect.AMERICAN)
    for number, each in enumerate(rows):
        by_rule = linter.organized_lints(each["text"], language="plaintext", dedup=False)
        for lint in (lint for lints in by_rule.values() for lint in lints if lint.suggestions):
            old, new = lint.problem_text.split(" "), (lint.suggestions[0].replacement_text or "").split(" ")
            start, changes = lint.span.start, []
            for before, after in zip(old, new, strict=False):
                changes += [Report(number, start, start + len(before), fold(after))] * (before != after)
                start += len(before) + 1
            if len(old) == len(new) and len(changes) == 1:
                yield changes[0]


def accuracy(data: Path) -> None:
    sets = data / "errors/scored-sets.txt"
    web, wikipedia = (read_rows(data / f"errors/{name}.jsonl") for name in ("ud_ewt", "wikipedia_zesch_en"))
    header("checker", "text", "errors", "recall", "false alarms in the sets", "all false alarms")
    for name in ("Harper", "normal", "low", "high"):
        for rows, parts in (
            (web, {"web, all": (), "web, not tuned on": ("dev", "test")}),
            (wikipedia, {"Wikipedia": ()}),
        ):
            reports = set(
                harper_reports(rows) if name == "Harper" else our_reports(rows, "--sensitivity", name)
            )
            for part, splits in parts.items():
                errors, recall, *alarms = score(rows, reports, sets, splits)
                row(name, part, errors, f"{recall:.3f}", *(alarms if rows is web else ["", ""]))
    header("edited text", "words", "findings per 10,000 words")
    for name in ("wikipedia", "openstax", "blog18f", "brown"):
        path = data / f"english/test/{name}.txt"
        words = len(path.read_text(encoding="utf-8").split())
        row(name, words, 1e4 * len(confusables("check", path, "--format", "json").json()) / words)


def speed(brown: Path) -> None:
    text = brown.read_text(encoding="utf-8")
    Path("page.md").write_text(text[:3000], encoding="utf-8")
    pairs = [(confusables("check", "page.md"), run(sys.executable, "-c", "import numpy")) for _ in range(15)]
    page, numpy = (median(list(runs)) for runs in zip(*pairs, strict=True))
    whole = median([confusables("check", brown) for _ in range(3)])
    linter, sample = Linter(Dialect.AMERICAN), text.splitlines()[::HARPER_SHARE]
    started = time.perf_counter()
    for paragraph in sample:
        linter.organized_lints(paragraph, language="plaintext", dedup=False)
    theirs, ours = (
        len(" ".join(sample).split()) / (time.perf_counter() - started),
        len(text.split()) / whole.seconds,
    )
    header("words a second on Brown", "Harper", "confusables", "ratio")
    row("", theirs, ours, ours / theirs)
    header("whole process", "seconds", "MB")
    for name, result in (("import numpy", numpy), ("one page of Markdown", page), ("Brown", whole)):
        row(name, f"{result.seconds:.3f}", result.megabytes)


if __name__ == "__main__":
    with workspace(__doc__) as folder:
        speed(folder / "english/test/brown.txt")
        accuracy(folder)
