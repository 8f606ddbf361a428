"""Findings as text for people, and in the formats that programs read. Each report yields its lines."""

import json
import os
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple, Self

from confusables.checker import Finding
from confusables.workspace.reporting.positions import end_of
from confusables.workspace.reporting.wording import message, message_with_evidence, on_one_line
from igtree.frontend.shell import printable

_EXCERPT = 60  # Characters kept on each side of the word.
_ZERO_WIDTH = ("Mn", "Me", "Cf")  # Unicode's categories of combining marks and format characters.
_DOUBLE_WIDTH = ("W", "F")


class Located(NamedTuple):
    """A finding with what a report needs of its file, so that the text need not be kept."""

    path: str
    finding: Finding
    before: str  # The nearby part of its line, with "…" where that is cut.
    after: str
    # The whole text, if opening `path` would not show it: a pipe, a Word document, a compressed file.
    unseen_text: str | None = None

    @classmethod
    def of(cls, path: str, text: str, finding: Finding, *, is_unseen: bool = False) -> Self:
        line_start = finding.start - (finding.column - 1)
        before = text[max(line_start, finding.start - _EXCERPT) : finding.start]
        if finding.start - line_start > _EXCERPT:
            before = "…" + before
        after = text[finding.end : finding.end + _EXCERPT + 1].replace("\r", "\n").partition("\n")[0]
        if len(after) > _EXCERPT:
            after = after[:_EXCERPT] + "…"
        return cls(path, finding, before, after, text if is_unseen else None)


def as_text(found: list[Located]) -> Iterator[str]:
    for path, finding, before, after, _ in found:
        before, word, after = before.replace("\t", " "), on_one_line(finding.word), after.replace("\t", " ")
        yield printable(f"{path}:{finding.line}:{finding.column}: {message(finding)} [{finding.rule}]")
        yield printable(f"    {before}{word}{after}")
        yield "    " + " " * _width(before) + "^" * _width(word)
        yield printable(f"    {finding.evidence}")


def as_json(found: list[Located]) -> Iterator[str]:
    yield json.dumps([{"path": each.path, **each.finding._asdict()} for each in found], ensure_ascii=False)


def as_github(found: list[Located]) -> Iterator[str]:
    for path, finding, *_ in found:
        end = end_of(finding)
        if end.line == finding.line:
            place = f"line={finding.line},col={finding.column},endColumn={end.column}"
        else:  # An annotation of several lines may have no columns.
            place = f"line={finding.line},endLine={end.line}"
        file, title = _escaped(path.replace(os.sep, "/"), also=":,"), _escaped(finding.rule, also=":,")
        yield f"::warning file={file},{place},title={title}::{_escaped(message_with_evidence(finding))}"


def _escaped(text: str, also: str = "") -> str:
    """For a workflow command of GitHub's."""
    return "".join(f"%{ord(char):02X}" if char in "%\r\n" + also else char for char in text)


def _width(text: str) -> int:
    """The columns that `text` takes in a terminal."""
    visible = (char for char in text if unicodedata.category(char) not in _ZERO_WIDTH)
    return sum(2 if unicodedata.east_asian_width(char) in _DOUBLE_WIDTH else 1 for char in visible)
