"""Fixes as a unified diff. The findings say which lines change; difflib would take quadratic time to tell."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from confusables.checker import Finding
from confusables.workspace.fixing import fixed
from corpora.reading.documents import Document

_CONTEXT_LINES = 3
_NEEDS_QUOTING = re.compile(rb'["\\\x00-\x1f\x7f]')


class _Change(NamedTuple):
    """Lines of the old text, numbered from 0, and the lines of the new text that take their place."""

    old: range
    new: range


def patch_for(path: Path | None, document: Document, findings: list[Finding]) -> bytes:
    if not findings:
        return b""
    old_text, new_text = document.text, fixed(document.text, findings)
    # `patch` needs the file's own bytes, but cannot read UTF-16 or a Word document in any case.
    if document.encoding and not document.encoding.startswith(("utf-16", "utf-32")):
        old, new = _lines(document.data), _lines(document.encode(new_text))
    else:
        old, new = _lines(old_text.encode(errors="replace")), _lines(new_text.encode(errors="replace"))
    name = _header_name(path) if path else document.name.encode()
    lines = [b"--- %s\n" % name, b"+++ %s\n" % name]
    for changes in _hunks(_changes(old_text, findings)):
        lines += _hunk_lines(changes, old, new)
    return b"".join(
        line if line.endswith(b"\n") else line + b"\n\\ No newline at end of file\n" for line in lines
    )


def _header_name(path: Path) -> bytes:
    """A leading "./" suits both `patch -p0` and those that drop a folder: `git apply`, `patch -p1`."""
    real, here = path.resolve(), Path.cwd().resolve()  # Neither program follows a link.
    shown = f"./{real.relative_to(here).as_posix()}" if real.is_relative_to(here) else path.as_posix()
    name = os.fsencode(shown)
    if _NEEDS_QUOTING.search(name):
        return b'"%s"' % _NEEDS_QUOTING.sub(lambda match: b"\\%03o" % ord(match[0]), name)
    return name + b"\t" if b" " in name else name  # The tab shows where a name with spaces ends.


def _lines(data: bytes) -> list[bytes]:
    *whole, last = data.split(b"\n")
    lines = [line + b"\n" for line in whole]
    return [*lines, last] if last else lines


def _changes(text: str, findings: list[Finding]) -> list[_Change]:
    """Findings that share a line make one change. A fix can join lines, as that of "the\\nthe" does."""
    changes: list[_Change] = []
    old_line = new_line = counted_to = 0
    for finding in findings:
        lines_between = text.count("\n", counted_to, finding.start)
        old_start, new_start = old_line + lines_between, new_line + lines_between
        old_line = old_start + finding.word.count("\n")
        new_line = new_start + finding.replacements[0].count("\n")
        counted_to = finding.end
        if changes and lines_between == 0:
            earlier = changes.pop()
            old_start, new_start = earlier.old.start, earlier.new.start
        changes.append(_Change(range(old_start, old_line + 1), range(new_start, new_line + 1)))
    return changes


def _hunks(changes: list[_Change]) -> list[list[_Change]]:
    """Changes whose lines of context would meet go together."""
    hunks = [[changes[0]]]
    for change in changes[1:]:
        previous = hunks[-1][-1]
        if change.old.start - previous.old.stop <= 2 * _CONTEXT_LINES:
            hunks[-1].append(change)
        else:
            hunks.append([change])
    return hunks


def _hunk_lines(changes: list[_Change], old: list[bytes], new: list[bytes]) -> Iterator[bytes]:
    first, last = changes[0], changes[-1]
    leading, trailing = min(_CONTEXT_LINES, first.old.start), min(_CONTEXT_LINES, len(old) - last.old.stop)
    old_shown = range(first.old.start - leading, last.old.stop + trailing)
    new_shown = range(first.new.start - leading, last.new.stop + trailing)
    yield f"@@ -{old_shown.start + 1},{len(old_shown)} +{new_shown.start + 1},{len(new_shown)} @@\n".encode()
    shown_to = old_shown.start
    for change in changes:
        yield from (b" " + line for line in old[shown_to : change.old.start])
        yield from (b"-" + old[number] for number in change.old)
        yield from (b"+" + new[number] for number in change.new)
        shown_to = change.old.stop
    yield from (b" " + line for line in old[shown_to : old_shown.stop])
