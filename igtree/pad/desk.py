"""What the page can ask for: menus, learning, subjects, and the keeping of its draft."""

import hashlib
import json
import logging
import re
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from threading import Lock
from typing import Any

from corpora.atomic import atomic_write
from corpora.errors import InputError
from igtree.entry import requests
from igtree.entry.offering import words_of
from igtree.entry.predictor import Predictor
from igtree.entry.subjects import Subject
from igtree.words.query import require_text

log = logging.getLogger(__name__)

_MENU, _MOST_LETTERS, _RAREST_LETTER = 5, 40, 1e-4


class Desk:
    def __init__(
        self, predictor: Predictor, folder: Path, subjects: Iterable[str], switches: int | None
    ) -> None:
        self._predictor, self._folder, self._switches = predictor, folder, switches
        self._draft = folder / "pad.json"
        self._subjects = {each.name: each for each in map(Subject, subjects)}
        self._given, self._lock = list(self._subjects), Lock()
        for path in sorted(folder.glob("subjects/*.txt")):
            try:
                self._subjects.setdefault(path.stem, Subject(path, name=path.stem))
            except InputError as error:
                log.warning("skipped %s", error)
        self._active: list[str] = []
        self._kept()
        self._letters = self._alphabet()
        self._menu({"text": "The "})  # Loads the kernels before the first keystroke.
        self._menu({"text": "", "keys": next(iter(predictor._layout.letters))})

    def answer(self, method: str, request: dict[str, Any]) -> dict[str, Any]:
        if method in ("learn", "forget"):
            return requests.answer(self._predictor, request | {"method": method})
        calls = {"start": self._start, "menu": self._menu, "keep": self._keep, "subject": self._add_subject}
        if method == "ping":
            return {}
        if method not in calls:
            raise InputError(f"there is no call {method[:40]!r}")
        return calls[method](request)

    def _start(self, request: dict[str, Any]) -> dict[str, Any]:
        return {
            "profile": hashlib.sha256(bytes(self._folder.resolve())).hexdigest()[:16],
            "kept": self._kept(),
            "subjects": list(self._subjects),
            "given": self._given,
            "switches": self._switches,
            "letters": self._letters,
            "keypad": list(self._predictor._layout.letters.items()),
        }

    def _menu(self, request: dict[str, Any]) -> dict[str, Any]:
        predictor, text = self._predictor, require_text(request.get("text"))
        with self._lock:
            # The page names them each time, so they outlast a restart of the server.
            active = [
                name for name in words_of(request.get("subjects", []), "subjects") if name in self._subjects
            ]
            if active != self._active:
                predictor.use_subjects([self._subjects[name] for name in active])
                self._active = active
            if keys := request.get("keys"):
                found = predictor.keypad(text, keys) + predictor.keypad(text, keys, partial=True)
                return {
                    "prefix": "",
                    "words": list(dict.fromkeys(each.word for each in found)),
                    "completion": "",
                }
            reply = requests.answer(
                predictor, {"text": text, "n": _MENU, "exclude": request.get("exclude", [])}
            )
            return {
                "prefix": reply["prefix"],
                "words": [each["word"] for each in reply["suggestions"]],
                "completion": predictor.complete(text).text,
            }

    def _keep(self, request: dict[str, Any]) -> dict[str, Any]:
        require_text(request.get("text"))
        with atomic_write(self._draft, private=True) as stream:
            stream.write(json.dumps(request | {"version": 1}).encode())
        return {}

    def _kept(self) -> dict[str, Any] | None:
        if not self._draft.exists():
            return None
        try:
            kept = json.loads(self._draft.read_bytes())
            require_text(kept["text"])
        except (ValueError, LookupError, TypeError, RecursionError):
            raise InputError(
                f"{self._draft}: the draft is damaged, and is left as it is; move it away"
            ) from None
        return dict(kept)

    def _add_subject(self, request: dict[str, Any]) -> dict[str, Any]:
        text = require_text(request.get("text"))
        if not (words := re.findall(r"[^\W_]{1,15}", text[:1000])[:3]):
            raise InputError("write or paste some text first")
        with self._lock:
            name = stem = " ".join(words).lower()
            while name in self._subjects or (self._folder / "subjects" / f"{name}.txt").exists():
                name = f"{stem} {len(self._subjects) + 1}" if name == stem else f"{name}+"
            subject = Subject(texts=text, name=name)
            (self._folder / "subjects").mkdir(0o700, exist_ok=True)
            with atomic_write(self._folder / "subjects" / f"{name}.txt", private=True) as stream:
                stream.write(text.encode(errors="replace"))
            self._subjects[name] = subject
        return {"name": name}

    def _alphabet(self) -> list[str]:
        """The letters of the model's language."""
        main, counts = self._predictor._main, Counter[str]()
        for word in main.commonest("", 5000):
            for letter in filter(str.isalpha, word):
                counts[letter] += round(1e7 * main.frequencies[main.id_of(word)])
        common = {
            letter for letter, n in counts.most_common(_MOST_LETTERS) if n > _RAREST_LETTER * counts.total()
        }
        return sorted(common | set("abcdefghijklmnopqrstuvwxyz" * ("a" in common)))
