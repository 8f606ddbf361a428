"""What the page can ask for: menus, learning, subjects, and the keeping of its draft."""

import hashlib
import logging
import string
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from threading import Lock
from typing import Any

from corpora.support.errors import InputError
from igtree.entry import requests
from igtree.entry.offering import words_of
from igtree.entry.predictor import Predictor
from igtree.entry.spacing import spacing_rules
from igtree.languages.bundled import language_of
from igtree.lexicons.pad_files import PadFiles, subject_name
from igtree.lexicons.secrets import without_secrets
from igtree.lexicons.subjects import Subject
from igtree.words.query import require_text

log = logging.getLogger(__name__)

_MENU = 5
# The on-screen alphabet has the letters of the commonest words, but for the rarest.
_WORDS_FOR_LETTERS, _MOST_LETTERS, _RAREST_LETTER = 5000, 40, 1e-4


class Desk:
    def __init__(
        self, predictor: Predictor, folder: Path, subjects: Iterable[Subject], switches: int | None
    ) -> None:
        self._predictor, self._folder, self._switches = predictor, folder, switches
        self._files = PadFiles(folder)
        # On the command line, as opposed to those that the page added.
        self._given = {each.name: each for each in subjects}
        self._lock = Lock()
        self._active: list[str] = []
        self._read_subjects()
        self._files.read_draft()  # A damaged draft is reported now, before the page can write over it.
        self._letters = self._alphabet()
        self._menu({"text": "The "})  # Builds the tables before the first keystroke.
        self._menu({"text": "", "keys": next(iter(predictor.engine.layout.letters))})

    def answer(self, method: str, request: dict[str, Any]) -> dict[str, Any]:
        if method == "learn":
            return requests.answer(self._predictor, request | {"method": method})
        calls = {
            "start": self._start,
            "menu": self._menu,
            "keep": self._keep,
            "subject": self._add_subject,
            "forget": self._forget,
        }
        if method == "ping":
            return {}
        if method not in calls:
            raise InputError(f"there is no call {method[:40]!r}")
        return calls[method](request)

    def _start(self, request: dict[str, Any]) -> dict[str, Any]:
        return {
            "profile": hashlib.sha256(bytes(self._folder.resolve())).hexdigest()[:16],
            "kept": self._files.read_draft(),
            "draft": str(self._files.draft.resolve()),
            "subjects": list(self._subjects),
            "given": list(self._given),
            "switches": self._switches,
            "language": language_of(self._predictor.engine.main.engine.name),
            "letters": self._letters,
            "spacing": spacing_rules(),
            "capitals": self._predictor.engine.offering.capitals,
            "keypad": list(self._predictor.engine.layout.letters.items()),
        }

    def _menu(self, request: dict[str, Any]) -> dict[str, Any]:
        text = require_text(request.get("text"))
        with self._lock:
            # The page names them each time, so they outlast a restart of the server.
            self._activate(words_of(request.get("subjects", []), "subjects"))
            if keys := request.get("keys"):
                return self._keypad_menu(text, keys)
            return self._word_menu(text, require_text(request.get("after", "")), request.get("exclude", []))

    def _activate(self, subjects: list[str]) -> None:
        active = [name for name in subjects if name in self._subjects]
        if active != self._active:
            self._predictor.use_subjects([self._subjects[name] for name in active])
            self._active = active

    def _keypad_menu(self, text: str, keys: str) -> dict[str, Any]:
        """The exact matches, and then longer words."""
        found = self._predictor.keypad(text, keys) + self._predictor.keypad(text, keys, partial=True)
        words = list(dict.fromkeys(suggestion.word for suggestion in found))
        return {"prefix": "", "suffix": "", "words": words, "completion": ""}

    def _word_menu(self, text: str, after: str, exclude: list[str]) -> dict[str, Any]:
        predictor = self._predictor
        start, end = predictor.span(text, after=after)
        ends_line = after[:1] in ("", "\n")
        return {
            "prefix": text[start:],
            "suffix": after[: end - len(text)],
            "words": [suggestion.word for suggestion in predictor.suggest(text, _MENU, exclude, after=after)],
            "completion": predictor.complete(text).text if ends_line else "",
        }

    def _keep(self, request: dict[str, Any]) -> dict[str, Any]:
        require_text(request.get("text"))
        active = words_of(request.get("subjects", []), "subjects")
        with self._lock:
            # The name of a subject that is gone may hold a word that was forgotten.
            existing = {*self._given, *self._files.subject_names()}
            self._files.write_draft(request | {"subjects": [name for name in active if name in existing]})
        return {}

    def _forget(self, request: dict[str, Any]) -> dict[str, Any]:
        with self._lock:
            reply = requests.answer(self._predictor, request | {"method": "forget"})
            self._read_subjects()
            return reply | {"subjects": list(self._subjects)}

    def _add_subject(self, request: dict[str, Any]) -> dict[str, Any]:
        text = without_secrets(require_text(request.get("text")))
        if not (name := subject_name(text)):
            raise InputError("write or paste some text first, while learning is not paused")
        with self._lock:
            name = self._files.add_subject(name, text, taken=self._given)
            self._subjects[name] = Subject(texts=text, name=name)
        return {"name": name}

    def _read_subjects(self) -> None:
        """None is active afterwards, until the page names them."""
        self._subjects = dict(self._given)
        for name in self._files.subject_names():
            try:
                text = without_secrets(self._files.read_subject(name))
                self._subjects.setdefault(name, Subject(texts=text, name=name))
            except InputError as error:
                log.warning("skipped the subject %r: %s", name, error)
        self._predictor.use_subjects([])
        self._active = []

    def _alphabet(self) -> list[str]:
        """The letters of the model's language."""
        main = self._predictor.engine.main
        counts = Counter[str]()  # In ten million words.
        for word in main.commonest("", _WORDS_FOR_LETTERS):
            for letter in filter(str.isalpha, word):
                counts[letter] += round(1e7 * main.frequencies[main.id_of(word)])
        least = _RAREST_LETTER * counts.total()
        letters = {letter for letter, count in counts.most_common(_MOST_LETTERS) if count > least}
        if "a" in letters:  # A language in the Latin script gets all of it, for names and loans.
            letters.update(string.ascii_lowercase)
        return sorted(letters)
