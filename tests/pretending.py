"""Windows, as far as Linux can pretend to be it."""

import errno
import os
import sys
from pathlib import Path
from types import SimpleNamespace

from corpora.support import system


def is_in_use(path):
    """Whether this process has the file open or mapped."""
    real = os.path.realpath(path)
    is_open = any(os.path.realpath(link) == real for link in Path("/proc/self/fd").iterdir())
    return is_open or any(
        line.endswith(f" {real}") for line in Path("/proc/self/maps").read_text().split("\n")
    )


def _refusing_files_in_use(function):
    def call(*paths, **options):
        folder = f"/proc/self/fd/{options['dir_fd']}" if options.get("dir_fd") else ""
        for path in paths:
            if is_in_use(Path(folder, path)):
                raise PermissionError(errno.EACCES, "The file is being used by another process", str(path))
        return function(*paths, **options)

    return call


def pretend_windows(patch):
    import fcntl

    def locking(descriptor, mode, size):
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise PermissionError(errno.EACCES, "Permission denied") from None

    patch.setattr(system, "IS_WINDOWS", True)
    # Only the product sees it: the standard library takes this module for a sign of Windows.
    modules = {"msvcrt": SimpleNamespace(locking=locking, LK_NBLCK=2)}
    patch.setattr(system, "import_module", modules.__getitem__)
    patch.setitem(sys.modules, "resource", None)
    for name in ("replace", "rename", "unlink", "remove"):
        patch.setattr(os, name, _refusing_files_in_use(getattr(os, name)))
    for name in ("fork", "sched_getaffinity", "geteuid", "chown"):
        patch.delattr(os, name)
