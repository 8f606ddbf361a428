"""The findings that a project has chosen to live with for now.

A finding is known by its word and the text around it, never by its line number, so it stays known when
other parts of the file change, when its paragraph is wrapped anew, and whatever the line ends are.
"""

import json
import os
import re
from collections import defaultdict
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import NamedTuple, Self

from confusables.checker import Finding
from confusables.workspace.reporting.wording import on_one_line
from corpora.reading.sources import Source
from corpora.support.atomic import atomic_write
from corpora.support.errors import InputError
from corpora.support.system import composed

_KIND, _VERSION = "confusables-baseline", 1
_NEARBY_WORDS = 3
_NEARBY_CHARACTERS = 80
_WORD = re.compile(r"\w+(?:['’]\w+)*")
_PARAGRAPH_END = re.compile(r"\n[ \t]*\n")


class _Entry(NamedTuple):
    before: str  # The nearest words in its paragraph.
    word: str
    after: str
    line: str  # The nearby part of its line.


# The ways in which a finding can be an entry, surest first. Each gives what the two must have in common,
# besides the word. An empty value is too little to go by.
_LIKENESSES: tuple[Callable[[_Entry], Hashable], ...] = (
    lambda entry: entry,
    lambda entry: (entry.before, entry.after),  # The paragraph was wrapped anew.
    lambda entry: entry.line,  # The lines around it changed.
    lambda entry: entry.before,  # The words on one side changed.
    lambda entry: entry.after,
)


class Baseline:
    """Files are named relative to the baseline's own folder, so it serves from any working folder."""

    def __init__(self, path: Path, entries: dict[str, list[_Entry]]) -> None:
        self._path, self._entries = path, entries
        self._spellings = {_folded(name): name for name in entries}

    @classmethod
    def load(cls, path: Path, *, missing_ok: bool = False) -> Self:
        if not path.exists():
            if missing_ok:
                return cls(path, {})
            raise InputError(f"{path}: there is no such baseline; write it with --write-baseline {path}")
        text = "".join(Source(str(path), path).read())
        return cls(path, _parse(path, text) if text.strip() else {})

    def unknown(self, file: Path | None, text: str, findings: list[Finding]) -> list[Finding]:
        """The findings that are not in the baseline. An entry hides one finding at most."""
        entries = self._entries.get(self._as_recorded(self._name_of(file)), [])
        if not entries:
            return findings
        new = {finding: _entry_of(text, finding) for finding in findings}
        for likeness in _LIKENESSES:
            unused = defaultdict(list)
            for entry in entries:
                unused[entry.word, likeness(entry)].append(entry)
            for finding, entry in list(new.items()):
                if likeness(entry) and unused[entry.word, likeness(entry)]:
                    unused[entry.word, likeness(entry)].pop()
                    del new[finding]
            entries = [entry for alike in unused.values() for entry in alike]
        return list(new)

    def record(self, file: Path | None, text: str, findings: list[Finding]) -> None:
        """Make `findings` the entries of `file`, which is None for standard input."""
        name = self._name_of(file)
        self._entries.pop(self._as_recorded(name), None)
        self._entries[name] = [_entry_of(text, finding) for finding in findings]

    def save(self) -> None:
        """Files that are gone are dropped. The order is fixed, so that version control shows real changes."""
        files = {
            name: [entry._asdict() for entry in entries]
            for name, entries in sorted(self._entries.items())
            if entries and (name == "-" or (self._path.parent / name).exists())
        }
        text = json.dumps({_KIND: _VERSION, "files": files}, ensure_ascii=False, indent=1)
        with atomic_write(self._path) as stream:
            stream.write(f"{text}\n".encode(errors="backslashreplace"))

    def _name_of(self, file: Path | None) -> str:
        if file is None:
            return "-"
        try:
            return Path(os.path.relpath(file.resolve(), self._path.parent.resolve())).as_posix()
        except ValueError:  # On Windows, it is on another drive.
            return file.resolve().as_posix()

    def _as_recorded(self, name: str) -> str:
        recorded = self._spellings.get(_folded(name), name)
        return recorded if name not in self._entries and self._stands_for(recorded, name) else name

    def _stands_for(self, recorded: str, name: str) -> bool:
        """Whether the names differ only as one file's do on macOS: in how accents are stored, or in case."""
        try:
            return (self._path.parent / recorded).samefile(self._path.parent / name)
        except OSError:  # The baseline may be from another system.
            return composed(recorded) == composed(name)


def _folded(name: str) -> str:
    return composed(name).casefold()


def _entry_of(text: str, finding: Finding) -> _Entry:
    # Twice as much is taken as is kept, so that the kind of line end does not move the cut.
    reach = 2 * _NEARBY_CHARACTERS
    before = _with_line_feeds(text[max(0, finding.start - reach) : finding.start])[-_NEARBY_CHARACTERS:]
    after = _with_line_feeds(text[finding.end : finding.end + reach])[:_NEARBY_CHARACTERS]
    return _Entry(
        before=" ".join(_WORD.findall(_PARAGRAPH_END.split(before)[-1])[-_NEARBY_WORDS:]),
        word=on_one_line(finding.word),
        after=" ".join(_WORD.findall(_PARAGRAPH_END.split(after)[0])[:_NEARBY_WORDS]),
        line=on_one_line(before.rpartition("\n")[2] + finding.word + after.partition("\n")[0]),
    )


def _with_line_feeds(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _parse(path: Path, text: str) -> dict[str, list[_Entry]]:
    try:
        stored = json.loads(text)
        version = stored[_KIND]
        if version == _VERSION:
            return {name: list(map(_parse_entry, entries)) for name, entries in stored["files"].items()}
    except json.JSONDecodeError as error:
        raise InputError(f"{path}: is not a baseline, for it is not valid JSON: {error}") from None
    except (ValueError, RecursionError, LookupError, TypeError, AttributeError):
        raise InputError(f"{path}: is not a baseline as --write-baseline writes one") from None
    raise InputError(f"{path}: is a baseline of version {version!r}, and this release reads {_VERSION}")


def _parse_entry(stored: dict[str, object]) -> _Entry:
    return _Entry(*(str(stored[field]) for field in _Entry._fields))
