"""The documents under a folder, without those that git or the settings ignore."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from corpora.errors import InputError, describe_os_error
from corpora.markup.formats import SUFFIXES

if TYPE_CHECKING:
    from pathspec import GitIgnoreSpec


def documents_under(folder: Path) -> Iterator[Path | InputError]:
    """In sorted order. A folder that cannot be listed comes as an error, and the walk goes on."""
    above = []
    for place in (resolved := folder.resolve(), *resolved.parents):
        above.append(place)
        if (place / ".git").exists():
            break
    else:
        above = above[:1]
    pending = [(folder, resolved, [(place, _git_rules(place)) for place in above[1:]])]
    while pending:
        shown, real, rules = pending.pop()
        try:
            if not shown.is_dir():
                yield shown
                continue
            rules = [(real, _git_rules(real)), *rules]
            for entry in sorted(shown.iterdir(), reverse=True):
                is_folder = entry.is_dir() and not entry.is_symlink()
                wanted = (
                    entry.name != ".git"
                    if is_folder
                    else entry.suffix.lower() in SUFFIXES and entry.is_file()
                )
                # A virtual environment is full of other people's documents.
                if (
                    wanted
                    and not (is_folder and (entry / "pyvenv.cfg").exists())
                    and not _ignored(real / entry.name, is_folder, rules)
                ):
                    pending.append((entry, real / entry.name, rules))
        except OSError as error:
            yield InputError(f"{shown}: cannot read: {describe_os_error(error)}")


def is_excluded(path: Path, folder: Path | None, patterns: tuple[str, ...]) -> bool:
    if not patterns or folder is None or not path.resolve().is_relative_to(folder.resolve()):
        return False
    return _rules(patterns).match_file(path.resolve().relative_to(folder.resolve()).as_posix())


def _ignored(path: Path, is_folder: bool, rules: "Sequence[tuple[Path, GitIgnoreSpec | None]]") -> bool:
    """The nearest .gitignore with an opinion decides."""
    for place, spec in rules:
        if (
            spec
            and (verdict := spec.check_file(path.relative_to(place).as_posix() + "/" * is_folder).include)
            is not None
        ):
            return verdict
    return False


def _git_rules(folder: Path) -> "GitIgnoreSpec | None":
    try:
        return _rules(tuple((folder / ".gitignore").read_text("utf-8-sig", "replace").splitlines()))
    except OSError:
        return None


@lru_cache(maxsize=64)
def _rules(patterns: tuple[str, ...]) -> "GitIgnoreSpec":
    from pathspec import GitIgnoreSpec

    def is_valid(pattern: str) -> bool:  # Git passes over a pattern that it cannot read.
        try:
            GitIgnoreSpec.from_lines([pattern])
        except ValueError:
            return False
        return True

    return GitIgnoreSpec.from_lines(filter(is_valid, patterns))
