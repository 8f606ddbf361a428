"""Sentences whose real errors people have marked, and a checker's score on them."""

import json
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import accumulate, permutations
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.harness import confusables

Row = dict[str, Any]
_LEAD = "&#32;"  # A space that keeps a row from opening a list or a heading.


class Report(NamedTuple):
    row: int
    start: int
    end: int
    replacement: str


class Score(NamedTuple):
    caught: Counter[str]  # By the kind of error.
    errors: Counter[str]
    findings_per_10k: float  # In the rows without a marked error.

    def percent(self, *kinds: str) -> float:
        return 100 * sum(self.caught[kind] for kind in kinds) / sum(self.errors[kind] for kind in kinds)


def fold(word: str) -> str:
    return word.lower().replace("’", "'")


def read_rows(path: Path, *, held_out: bool = False) -> list[Row]:
    with path.open(encoding="utf-8") as lines:
        return [row for row in map(json.loads, lines) if not (held_out and row.get("split") == "train")]


def as_markdown(rows: list[Row]) -> str:
    return "".join(f"{_LEAD}{row['text']}\n\n" for row in rows)


def reports_of(rows: list[Row], findings: Iterable[dict[str, Any]]) -> Iterator[Report]:
    """From the findings in `as_markdown(rows)`."""
    starts = list(accumulate((len(as_markdown([row])) for row in rows), initial=len(_LEAD)))
    for finding in findings:
        row = bisect_right(starts, finding["start"]) - 1
        start, end = finding["start"] - starts[row], finding["end"] - starts[row]
        yield Report(row, start, end, fold(finding["replacements"][0]))


def our_reports(rows: list[Row], *options: str) -> Iterator[Report]:
    Path("rows.md").write_text(as_markdown(rows), encoding="utf-8")
    return reports_of(rows, confusables("check", "rows.md", "--format", "json", *options).json())


def is_clean(row: Row) -> bool:
    return not row["edits"] and not row.get("other_edits")


def mends(report: Report, text: str, edit: dict[str, Any]) -> bool:
    """Whether the report overlaps the error, and its replacement gives the corrected text."""
    ours = text[: report.start] + report.replacement + text[report.end :]
    theirs = text[: edit["start"]] + edit["right"] + text[edit["end"] :]
    return (
        report.start < edit["end"]
        and edit["start"] < report.end
        and fold(ours).split() == fold(theirs).split()
    )


def score(rows: list[Row], reports: Iterable[Report]) -> Score:
    reports = set(reports)
    caught = {
        (report.row, edit["start"], edit["kind"])
        for report in reports
        for edit in rows[report.row]["edits"]
        if mends(report, rows[report.row]["text"], edit)
    }
    alarms = {(report.row, report.start) for report in reports if is_clean(rows[report.row])}
    clean_words = sum(len(row["text"].split()) for row in rows if is_clean(row))
    errors = Counter(edit["kind"] for row in rows for edit in row["edits"])
    return Score(Counter(kind for *_, kind in caught), errors, 1e4 * len(alarms) / max(clean_words, 1))


def within_sets(rows: list[Row], reports: Iterable[Report], sets: Path) -> Score:
    """The score on the errors and reports whose two words are in one set, as the kind "set"."""
    pairs = {pair for line in sets.read_text().split() for pair in permutations(line.split("/"), 2)}

    def kind_of(edit: dict[str, Any]) -> str:
        return "set" if (fold(edit["wrong"]), fold(edit["right"])) in pairs else "other"

    relabelled = [row | {"edits": [edit | {"kind": kind_of(edit)} for edit in row["edits"]]} for row in rows]
    own = [
        each
        for each in reports
        if (fold(rows[each.row]["text"][each.start : each.end]), each.replacement) in pairs
    ]
    return score(relabelled, own)
