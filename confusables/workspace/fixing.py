"""Applying findings to a text and to its file. A finding's first replacement is the one applied."""

from bisect import bisect_right
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from confusables.checker import Finding, is_sure, line_starts
from corpora.reading.documents import Document
from corpora.support.atomic import atomic_write, check_writable
from corpora.support.errors import InputError, describe_os_error


class Decision(NamedTuple):
    """What to do with a document's findings. Both lists are in the order of the text."""

    accepted: list[Finding]
    left: list[Finding]


def accept_all(findings: list[Finding]) -> Decision:
    return Decision(accepted=findings, left=[])


def accept_sure(findings: list[Finding]) -> Decision:
    return Decision(
        accepted=[finding for finding in findings if is_sure(finding)],
        left=[finding for finding in findings if not is_sure(finding)],
    )


def keeping_tables(decision: Decision, document: Document) -> Decision:
    """In a table of reStructuredText, an edit that would move a column is left to the writer."""
    if document.markup != "rst" or not decision.accepted:
        return decision
    from corpora.markup.rst import table_spans

    edges = [edge for span in table_spans(document.text) for edge in span]
    accepted, left = [], list(decision.left)
    for finding in decision.accepted:
        in_table = bisect_right(edges, finding.start) % 2 == 1
        if in_table and len(finding.replacements[0]) != len(finding.word):
            left.append(finding)
        else:
            accepted.append(finding)
    return Decision(accepted, sorted(left))


def fixed(text: str, findings: list[Finding]) -> str:
    pieces, at = [], 0
    for finding in findings:
        pieces += [text[at : finding.start], finding.replacements[0]]
        at = finding.end
    return "".join(pieces) + text[at:]


def moved(decision: Decision, fixed_text: str) -> list[Finding]:
    """The findings that are left, at the places that they have once the accepted ones are applied."""
    ends = [finding.end for finding in decision.accepted]
    growths = (len(finding.replacements[0]) - len(finding.word) for finding in decision.accepted)
    shift_after = list(accumulate(growths, initial=0))  # By the number of edits that come first.
    starts = line_starts(fixed_text)
    findings = []
    for finding in decision.left:
        shift = shift_after[bisect_right(ends, finding.start)]
        start, end = finding.start + shift, finding.end + shift
        line = bisect_right(starts, start)
        findings.append(
            finding._replace(start=start, end=end, line=line, column=start - starts[line - 1] + 1)
        )
    return findings


def check_rewritable(path: Path, document: Document) -> None:
    """Raise InputError unless `document` is what `path` holds, and can be written back there."""
    document.encode(document.text)
    try:
        is_unchanged = path.is_file() and path.read_bytes() == document.data
    except OSError as error:
        raise InputError(f"{document.name}: cannot read: {describe_os_error(error)}") from None
    if not is_unchanged:
        raise InputError(f"{document.name}: is compressed or has just changed, so it is left as it is")
    check_writable(path)


def rewrite(path: Path, document: Document, text: str) -> None:
    data = document.encode(text)
    check_rewritable(path, document)
    with atomic_write(path) as stream:
        stream.write(data)
