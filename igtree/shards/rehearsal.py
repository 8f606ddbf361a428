"""Compiling the kernels of plain training in another process, to keep this one within a small budget.

Numba takes over 100 MB to compile them, and never gives that back. Loading them from its cache takes little.
"""

import os
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from random import Random

import igtree
from corpora.support.progress import phase
from igtree.shards.sizing import FEWEST_EXAMPLES
from windowing.muting import count_ids


@phase("compiling", None)
def rehearse() -> bool:
    """Train on a made-up text in another process. Returns whether that left the kernels in the cache."""
    if getattr(sys, "frozen", False) or not sys.executable:  # There is no Python to run.
        return False
    same_modules = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    with suppress(OSError), tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-P", "-c", f"import {__name__} as own; own.main()", folder]
        ended = subprocess.run(command, env=same_modules, stdin=subprocess.DEVNULL, capture_output=True)
        return ended.returncode == 0
    return False


def _call_every_kernel(folder: Path) -> None:
    """The text makes the hash tables grow, has a word too frequent for a shard, and gives a deep trie."""
    rare = [f"w{number}" for number in range(5000)]
    text = " ".join(rare + Random(0).choices("aaab", k=3 * FEWEST_EXAMPLES // 2))
    igtree.train(texts=text, output=folder / "model", threads=1, work=folder)
    igtree.train(texts=text, output=folder / "model", threads=1, tokens=10_000)


def main() -> None:
    """What the other process runs, with a folder to work in as its argument."""
    sys.modules["scipy"] = None  # type: ignore[assignment]  # Numba would load it, and these need none of it.
    if count_ids.compiled.stats.cache_path is None:  # type: ignore[attr-defined]
        sys.exit("no folder for the compile cache is writable")
    _call_every_kernel(Path(sys.argv[1]))
