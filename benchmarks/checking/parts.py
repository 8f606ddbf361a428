"""What the experts of the sets, the two-sided trie and the network each add to the checker."""

from collections.abc import Iterator
from typing import NamedTuple
from unittest.mock import patch

from benchmarks.checking.errors import Report, Row, as_markdown, read_rows, reports_of, score
from benchmarks.harness import header, row, workspace
from confusables import Checker
from confusables.judging.judges import bundled_judges
from confusables.rules.any_word import AnyWord
from confusables.rules.catalogue import RULES
from confusables.rules.sets import Sets


class Parts(NamedTuple):
    rules: tuple[type, ...]
    network: bool
    last_judge: str = "any word, reread"


PARTS = {
    "the experts": Parts((Sets,), network=False),
    "the trie": Parts((AnyWord,), network=False),
    "the trie and the experts": Parts((Sets, AnyWord), network=False),
    "the trie and the network": Parts((AnyWord,), network=True, last_judge="any word, read"),
    "with the experts, a second reading and habits": Parts((AnyWord,), network=True),
    "with a/an, doubled, split and joined words": Parts(RULES, network=True),
}


def reports(rows: list[Row], parts: Parts) -> Iterator[Report]:
    with (
        patch("confusables.rules.examining.RULES", parts.rules),
        patch.dict(bundled_judges(), {"any word, reread": bundled_judges()[parts.last_judge]}),
    ):
        findings = Checker(disable=["typo"], fast=not parts.network).check(as_markdown(rows), "markdown")
    return reports_of(rows, (each._asdict() for each in findings))


if __name__ == "__main__":
    with workspace(__doc__) as data:
        texts = [
            read_rows(data / f"errors/{name}.jsonl", held_out=True)
            for name in ("docs-test", "ud_ewt", "wikipedia_zesch_en")
        ]
        header(
            "judged by",
            "documentation: slips, %",
            "forms, %",
            "findings",
            "web, %",
            "findings",
            "Wikipedia, %",
        )
        for name, parts in PARTS.items():
            docs, web, wikipedia = (score(rows, reports(rows, parts)) for rows in texts)
            in_docs = docs.percent("slip"), docs.percent("form"), docs.findings_per_10k
            row(
                name, *in_docs, web.percent("real-word"), web.findings_per_10k, wikipedia.percent("real-word")
            )
