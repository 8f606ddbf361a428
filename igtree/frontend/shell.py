"""What every command shares: errors without tracebacks, warnings, progress and output."""

import errno
import gc
import io
import json
import logging
import os
import sys
from collections.abc import Iterable, Sequence
from typing import Any

import click

from corpora.support import system
from corpora.support.errors import InputError, describe_os_error
from corpora.support.progress import NOTE, reporting
from igtree.frontend.wildcards import with_home

BAD_INPUT = 2
_INTERRUPTED = 130
_PIPE_CLOSED = 141


class _Warnings(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        kind = "note" if record.levelno == NOTE else "warning"
        click.echo(f"{kind}: {printable(record.getMessage())}", err=True)


class Commands(click.Group):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, context_settings={"help_option_names": ["-h", "--help"]}, **kwargs)

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        """Run as a program. Numba's many objects would keep the collector busy, at exit most of all."""
        gc.set_threshold(200_000, 50)
        try:
            return super().__call__(*args, **kwargs)
        finally:
            gc.freeze()

    def main(self, args: Sequence[str] | None = None, *others: Any, **settings: Any) -> Any:
        if args is None and system.IS_WINDOWS:  # Given a list, Click expands nothing. See `wildcards`.
            args = [with_home(argument) for argument in sys.argv[1:]]
        return super().main(args, *others, **settings)

    def invoke(self, context: click.Context) -> Any:
        _set_up_streams()
        handler = _Warnings(NOTE)
        logging.getLogger().addHandler(handler)
        try:
            with reporting(bars=sys.stderr.isatty()) as context.obj:
                result = super().invoke(context)
            sys.stdout.flush()
            return result
        except InputError as error:
            report_error(str(error))
        except OSError as error:
            _discard_output()
            if _is_closed_pipe(error):
                context.exit(_PIPE_CLOSED)
            report_error(f"{error.filename or 'output'}: {describe_os_error(error)}")
        except MemoryError:
            report_error("out of memory; when training, give a lower --memory")
        except (KeyboardInterrupt, SystemError) as error:
            if not _is_interrupt(error):
                raise
            click.echo("interrupted", err=True)
            context.exit(_INTERRUPTED)
        finally:
            logging.getLogger().removeHandler(handler)
        context.exit(BAD_INPUT)


def _set_up_streams() -> None:
    """A file or a pipe gets the same bytes on every system: UTF-8, with line feeds."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            if not stream.isatty():
                stream.reconfigure(encoding="utf-8", newline="\n")
            stream.reconfigure(errors="backslashreplace")


def _is_closed_pipe(error: OSError) -> bool:
    """Windows calls a write to one an invalid argument."""
    is_invalid_write = error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or (system.IS_WINDOWS and is_invalid_write)


def _is_interrupt(error: BaseException | None) -> bool:
    """Numba wraps a Ctrl-C that comes as a kernel returns in a SystemError."""
    return isinstance(error, KeyboardInterrupt) or (
        isinstance(error, SystemError) and _is_interrupt(error.__cause__)
    )


def _discard_output() -> None:
    """Otherwise Python fails a second time, with a traceback, when it flushes at exit."""
    if sys.stdout is sys.__stdout__:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)


def report_error(message: str) -> None:
    click.echo(f"error: {printable(message)}", err=True)


def printable(text: str) -> str:
    """Text that cannot steer a terminal."""
    return "".join("\ufffd" if char < " " or "\x7f" <= char <= "\x9f" else char for char in text)


def print_phases(seconds: dict[str, float]) -> None:
    for name, spent in seconds.items():
        click.echo(f"{name}: {spent:.3f} s", err=True)


def print_json(value: object) -> None:
    click.echo(json.dumps(value, ensure_ascii=False))


def print_table(rows: Iterable[Sequence[object]]) -> None:
    """Print columns; those that hold a number are aligned to the right."""
    rows = list(rows)
    cells = [[_shown(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    numeric = [any(type(cell) in (int, float) for cell in column) for column in zip(*rows, strict=True)]
    for row in cells:
        columns = zip(row, widths, numeric, strict=True)
        click.echo(
            "  ".join(cell.rjust(n) if right else cell.ljust(n) for cell, n, right in columns).rstrip()
        )


def _shown(cell: object) -> str:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float):
        if abs(cell) >= 10_000:
            return f"{cell:,.0f}"
        return f"{cell:,.2f}" if abs(cell) >= 10 else f"{cell:.4f}"
    return f"{cell:,}" if isinstance(cell, int) else printable(str(cell))
