"""What the writer has turned off from the editor, kept across restarts."""

import hashlib
from pathlib import Path

import platformdirs

from confusables.checker import Finding
from confusables.workspace.amending import add_to_settings, append_line
from confusables.workspace.settings import OWN_FILE_NAME, Settings, find_settings, read_settings

_NEARBY_WORDS = 2
_NEARBY_CHARACTERS = 80


def mark_of(uri: str, text: str, finding: Finding) -> str:
    """Names a finding by its file and the words around it, so it outlasts edits and reveals no text."""
    text_before = text[max(0, finding.start - _NEARBY_CHARACTERS) : finding.start]
    text_after = text[finding.end : finding.end + _NEARBY_CHARACTERS]
    before = text_before.split("\n\n")[-1].split()[-_NEARBY_WORDS:]
    after = text_after.split("\n\n")[0].split()[:_NEARBY_WORDS]
    described = "\n".join([uri, finding.rule, *before, finding.word, *after])
    return hashlib.sha256(described.encode(errors="replace")).hexdigest()[:32]


class Choices:
    """Rules and words go into the project's settings, where CI finds them too, or else the writer's own."""

    def __init__(self) -> None:
        folder = platformdirs.user_config_path("confusables", appauthor=False)
        self._own_settings, self._marks = folder / OWN_FILE_NAME, folder / "ignored.txt"

    def settings(self, folder: Path | None) -> Settings:
        """The project's settings with the writer's own words and disabled rules, or else the writer's."""
        own = Settings()
        if self._own_settings.is_file():
            own = read_settings(self._own_settings) or own
        found = find_settings(folder) if folder else Settings()
        return found.overruled(disable=own.disable, words=own.words) if found.file else own

    def ignored(self) -> set[str]:
        return set(self._marks.read_text("ascii", "replace").split()) if self._marks.is_file() else set()

    def ignore(self, mark: str) -> None:
        append_line(self._marks, mark)

    def add(self, key: str, value: str, folder: Path | None, root: Path | None) -> None:
        """Add to the list `key` in the settings of a document in `folder`, which lies under `root`."""
        found = find_settings(folder).file if folder else None
        path = found or (root / OWN_FILE_NAME if root else self._own_settings)
        add_to_settings(path, key, value)
