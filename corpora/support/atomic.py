"""Writing a file so that it is either complete or untouched."""

import os
import stat
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from corpora.support import system
from corpora.support.errors import InputError, describe_os_error

_WAITS = (0.01, 0.05, 0.2, 0.75)  # In seconds.


def check_writable(path: str | os.PathLike[str], inputs: Iterable[Path | None] = ()) -> None:
    """Fail before long work, rather than after it, if its result could not be saved at `path`."""
    target = Path(os.path.realpath(path))
    if _is_stream(path):
        return
    if target.is_dir():
        raise InputError(f"{path}: cannot write: it is a folder")
    if not target.parent.is_dir():
        raise InputError(f"{path}: cannot write: the folder {target.parent} does not exist")
    if not os.access(target.parent, os.W_OK) or (target.exists() and not os.access(target, os.W_OK)):
        raise InputError(f"{path}: cannot write: permission denied")
    if target.exists() and any(other and other.exists() and target.samefile(other) for other in inputs):
        raise InputError(f"{path}: is also an input, and would be overwritten; choose another name")


@contextmanager
def atomic_write(
    path: str | os.PathLike[str], *, private: bool = False, sync: bool = True
) -> Iterator[BinaryIO]:
    """Write beside `path`, then rename over it. Links are followed; mode and owner are kept."""
    try:
        check_writable(path)
        if _is_stream(path):
            with Path(path).open("wb") as stream:
                yield stream
            return
        target = Path(os.path.realpath(path))
        draft = target.with_name(f".{target.name[:50]}.{os.urandom(4).hex()}.tmp")
        try:
            with draft.open("xb") as stream:
                if private:
                    draft.chmod(0o600)
                elif target.exists():
                    _copy_permissions(target.stat(), draft)
                yield stream
                stream.flush()
                if sync:
                    os.fsync(stream.fileno())
            _replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{path}: cannot write: {describe_os_error(error)}") from error


def _replace(draft: Path, target: Path) -> None:
    """Windows refuses while a program has either file open, as a virus scanner does for a moment."""
    if not system.IS_WINDOWS:
        draft.replace(target)
        return
    for wait in (0, *_WAITS):
        time.sleep(wait)
        with suppress(PermissionError):
            draft.replace(target)
            return
    raise OSError("it is open in another program; close it there and try again")


def _is_stream(path: str | os.PathLike[str]) -> bool:
    """A device or a pipe cannot be replaced, so it is written to directly."""
    return Path(path).is_char_device() or Path(path).is_fifo()


def _copy_permissions(original: os.stat_result, draft: Path) -> None:
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        os.chown(draft, original.st_uid, original.st_gid)
    draft.chmod(stat.S_IMODE(original.st_mode))
