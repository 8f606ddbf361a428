"""The checker beside Harper and codespell: the errors that each catches, and its findings in clean text."""

import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path

from rapidfuzz.distance import Indel

from benchmarks.checking.errors import Report, Row, fold, our_reports, read_rows, score, within_sets
from benchmarks.harness import header, require, row, workspace

try:
    from harper import Dialect, Linter
except ImportError:
    sys.exit("Harper is not installed: pip install harper-py")

_NEAR = 0.65
Run = Callable[[list[Row]], Iterator[Report]]


def harper_reports(rows: list[Row]) -> Iterator[Report]:
    """Harper's suggestions, but for spelling. One that changes a single word is narrowed to that word."""
    linter = Linter(Dialect.AMERICAN)
    for number, each in enumerate(rows):
        by_rule = linter.organized_lints(each["text"], language="markdown", dedup=False)
        by_rule.pop("SpellCheck", None)
        for lint in (lint for lints in by_rule.values() for lint in lints if lint.suggestions):
            new = fold(lint.suggestions[0].replacement_text or "")
            narrowed = _one_near_word(number, lint.span.start, fold(lint.problem_text), new)
            # Its rules of style do not compare, so in clean rows only changes to a near word count.
            if narrowed or each["edits"]:
                yield narrowed or Report(number, lint.span.start, lint.span.end, new)


def _one_near_word(number: int, start: int, old: str, new: str) -> Report | None:
    old_words, new_words = old.split(" "), new.split(" ")
    changed = [at for at, pair in enumerate(zip(old_words, new_words, strict=False)) if pair[0] != pair[1]]
    if len(old_words) != len(new_words) or len(changed) != 1:
        return None
    before, after = old_words[changed[0]], new_words[changed[0]]
    start += sum(len(word) + 1 for word in old_words[: changed[0]])
    is_near = Indel.normalized_similarity(before, after) >= _NEAR
    return Report(number, start, start + len(before), after) if is_near else None


def codespell_reports(rows: list[Row]) -> Iterator[Report]:
    Path("lines.txt").write_text("".join(each["text"] + "\n" for each in rows), encoding="utf-8")
    output = subprocess.run(["codespell", "lines.txt"], capture_output=True, encoding="utf-8").stdout
    for line in output.splitlines():
        _, number, change = line.split(":", 2)
        old, _, offered = change.strip().partition(" ==> ")
        start = rows[int(number) - 1]["text"].find(old)
        yield Report(
            int(number) - 1, start, start + len(old), fold(offered.replace("|", ",").split(",")[0].strip())
        )


def ours(*options: str) -> Run:
    return lambda rows: our_reports(rows, *options)


CHECKERS: dict[str, Run] = {
    "Harper": harper_reports,
    "codespell": codespell_reports,
    "confusables": ours(),
    "`--disable typo`": ours("--disable", "typo"),
    "the same, `low`": ours("--disable", "typo", "--sensitivity", "low"),
    "the same, `high`": ours("--disable", "typo", "--sensitivity", "high"),
    "`--fast`": ours("--fast"),
    "`--spelling`": ours("--spelling"),
}


def main(errors: Path) -> None:
    texts = {
        name: read_rows(errors / f"{name}.jsonl", held_out=True)
        for name in ("docs-test", "ud_ewt", "wikipedia_zesch_en")
    }
    texts["all web"] = read_rows(errors / "ud_ewt.jsonl")
    reports = cache(lambda checker, text: list(CHECKERS[checker](texts[text])))
    header("documentation", "slips, %", "forms, %", "doubled, %", "non-words, %", "findings")
    for checker in CHECKERS:
        found = score(texts["docs-test"], reports(checker, "docs-test"))
        row(checker, *map(found.percent, ("slip", "form", "doubled", "non-word")), found.findings_per_10k)
    header("other text", "web: real words, %", "non-words, %", "findings", "Wikipedia: real words, %")
    for checker in CHECKERS:
        web, wikipedia = (
            score(texts[text], reports(checker, text)) for text in ("ud_ewt", "wikipedia_zesch_en")
        )
        row(
            checker,
            web.percent("real-word"),
            web.percent("non-word"),
            web.findings_per_10k,
            wikipedia.percent("real-word"),
        )
    header("the scored sets, all web rows", "caught, %", "findings")
    for checker in ("Harper", "confusables", "`--fast`"):
        found = within_sets(texts["all web"], reports(checker, "all web"), errors / "scored-sets.txt")
        row(checker, found.percent("set"), found.findings_per_10k)


if __name__ == "__main__":
    with workspace(__doc__) as data:
        require("codespell", "pip install codespell")
        main(data / "errors")
