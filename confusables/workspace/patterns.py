"""Patterns as a .gitignore holds them."""

from collections.abc import Iterable
from pathlib import PurePath
from typing import TYPE_CHECKING, NamedTuple

from corpora.support.system import composed

if TYPE_CHECKING:
    from pathspec import GitIgnoreSpec

# pathspec lets a pattern that matches a folder match all that is in it, so that `!*/` would take back
# every file. Git asks about each entry itself. Ending both the pattern and the path with a name that no
# file can have leaves only that kind of match.
_END = "/\0"


class _Pattern(NamedTuple):
    spec: "GitIgnoreSpec"
    ignores: bool  # False for a pattern that starts with "!", and so takes an entry back.
    folders_only: bool


class Patterns:
    """Paths are relative to the folder that the patterns belong to."""

    def __init__(self, lines: Iterable[str]) -> None:
        self._patterns = [pattern for line in lines if (pattern := _parse(composed(line)))]

    def verdict(self, path: PurePath, *, is_folder: bool) -> bool | None:
        """Whether the last pattern that matches this very entry ignores it. None if none matches."""
        for pattern in reversed(self._patterns):
            applies = is_folder or not pattern.folders_only
            if applies and pattern.spec.match_file(composed(path.as_posix()) + _END):
                return pattern.ignores
        return None

    def cover(self, file: PurePath) -> bool:
        """Whether the file is ignored, or else the nearest folder above it that a pattern matches."""
        for entry in (file, *file.parents[:-1]):
            verdict = self.verdict(entry, is_folder=entry != file)
            if verdict is not None:
                return verdict
        return False


def _parse(line: str) -> _Pattern | None:
    """None for a blank line, a comment, and a pattern that git would pass over as unreadable."""
    from pathspec import GitIgnoreSpec

    if not line.endswith("\\ "):
        line = line.rstrip(" ")
    glob = line.removeprefix("!").removesuffix("/")
    if not glob or line.startswith("#") or glob.endswith("\\"):
        return None
    is_anchored = "/" in glob
    glob = "/" + glob.removeprefix("/") if is_anchored else "**/" + glob
    if glob.endswith("/**"):  # All that is inside, and not the folder itself.
        glob += "/*"
    try:
        spec = GitIgnoreSpec.from_lines([glob + _END])
    except ValueError:
        return None
    return _Pattern(spec, ignores=not line.startswith("!"), folders_only=line.endswith("/"))
