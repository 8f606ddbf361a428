"""Adding to a settings file or a word list, and leaving the rest of it as it was written."""

from pathlib import Path
from typing import Any

import tomlkit

from confusables.workspace.settings import read_settings
from corpora.reading.documents import Document, read_document
from corpora.reading.sources import Source
from corpora.support.atomic import atomic_write
from corpora.support.errors import InputError, describe_os_error


def add_to_settings(path: Path, key: str, value: str) -> None:
    """Add to the list `key`, making the file if need be. Words go to its `word-list` file if it has one."""
    document = _read(path)
    if document:
        read_settings(path)  # Raises if the file is broken, which is then left alone.
    whole: Any = tomlkit.parse(document.text if document else "")
    ours = whole
    if path.name == "pyproject.toml" or "tool" in whole:
        tools = whole.setdefault("tool", tomlkit.table(is_super_table=True))
        ours = tools.setdefault("confusables", tomlkit.table())
    if key == "words" and "word-list" in ours:
        append_line(path.parent / ours["word-list"], value)
    elif value not in ours.get(key, ()):
        ours.setdefault(key, tomlkit.array())
        ours[key].append(value)
        _write(path, document, tomlkit.dumps(whole))


def append_line(path: Path, line: str) -> None:
    document = _read(path)
    text = document.text if document else ""
    line_end = "\r\n" if "\r\n" in text else "\n"
    if text and not text.endswith("\n"):
        text += line_end
    _write(path, document, text + line + line_end)


def _read(path: Path) -> Document | None:
    return read_document(Source(str(path), path)) if path.is_file() else None


def _write(path: Path, old: Document | None, text: str) -> None:
    data = old.encode(text) if old else text.encode(errors="surrogateescape")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot write: {describe_os_error(error)}") from None
    with atomic_write(path) as stream:
        stream.write(data)
