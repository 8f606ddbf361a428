"""Applying findings to a text."""

from collections.abc import Iterator
from itertools import groupby

from confusables.checker import Finding

_CONTEXT_LINES = 3


def fixed(text: str, findings: list[Finding]) -> str:
    pieces, at = [], 0
    for finding in findings:
        pieces += [text[at : finding.start], finding.replacements[0]]
        at = finding.end
    return "".join(pieces) + text[at:]


def unified_diff(name: str, old: bytes, new: bytes) -> Iterator[bytes]:
    """A patch between two texts with the same lines. difflib would take quadratic time to find that out."""
    before, after = _lines(old), _lines(new)
    changed = [at for at, line in enumerate(before) if line != after[at]]
    shown = sorted(
        {
            near
            for at in changed
            for near in range(max(0, at - _CONTEXT_LINES), min(len(before), at + _CONTEXT_LINES + 1))
        }
    )
    if shown:
        yield f"--- {name}\n+++ {name}\n".encode(errors="surrogateescape")
    for _, run in groupby(enumerate(shown), lambda pair: pair[1] - pair[0]):
        hunk = [at for _, at in run]
        yield f"@@ -{hunk[0] + 1},{len(hunk)} +{hunk[0] + 1},{len(hunk)} @@\n".encode()
        for at in hunk:
            for line in (
                [b" " + before[at]] if before[at] == after[at] else [b"-" + before[at], b"+" + after[at]]
            ):
                yield line if line.endswith(b"\n") else line + b"\n\\ No newline at end of file\n"


def _lines(data: bytes) -> list[bytes]:
    *lines, last = data.split(b"\n")
    return [line + b"\n" for line in lines] + ([last] if last else [])
