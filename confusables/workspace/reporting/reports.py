"""Findings as text for people, and in the formats that programs read."""

import json
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from confusables.checker import Finding
from igtree import __version__
from igtree.cli.shell import printable

_EXCERPT = 60  # Characters shown on each side of the word.


class Located(NamedTuple):
    path: str
    finding: Finding
    before: str
    after: str

    @classmethod
    def of(cls, path: str, text: str, finding: Finding) -> "Located":
        line_start = finding.start - finding.column + 1
        before = text[max(line_start, finding.start - _EXCERPT) : finding.start]
        after = text[finding.end : finding.end + _EXCERPT].replace("\r", "\n").partition("\n")[0]
        return cls(
            path,
            finding,
            "…" * (finding.column > _EXCERPT + 1) + before,
            after + "…" * (len(after) == _EXCERPT),
        )


def message(finding: Finding) -> str:
    return f'"{finding.word}" may be a mistake for "{finding.replacements[0]}"'


def as_text(found: list[Located]) -> Iterator[str]:
    for path, finding, before, after in found:
        before, after = before.replace("\t", " "), after.replace("\t", " ")
        yield printable(f"{path}:{finding.line}:{finding.column}: {message(finding)} [{finding.rule}]")
        yield printable(f"    {before}{finding.word}{after}")
        yield "    " + " " * _width(before) + "^" * _width(finding.word)
        yield printable(f"    {finding.evidence}")


def as_json(found: list[Located]) -> Iterator[str]:
    yield json.dumps([{"path": each.path, **each.finding._asdict()} for each in found], ensure_ascii=False)


def as_github(found: list[Located]) -> Iterator[str]:
    def escaped(text: str, also: str = "") -> str:
        return "".join(f"%{ord(char):02X}" if char in "%\r\n" + also else char for char in text)

    for path, finding, *_ in found:
        place = f"line={finding.line},col={finding.column},endColumn={finding.column + len(finding.word)}"
        text = escaped(f"{message(finding)}. {finding.evidence}")
        yield f"::warning file={escaped(path, ':,')},{place},title={escaped(finding.rule, ':,')}::{text}"


def as_sarif(found: list[Located]) -> Iterator[str]:
    rules = [
        {"id": rule, "shortDescription": {"text": f"Possible mistake: {rule}"}}
        for rule in sorted({each.finding.rule for each in found})
    ]
    run = {
        "tool": {"driver": {"name": "confusables", "version": __version__, "rules": rules}},
        "columnKind": "unicodeCodePoints",
        "results": [_sarif_result(each.path, each.finding) for each in found],
    }
    schema = "https://json.schemastore.org/sarif-2.1.0.json"
    yield json.dumps({"$schema": schema, "version": "2.1.0", "runs": [run]}, ensure_ascii=False, indent=2)


REPORTS = {"text": as_text, "json": as_json, "sarif": as_sarif, "github": as_github}


def _sarif_result(path: str, finding: Finding) -> dict[str, Any]:
    from urllib.parse import quote

    file = {
        "uri": Path(path).as_uri()
        if Path(path).is_absolute()
        else quote(Path(path).as_posix(), errors="surrogateescape")
    }
    region = {
        "startLine": finding.line,
        "startColumn": finding.column,
        "endColumn": finding.column + len(finding.word),
    }
    changes = [{"deletedRegion": region, "insertedContent": {"text": word}} for word in finding.replacements]
    return {
        "ruleId": finding.rule,
        "level": "warning",
        # Square brackets would start a link.
        "message": {
            "text": f"{message(finding)}. {finding.evidence}".replace("[", "\\[").replace("]", "\\]")
        },
        "locations": [{"physicalLocation": {"artifactLocation": file, "region": region}}],
        "fixes": [
            {"artifactChanges": [{"artifactLocation": file, "replacements": [change]}]} for change in changes
        ],
    }


def _width(text: str) -> int:
    visible = (char for char in text if unicodedata.category(char) not in ("Mn", "Me", "Cf"))
    return sum(2 if unicodedata.east_asian_width(char) in "WF" else 1 for char in visible)
