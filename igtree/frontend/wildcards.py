"""Doing on Windows what a shell does elsewhere.

Click would expand every argument there, so that a sentence with `*` or `$HOME` in it, or a pattern, would
not arrive as it was typed. Here only the parameters that name files ask for it.
"""

import glob
import os

import click

from corpora.support import system


def with_home(argument: str) -> str:
    """`~/file` in full. A lone `~`, or `~5`, is more likely text."""
    return os.path.expanduser(argument) if argument.startswith(("~/", "~\\")) else argument  # noqa: PTH111


def files(
    context: click.Context, parameter: click.Parameter, value: tuple[str, ...] | str | None
) -> tuple[str, ...] | str | None:
    """The `callback` of a parameter that names files to read."""
    if not system.IS_WINDOWS or value is None:
        return value
    if isinstance(value, tuple):
        return tuple(name for pattern in value for name in _matches(pattern))
    first, *others = _matches(value)
    if others:
        raise click.BadParameter(f"{value} matches {1 + len(others)} files, and one is needed")
    return first


def _matches(pattern: str) -> list[str]:
    """A file may really be named `notes[1].txt`. A pattern that matches nothing is left for the error."""
    if os.path.lexists(pattern):
        return [pattern]
    return sorted(glob.glob(pattern, recursive=True)) or [pattern]  # noqa: PTH207 (it may be absolute)
