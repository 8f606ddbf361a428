"""Settings, from confusables.toml or the [tool.confusables] table of pyproject.toml."""

import os
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from confusables.checker import AUTO, Checker
from confusables.experts.ensemble import SENSITIVITIES
from confusables.workspace.patterns import Patterns
from corpora.reading.sources import Source
from corpora.support.errors import InputError
from igtree.languages.bundled import bundled_tag, refuse_both

OWN_FILE_NAME = "confusables.toml"
_FILE_NAMES = (OWN_FILE_NAME, "pyproject.toml")
_TYPES = {
    "model": str,
    "language": str,
    "sensitivity": str,
    "spelling": bool,
    "fast": bool,
    "comments": bool,
    "disable": list,
    "enable": list,
    "words": list,
    "word-list": str,
    "exclude": list,
    "baseline": str,
}
_DESCRIBED = {str: "a string", bool: "true or false", list: "a list of strings"}
_patterns_of = lru_cache(maxsize=64)(Patterns)


class Settings(NamedTuple):
    file: Path | None = None  # Where they were read.
    model: str | None = None
    language: str | None = None  # With neither, each document's language is recognised.
    sensitivity: str = "normal"
    spelling: bool = False
    fast: bool = False
    comments: bool = False
    disable: tuple[str, ...] = ()
    enable: tuple[str, ...] = ()
    words: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()
    baseline: str | None = None

    def overruled(self, **others: Any) -> "Settings":
        """Lists are added to, and any other value that is not None replaces ours."""
        given = {key: value for key, value in others.items() if value is not None}
        if given.keys() & {"model", "language"}:  # Either one replaces both of ours.
            given = {"model": None, "language": None} | given
        lists = {key: getattr(self, key) + value for key, value in given.items() if isinstance(value, tuple)}
        return self._replace(**given | lists)

    def excludes(self, path: Path) -> bool:
        if not self.exclude or self.file is None:
            return False
        path, folder = path.resolve(), self.file.parent.resolve()
        return path.is_relative_to(folder) and _patterns_of(self.exclude).cover(path.relative_to(folder))

    def checker(self) -> Checker:
        return Checker(
            self.model,
            language=self.language or (None if self.model else AUTO),
            sensitivity=self.sensitivity,
            spelling=self.spelling,
            disable=self.disable,
            enable=self.enable,
            words=self.words,
            fast=self.fast,
        )


class SettingsFinder:
    """The settings of each folder in one run. A settings file is read once, however much lies under it.

    `file` names settings for all folders, and `overrides` are as for `Settings.overruled`.
    """

    def __init__(self, file: str | None = None, **overrides: Any) -> None:
        require_one_model(overrides.get("model"), overrides.get("language"))
        self._overrides = overrides
        self._for_all = None
        if file:
            self._for_all = (read_settings(Path(file)) or Settings()).overruled(**overrides)
        self._by_folder: dict[Path, Settings] = {}

    def for_folder(self, folder: Path) -> Settings:
        """The settings of the nearest folder, from `folder` upward, that has any."""
        if self._for_all:
            return self._for_all
        folder = Path(os.path.normpath(folder.absolute()))  # Without "..", which would lead back down.
        if folder not in self._by_folder:
            own = _settings_in(folder)
            if own or folder == folder.parent:
                self._by_folder[folder] = (own or Settings()).overruled(**self._overrides)
            else:
                self._by_folder[folder] = self.for_folder(folder.parent)
        return self._by_folder[folder]


def find_settings(folder: Path) -> Settings:
    return SettingsFinder().for_folder(folder)


def _settings_in(folder: Path) -> Settings | None:
    for name in _FILE_NAMES:
        if (folder / name).is_file() and (settings := read_settings(folder / name)):
            return settings
    return None


def read_settings(path: Path) -> Settings | None:
    """None for a pyproject.toml without our table."""
    text = _text_of(path)
    if path.name == "pyproject.toml" and "confusables" not in text:
        return None
    import tomllib

    try:
        table: Any = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{path}: is not valid TOML: {error}") from None
    if path.name == "pyproject.toml" or "tool" in table:
        table = table["tool"].get("confusables") if isinstance(table.get("tool"), dict) else None
    if table is None:
        return None
    _validate(path, table)
    for key in table.keys() & {"model", "baseline"}:
        table[key] = str(path.parent / table[key])
    if "word-list" in table:
        table["words"] = [*table.get("words", ()), *read_word_list(path.parent / table.pop("word-list"))]
    values: dict[str, Any] = {
        key: tuple(value) if isinstance(value, list) else value for key, value in table.items()
    }
    return Settings(path.absolute(), **values)


def read_word_list(path: Path) -> tuple[str, ...]:
    return tuple(word for line in _text_of(path).split("\n") for word in line.partition("#")[0].split())


def _text_of(path: Path) -> str:
    return "".join(Source(str(path), path).read())


def _validate(path: Path, table: Any) -> None:
    if not isinstance(table, dict):
        raise InputError(f"{path}: tool.confusables must be a table")
    for key, value in table.items():
        if key not in _TYPES:
            raise InputError(f"{path}: {key!r} is not a setting; the settings are {', '.join(_TYPES)}")
        items = value if isinstance(value, list) else []
        if not isinstance(value, _TYPES[key]) or not all(isinstance(item, str) for item in items):
            raise InputError(f"{path}: {key} must be {_DESCRIBED[_TYPES[key]]}, not {value!r}")
    if table.get("sensitivity", "normal") not in SENSITIVITIES:
        raise InputError(f"{path}: sensitivity must be one of {', '.join(SENSITIVITIES)}")
    try:
        require_one_model(table.get("model"), table.get("language"))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def require_one_model(model: str | None, language: str | None) -> None:
    refuse_both(model, language)
    if language not in (None, AUTO):
        bundled_tag(language)
