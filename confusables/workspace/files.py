"""The files under a folder, as git would list them."""

import os
import subprocess
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from confusables.workspace.patterns import Patterns
from corpora.support.errors import InputError, describe_os_error


class _Ignores(NamedTuple):
    folder: Path
    patterns: Patterns


def files_under(folder: Path) -> Iterator[Path | InputError]:
    """In sorted order, without virtual environments, which are full of other people's documents.

    Git lists the files where it can. Elsewhere the .gitignore files are read here. A submodule comes as
    its folder, unopened. A folder that cannot be listed comes as an error, and the rest still follow.
    """
    repository = repository_of(folder)
    if repository is None:
        return _walk(folder, [])
    if listed := _ask_git(folder):
        return iter(listed)
    ignores = _ignores_above(folder.resolve(), repository)
    if ignores is None:  # Git ignores the folder itself, but it was asked for by name.
        return _walk(folder, [])
    return _walk(folder, ignores) if listed is None else iter(())


def repository_of(folder: Path) -> Path | None:
    """The top of the git working tree that holds `folder`."""
    resolved = folder.resolve()
    return next((place for place in (resolved, *resolved.parents) if _is_repository(place)), None)


def _ask_git(folder: Path) -> list[Path | InputError] | None:
    """The tracked files, and the others that are not ignored. None if git is missing or refuses."""
    # A repository's own configuration could name a program as its file monitor.
    git = ["git", "-c", "core.fsmonitor=false"]
    listing = ["ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    # A hook is told where its repository is in paths that are wrong in any other folder.
    environment = {
        name: value
        for name, value in os.environ.items()
        if name not in ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE")
    }
    try:
        result = subprocess.run(
            git + listing,
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            check=True,
        )
    except (OSError, subprocess.CalledProcessError):
        return None

    @cache
    def is_in_environment(place: Path) -> bool:
        return place != folder and (_is_environment(place) or is_in_environment(place.parent))

    # Git only warns of a folder that it cannot open.
    warnings = os.fsdecode(result.stderr).splitlines()
    listed: list[Path | InputError] = [
        InputError(f"{folder}: git: {line}") for line in warnings if "could not open directory" in line
    ]
    for path in sorted({folder / os.fsdecode(name) for name in result.stdout.split(b"\0") if name}):
        # Git also lists tracked files that have been deleted, and links to anything.
        is_there = os.path.isfile(path) or _is_repository(path)  # noqa: PTH113 (it never raises)
        if is_there and not is_in_environment(path.parent):
            listed.append(path)
    return listed


def _walk(top: Path, ignores: list[_Ignores]) -> Iterator[Path | InputError]:
    """`ignores` are those of the folders above `top`, nearest first."""
    pending = [(top, top.resolve(), ignores)]
    while pending:
        shown, real, ignores = pending.pop()
        try:
            if not shown.is_dir():
                yield shown
                continue
            if shown != top and _is_repository(shown):
                is_submodule = repository_of(top) is not None
                yield from [shown] if is_submodule else files_under(shown)
                continue
            ignores = _ignores_in(real / ".gitignore", real) + ignores
            for entry in sorted(shown.iterdir(), reverse=True):
                is_folder = entry.is_dir() and not entry.is_symlink()  # A link could lead in a circle.
                is_wanted = not _is_environment(entry) if is_folder else entry.is_file()
                if is_wanted and not _is_ignored(real / entry.name, ignores, is_folder=is_folder):
                    pending.append((entry, real / entry.name, ignores))
        except OSError as error:
            yield InputError(f"{shown}: cannot read: {describe_os_error(error)}")


def _is_repository(folder: Path) -> bool:
    return os.access(folder / ".git", os.F_OK)


def _is_environment(folder: Path) -> bool:
    return os.access(folder / "pyvenv.cfg", os.F_OK)


def _is_ignored(path: Path, ignores: list[_Ignores], *, is_folder: bool) -> bool:
    """The nearest .gitignore with an opinion decides."""
    if path.name == ".git":
        return True
    for folder, patterns in ignores:
        verdict = patterns.verdict(path.relative_to(folder), is_folder=is_folder)
        if verdict is not None:
            return verdict
    return False


def _ignores_above(folder: Path, repository: Path) -> list[_Ignores] | None:
    """What the folders above `folder` ignore, nearest first. None if that includes `folder`."""
    ignores = _ignores_in(repository / ".git" / "info" / "exclude", repository)
    place = repository
    for name in folder.relative_to(repository).parts:
        ignores = _ignores_in(place / ".gitignore", place) + ignores
        place /= name
        if _is_ignored(place, ignores, is_folder=True):
            return None
    return ignores


def _ignores_in(file: Path, folder: Path) -> list[_Ignores]:
    """The patterns of `file`, which apply under `folder`; an empty list if there is no such file."""
    try:
        lines = file.read_text("utf-8-sig", "surrogateescape").split("\n")
    except OSError:
        return []
    return [_Ignores(folder, Patterns(lines))]
