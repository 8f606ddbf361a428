import errno
import os
import subprocess
import sys

import pytest

from corpora.support.atomic import atomic_write
from corpora.support.errors import InputError


@pytest.fixture
def old(here):
    (here / "file").write_text("old")
    return here / "file"


def test_a_full_disk_leaves_the_old_file_and_no_litter(here, old):
    with pytest.raises(InputError, match="file: cannot write: no space"), atomic_write(old) as stream:
        stream.write(b"new")
        raise OSError(errno.ENOSPC, "No space left on device")
    assert (old.read_text(), list(here.iterdir())) == ("old", [old])


def test_a_kill_leaves_the_old_file(old):
    script = """import os, corpora.support.atomic
with corpora.support.atomic.atomic_write('file') as stream:
    stream.write(b'new'); stream.flush(); os._exit(9)"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 9
    assert old.read_text() == "old"


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX modes and links")
def test_keeps_the_mode_and_follows_links(here, old):
    old.chmod(0o640)
    (here / "link").symlink_to(old)
    with atomic_write("link") as stream:
        stream.write(b"new")
    assert (old.read_text(), old.stat().st_mode & 0o777, (here / "link").is_symlink()) == ("new", 0o640, True)
