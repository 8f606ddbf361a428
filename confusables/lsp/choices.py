"""What the writer has turned off from the editor, kept across restarts."""

import hashlib
from pathlib import Path
from typing import Any

import platformdirs
import tomlkit

from confusables.checker import Finding
from confusables.settings import FILE_NAMES, Settings, find_settings, read_settings
from corpora.atomic import atomic_write
from corpora.documents import read_document
from corpora.errors import InputError, describe_os_error
from corpora.sources import Source

_NEARBY_WORDS = 2


def mark_of(uri: str, text: str, finding: Finding) -> str:
    """Names a finding by its file and the words around it, so it outlasts edits and reveals no text."""
    before = text[max(0, finding.start - 80) : finding.start].rpartition("\n\n")[2].split()[-_NEARBY_WORDS:]
    after = text[finding.end : finding.end + 80].partition("\n\n")[0].split()[:_NEARBY_WORDS]
    described = "\n".join([uri, finding.rule, *before, finding.word, *after])
    return hashlib.sha256(described.encode(errors="replace")).hexdigest()[:32]


class Choices:
    """Rules and words go into the project's settings, where CI finds them too, or else the writer's own."""

    def __init__(self) -> None:
        folder = platformdirs.user_config_path("confusables", appauthor=False)
        self._own_settings, self._marks = folder / FILE_NAMES[0], folder / "ignored.txt"

    def settings(self, folder: Path | None) -> Settings:
        own = (self._own_settings.is_file() and read_settings(self._own_settings)) or Settings()
        found = find_settings(folder) if folder else Settings()
        return found.overruled(disable=own.disable, words=own.words) if found.file else own

    def ignored(self) -> set[str]:
        return set(self._marks.read_text("ascii", "replace").split()) if self._marks.is_file() else set()

    def ignore(self, mark: str) -> None:
        _append_line(self._marks, mark)

    def add(self, key: str, value: str, folder: Path | None, root: Path | None) -> None:
        """Add to the list `key` in the settings of a document in `folder`, which lies under `root`."""
        found = find_settings(folder).file if folder else None
        path = found or (root / FILE_NAMES[0] if root else self._own_settings)
        if path.is_file():
            read_settings(path)  # Leave a broken file alone.
        document = read_document(Source(str(path), path)) if path.is_file() else None
        table: Any = tomlkit.parse(document.text if document else "")
        ours = table["tool"]["confusables"] if "confusables" in table.get("tool", {}) else table
        if key == "words" and "word-list" in ours:
            _append_line(path.parent / ours["word-list"], value)
        elif value not in ours.get(key, ()):
            ours.setdefault(key, tomlkit.array())
            ours[key].append(value)
            text = tomlkit.dumps(table)
            _write(path, document.encode(text) if document else text.encode())


def _append_line(path: Path, line: str) -> None:
    if not path.is_file():
        _write(path, f"{line}\n".encode())
        return
    document = read_document(Source(str(path), path))
    old, end = document.text, "\r\n" if "\r\n" in document.text else "\n"
    _write(path, document.encode(old + end * (old[-1:] not in "\n") + line + end))


def _write(path: Path, data: bytes) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot write: {describe_os_error(error)}") from None
    with atomic_write(path) as stream:
        stream.write(data)
