"""What Windows and macOS do differently from Linux."""

import ctypes
import mmap
import os
import shutil
import sys
import unicodedata
from contextlib import suppress
from importlib import import_module
from typing import IO, Any

IS_WINDOWS = sys.platform == "win32"  # Read it as `system.IS_WINDOWS`, so that tests can pretend.

_LARGEST_READ_WHOLE = 1 << 26  # In bytes.


def composed(name: str) -> str:
    """A file name as it is typed. macOS often stores an accent apart from its letter."""
    return unicodedata.normalize("NFC", name)


def contents_of(file: IO[bytes], *, replaceable: bool) -> mmap.mmap | bytes:
    """The whole of a file, to read after it is closed. It is mapped where that will do.

    Windows lets nobody replace or delete a mapped file. So there, one that has to stay `replaceable` is
    read into memory, or if it is large, a copy is mapped, which vanishes with the mapping.
    """
    if IS_WINDOWS and replaceable:
        from tempfile import TemporaryFile

        file.seek(0)
        if os.fstat(file.fileno()).st_size <= _LARGEST_READ_WHOLE:
            return file.read()
        with suppress(OSError), TemporaryFile() as copy:  # There may be no room for it.
            shutil.copyfileobj(file, copy)
            copy.flush()
            return mmap.mmap(copy.fileno(), 0, access=mmap.ACCESS_READ)
    return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)


def try_to_lock(file: IO[Any]) -> bool:
    """Lock a file until it is closed. False if someone else has."""
    try:
        if IS_WINDOWS:
            msvcrt = import_module("msvcrt")
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            fcntl = import_module("fcntl")
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    except (OSError, ImportError):  # Some shared file systems have no locks.
        pass
    return True


def installed_memory() -> int | None:
    """In bytes, if the system tells."""
    with suppress(AttributeError, OSError, ValueError):
        if not IS_WINDOWS:
            return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
        kilobytes = ctypes.c_uint64()
        if ctypes.windll.kernel32.GetPhysicallyInstalledSystemMemory(ctypes.pointer(kilobytes)):  # type: ignore[attr-defined]
            return 1024 * kilobytes.value
    return None
