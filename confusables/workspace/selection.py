"""Which files a run checks, and why it passes over the others."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from confusables.workspace.files import files_under
from confusables.workspace.settings import Settings, SettingsFinder
from corpora.markup.formats import is_document, is_source_code
from corpora.reading.sources import Source
from corpora.support.errors import InputError, describe_os_error

STANDARD_INPUT = "-"
# What Word and macOS put beside a document, under its name with these in front.
_COMPANION_PREFIXES = ("~$", "._")


class Target(NamedTuple):
    source: Source
    settings: Settings

    @property
    def path(self) -> str:
        """As reports show it."""
        return self.source.name if self.source.path else STANDARD_INPUT


class Selection:
    """The files that `names` lead to.

    A file that is named is checked whatever its suffix, unless `only_prose` is set.
    """

    def __init__(self, names: Iterable[str], finder: SettingsFinder, *, only_prose: bool = False) -> None:
        self.targets: list[Target] = []
        self.errors: list[InputError] = []
        self.passed_over: Counter[str] = Counter()  # By suffix, or by another reason.
        self.passed_over_code = False
        self._finder, self._only_prose = finder, only_prose
        self._taken: set[Path] = set()
        for name in dict.fromkeys(names):
            try:
                self._add_name(name)
            except InputError as error:
                self.errors.append(error)
            except (OSError, RuntimeError) as error:  # RuntimeError is for links that lead in a circle.
                self.errors.append(InputError(f"{name[:300]}: cannot read: {describe_os_error(error)}"))

    def _add_name(self, name: str) -> None:
        path = Path(name)
        if name == STANDARD_INPUT:
            self.targets.append(Target(Source("standard input"), self._finder.for_folder(Path.cwd())))
        elif path.is_dir():
            self._add_folder(path)
        else:
            self._add_file(Source(name, path, required=not self._only_prose), path)

    def _add_folder(self, folder: Path) -> None:
        for found in files_under(folder):
            if isinstance(found, InputError):
                self.errors.append(found)
                continue
            if found.is_dir():
                self.passed_over["submodule"] += 1
                continue
            try:
                self._add_file(Source(str(found), found, required=False), found)
            except InputError as error:  # Its settings are broken. Other folders may have their own.
                self.errors.append(error)

    def _add_file(self, source: Source, path: Path) -> None:
        if path.name.startswith(_COMPANION_PREFIXES):
            self.passed_over["temporary"] += 1
        elif not source.required and not self._holds_prose(path):
            self.passed_over[path.suffix.lower() or "without a suffix"] += 1
            self.passed_over_code |= is_source_code(path.name)
        elif (settings := self._finder.for_folder(path.parent)).excludes(path):
            self.passed_over["excluded"] += 1
        elif (real := path.resolve()) not in self._taken:  # It may be named twice, or linked to.
            self._taken.add(real)
            self.targets.append(Target(source, settings))

    def _holds_prose(self, path: Path) -> bool:
        if is_source_code(path.name):
            return self._finder.for_folder(path.parent).comments
        return is_document(path.name)
