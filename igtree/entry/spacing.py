"""Automatic spaces and capitals, by the rules in spacing.toml. The pad's spacing.js mirrors this file."""

import tomllib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import regex

_LOOK_BACK = 300  # The characters that a pattern sees.


class Edit(NamedTuple):
    """A change at the end of the text before the cursor."""

    removed: int
    added: str

    def applied_to(self, text: str) -> str:
        return text[: len(text) - self.removed] + self.added


@cache
def spacing_rules() -> dict[str, Any]:
    """The `patterns` and `keys` of the file, with its parts filled in."""
    table = tomllib.loads(Path(__file__).with_name("spacing.toml").read_text(encoding="utf-8"))

    def filled(value: str | bool) -> str | bool:
        if isinstance(value, str):
            for name, part in table["parts"].items():
                value = value.replace(f"{{{name}}}", part)
        return value

    return {
        "patterns": {name: filled(pattern) for name, pattern in table["patterns"].items()},
        "keys": [{name: filled(value) for name, value in rule.items()} for rule in table["keys"]],
    }


class Spacing:
    """Turns each key and each pick into an edit. It remembers what it added, and so must see every change."""

    def __init__(self, capitals: Mapping[str, str]) -> None:
        """`capitals` has those in which the language differs from `str.upper`."""
        self._capitals = capitals
        self._patterns = spacing_rules()["patterns"]
        self.reset()

    def reset(self) -> None:
        self._has_added_space = False  # At the end of the text.
        self._as_typed = ""  # The last word without its capital, if that was automatic.
        self._undo: Edit | None = None

    def typed(self, before: str, key: str) -> Edit:
        rule: dict[str, Any] = next(
            (rule for rule in spacing_rules()["keys"] if self._fits(rule, before, key)), {}
        )
        word = self._as_typed + key if self._as_typed and not key.isspace() else ""
        self.reset()
        if regex.search(self._patterns["literal"], word):  # "Www.e" becomes "www.e": the capital was ours.
            return Edit(len(word) - len(key), word)
        removed = " " if rule.get("takes_space") else ""
        added = self._capital(key) if rule.get("capital") else key
        if added != key:
            word = key
        if rule.get("adds_space"):
            added += " "
            word = ""
            self._has_added_space = True
        if rule.get("undoable") and added != removed + key:
            self._undo = Edit(len(added), removed + key)
        self._as_typed = word
        return Edit(len(removed), added)

    def picked(self, before: str, replaced: int, word: str) -> Edit:
        """`word` takes the place of the last `replaced` characters."""
        kept = before[: len(before) - replaced]
        if not replaced and self._has_added_space and regex.search(self._patterns["clings"], word):
            replaced = 1
        elif not replaced and word[:1].isalnum() and _ends(self._patterns["needs_gap"], kept):
            word = " " + word
        self.reset()
        if _ends(self._patterns["takes_no_space"], word) or _ends(self._patterns["inside_address"], kept):
            return Edit(replaced, word)
        self._has_added_space = True
        return Edit(replaced, word + " ")

    def backspace(self) -> Edit | None:
        """What undoes the last automatic change, or None if the last character is just to be deleted."""
        undo, word = self._undo, self._as_typed
        self.reset()
        self._as_typed = word[:-1]
        return undo

    def _fits(self, rule: dict[str, Any], before: str, key: str) -> bool:
        if rule.get("takes_space") and not self._has_added_space:
            return False
        return bool(regex.fullmatch(rule["key"], key)) and _ends(rule.get("before", ""), before)

    def _capital(self, letter: str) -> str:
        capital = self._capitals.get(letter, letter.upper())
        return capital if len(capital) == len(letter) else letter  # ß has none.


def _ends(pattern: str, text: str) -> bool:
    return bool(regex.match(f"(?r)(?:{pattern})", text[-_LOOK_BACK:]))  # (?r) matches backwards from the end.
