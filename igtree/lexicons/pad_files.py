"""What the pad keeps in a profile's folder: its draft with its settings, and its subjects."""

import json
import re
from collections.abc import Container
from pathlib import Path
from typing import Any

from corpora.support.atomic import atomic_write
from corpora.support.errors import InputError, describe_os_error
from corpora.tokens.tokenizer import Tokenizer
from igtree.lexicons.forgetting import Unwanted
from igtree.lexicons.secrets import without_secrets

_VERSION = 1
_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)  # No file has such a name on Windows.
# Lists of sentences, which a file may hold but is never given: they outlast what the writer deletes.
_SENTENCE_LISTS = ("learned", "unsent")


class PadFiles:
    def __init__(self, folder: Path) -> None:
        self.draft = folder / "pad.json"
        self._subjects = folder / "subjects"

    def read_draft(self) -> dict[str, Any] | None:
        if not self.draft.exists():
            return None
        try:
            kept = json.loads(self._read(self.draft))
            is_newer = kept.get("version", _VERSION) > _VERSION
            is_sound = isinstance(kept["text"], str)
        except InputError:
            raise
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            is_newer = is_sound = False
        if is_newer:
            raise InputError(f"{self.draft}: is of a newer version than this igtree reads; upgrade igtree")
        if not is_sound:
            raise InputError(f"{self.draft}: the draft is damaged, and is left as it is; move it away")
        return dict(kept)

    def write_draft(self, state: dict[str, Any]) -> None:
        kept = {key: value for key, value in state.items() if key not in _SENTENCE_LISTS}
        self._write(self.draft, json.dumps(kept | {"version": _VERSION}))

    def subject_names(self) -> list[str]:
        return sorted(path.stem for path in self._subjects.glob("*.txt") if path.is_file())

    def read_subject(self, name: str) -> str:
        return self._read(self._subject_path(name)).decode(errors="replace")

    def add_subject(self, name: str, text: str, taken: Container[str] = ()) -> str:
        """Returns its name, which gets a number if it was taken."""
        wanted, number = name, 1
        while name in taken or _DEVICE.fullmatch(name) or self._subject_path(name).exists():
            number += 1
            name = f"{wanted} {number}"
        self._subjects.mkdir(0o700, exist_ok=True)
        self._write(self._subject_path(name), without_secrets(text))
        return name

    def erase(self, unwanted: Unwanted) -> None:
        """From all but the text of the draft, which is the writer's own."""
        renamed = {name: self._erase_from_subject(name, unwanted) for name in self.subject_names()}
        try:
            kept = self.read_draft()
        except InputError:  # That is for the pad to report.
            return
        if kept is None:
            return
        active = kept.get("subjects")
        if isinstance(active, list):
            kept["subjects"] = [renamed.get(str(name), name) for name in active]
        self.write_draft(kept)

    def _erase_from_subject(self, name: str, unwanted: Unwanted) -> str:
        """Returns its name, which is made of its first words and so may have to change."""
        text = Tokenizer().fold(self.read_subject(name))
        erased, times = unwanted.pattern.subn("", text)
        if times:
            self._write(self._subject_path(name), erased)
        if subject_name(erased) == subject_name(text) and not unwanted.pattern.search(name):
            return name
        new_name = self.add_subject(subject_name(erased) or "text", erased)
        self._subject_path(name).unlink()
        return new_name

    def _subject_path(self, name: str) -> Path:
        return self._subjects / f"{name}.txt"

    def _read(self, path: Path) -> bytes:
        try:
            return path.read_bytes()
        except OSError as error:
            raise InputError(f"{path}: cannot be read: {describe_os_error(error)}") from None

    def _write(self, path: Path, text: str) -> None:
        with atomic_write(path, private=True) as stream:
            stream.write(text.encode(errors="replace"))


def subject_name(text: str) -> str:
    """Its first three words, which also name its file."""
    return " ".join(re.findall(r"[^\W_]{1,15}", without_secrets(text[:1000]))[:3]).lower()
