"""Findings in SARIF 2.1.0, which code-scanning services and their viewers read."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import quote

from confusables.workspace.reporting.positions import end_of
from confusables.workspace.reporting.reports import Located
from confusables.workspace.reporting.wording import describe_rule, message_with_evidence
from confusables.workspace.selection import STANDARD_INPUT
from igtree import __version__

_SCHEMA = "https://json.schemastore.org/sarif-2.1.0.json"


def as_sarif(found: list[Located]) -> Iterator[str]:
    rules = [_rule(name) for name in sorted({each.finding.rule for each in found})]
    unseen_texts = {each.path: each.unseen_text for each in found}
    indexes = {path: index for index, path in enumerate(unseen_texts)}
    run = {
        "tool": {"driver": {"name": "confusables", "version": __version__, "rules": rules}},
        "columnKind": "unicodeCodePoints",
        "newlineSequences": ["\r\n", "\n", "\r"],
        "artifacts": [_artifact(path, text) for path, text in unseen_texts.items()],
        "results": [_result(each, indexes[each.path]) for each in found],
    }
    yield json.dumps({"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}, ensure_ascii=False, indent=2)


def _rule(name: str) -> dict[str, Any]:
    description, category = describe_rule(name)
    return {
        "id": name,
        "shortDescription": {"text": description},
        "help": {"text": f"{description}. To turn this rule off, run with --disable {name}."},
        "properties": {"tags": [category]},
    }


def _artifact(path: str, unseen_text: str | None) -> dict[str, Any]:
    """Where the file itself has no lines to show, a viewer gets the text that the lines count in."""
    artifact: dict[str, Any] = {"location": {"uri": _uri(path)}}
    if path == STANDARD_INPUT:
        artifact["roles"] = ["standardStream"]
    if unseen_text is not None:
        artifact["description"] = {"text": "The text that was read. Lines and columns count in it."}
        artifact["contents"] = {"text": unseen_text}
    return artifact


def _uri(path: str) -> str:
    if path == STANDARD_INPUT:
        return "stdin"
    if Path(path).is_absolute():
        return Path(path).as_uri()
    return quote(Path(path).as_posix(), errors="surrogateescape")


def _result(located: Located, artifact_index: int) -> dict[str, Any]:
    finding, end = located.finding, end_of(located.finding)
    file = {"uri": _uri(located.path), "index": artifact_index}
    region: dict[str, Any] = {
        "startLine": finding.line,
        "startColumn": finding.column,
        "endColumn": end.column,
    }
    if end.line != finding.line:
        region["endLine"] = end.line
    # Square brackets would start a link.
    text = message_with_evidence(finding).replace("[", "\\[").replace("]", "\\]")
    place = {"artifactLocation": file, "region": region}
    result: dict[str, Any] = {
        "ruleId": finding.rule,
        "level": "warning",
        "message": {"text": text},
        "locations": [{"physicalLocation": place}],
    }
    if located.unseen_text is None:
        result["fixes"] = [_fix(file, region, replacement) for replacement in finding.replacements]
    else:  # A fix would damage the file. The words around the finding let a reader search for it.
        region["snippet"] = {"text": finding.word}
        excerpt = located.before + finding.word + located.after
        place["contextRegion"] = {
            "startLine": finding.line,
            "endLine": end.line,
            "snippet": {"text": excerpt},
        }
    return result


def _fix(file: dict[str, Any], region: dict[str, Any], replacement: str) -> dict[str, Any]:
    change = {"deletedRegion": region, "insertedContent": {"text": replacement}}
    return {"artifactChanges": [{"artifactLocation": file, "replacements": [change]}]}
