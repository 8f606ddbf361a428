"""Settings, from confusables.toml or the [tool.confusables] table of pyproject.toml."""

from pathlib import Path
from typing import Any, NamedTuple

from confusables.checker import Checker
from confusables.ensemble import SENSITIVITIES
from corpora.errors import InputError
from corpora.sources import find_sources

FILE_NAMES = ("confusables.toml", "pyproject.toml")
_TYPES = {
    "model": str, "sensitivity": str, "spelling": bool, "word-list": str,
    "disable": list, "enable": list, "words": list, "exclude": list,
}  # fmt: skip
_DESCRIBED = {str: "a string", bool: "true or false", list: "a list of strings"}


class Settings(NamedTuple):
    file: Path | None = None
    model: str | None = None
    sensitivity: str = "normal"
    spelling: bool = False
    disable: tuple[str, ...] = ()
    enable: tuple[str, ...] = ()
    words: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()

    @property
    def folder(self) -> Path | None:
        """What `exclude` is relative to."""
        return self.file.parent if self.file else None

    def overruled(self, **others: Any) -> "Settings":
        """Lists are added to, and any other value that is not None replaces ours."""
        given = {key: value for key, value in others.items() if value is not None}
        lists = {key: getattr(self, key) + value for key, value in given.items() if isinstance(value, tuple)}
        return self._replace(**given | lists)

    def checker(self) -> Checker:
        return Checker(
            self.model, sensitivity=self.sensitivity, spelling=self.spelling,
            disable=self.disable, enable=self.enable, words=self.words,
        )  # fmt: skip


def find_settings(folder: Path) -> Settings:
    """The settings of the nearest folder, from `folder` upward, that has any."""
    for place in (folder, *folder.parents):
        for name in FILE_NAMES:
            if (place / name).is_file() and (settings := read_settings(place / name)):
                return settings
    return Settings()


def chosen_settings(file: str | None, folder: Path) -> Settings:
    return (read_settings(Path(file)) or Settings()) if file else find_settings(folder)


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
    if "model" in table:
        table["model"] = str(path.parent / table["model"])
    if "word-list" in table:
        table["words"] = [*table.get("words", ()), *read_word_list(path.parent / table.pop("word-list"))]
    values: dict[str, Any] = {
        key: tuple(value) if isinstance(value, list) else value for key, value in table.items()
    }
    return Settings(path.absolute(), **values)


def read_word_list(path: Path) -> tuple[str, ...]:
    return tuple(word for line in _text_of(path).split("\n") for word in line.partition("#")[0].split())


def _text_of(path: Path) -> str:
    return "".join(find_sources(path)[0].read())


def _validate(path: Path, table: Any) -> None:
    if not isinstance(table, dict):
        raise InputError(f"{path}: tool.confusables must be a table")
    for key, value in table.items():
        if key not in _TYPES:
            raise InputError(f"{path}: {key!r} is not a setting; the settings are {', '.join(_TYPES)}")
        if not isinstance(value, _TYPES[key]) or (
            isinstance(value, list) and not all(isinstance(item, str) for item in value)
        ):
            raise InputError(f"{path}: {key} must be {_DESCRIBED[_TYPES[key]]}, not {value!r}")
    if table.get("sensitivity", "normal") not in SENSITIVITIES:
        raise InputError(f"{path}: sensitivity must be one of {', '.join(SENSITIVITIES)}")
