"""Sentences whose real errors people have marked, and a checker's score on them."""

import json
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate, permutations
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.harness import confusables

Row = dict[str, Any]


class Report(NamedTuple):
    row: int
    start: int
    end: int
    replacement: str


def fold(word: str) -> str:
    return word.lower().replace("’", "'")


def read_rows(path: Path) -> list[Row]:
    with path.open(encoding="utf-8") as lines:
        return list(map(json.loads, lines))


def our_reports(rows: list[Row], *options: str) -> Iterator[Report]:
    Path("rows.txt").write_text("\n\n".join(row["text"] for row in rows), encoding="utf-8")
    starts = list(accumulate((len(row["text"]) + 2 for row in rows), initial=0))
    for finding in confusables("check", "rows.txt", "--format", "json", *options).json():
        row = bisect_right(starts, finding["start"]) - 1
        yield Report(
            row,
            finding["start"] - starts[row],
            finding["end"] - starts[row],
            fold(finding["replacements"][0]),
        )


def score(rows: list[Row], reports: set[Report], sets: Path, splits: tuple[str | None, ...]) -> list[float]:
    """Errors within the sets, recall, and false alarms per 10,000 clean words: within the sets, and all."""
    pairs = {pair for line in sets.read_text().split() for pair in permutations(line.split("/"), 2)}
    chosen = {number: row for number, row in enumerate(rows) if row.get("split") in splits or not splits}
    errors = {
        Report(number, edit["start"], edit["end"], fold(edit["right"]))
        for number, row in chosen.items()
        for edit in row["edits"]
        if (fold(edit["wrong"]), fold(edit["right"])) in pairs
    }
    clean = {
        number: row["text"] for number, row in chosen.items() if not (row["edits"] or row.get("other_edits"))
    }
    alarms = [(fold(clean[row][start:end]), word) for row, start, end, word in reports if row in clean]
    words = max(sum(len(text.split()) for text in clean.values()), 1) / 10_000
    return [
        len(errors),
        len(errors & reports) / len(errors),
        sum(pair in pairs for pair in alarms) / words,
        len(alarms) / words,
    ]
