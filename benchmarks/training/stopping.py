"""How soon Ctrl-C stops each kind of training, wherever in the run it comes."""

import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

from benchmarks.harness import header, row, run, workspace

POINTS = 8
KINDS = {
    "plain": "igtree train --tokens 30M",
    "ranked": "igtree train --tokens 30M --ranked",
    "plain, in shards": "igtree train --tokens 30M --memory 1G",
    "checker": "confusables train --tokens 5M",
}


def seconds_to_stop(command: list[str], after: float) -> float:
    Path("model").unlink(missing_ok=True)
    shutil.rmtree("model.work", ignore_errors=True)
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        time.sleep(after)
        started = time.perf_counter()
        process.send_signal(signal.SIGINT)
        errors = process.communicate()[1]
    assert "Traceback" not in errors and not list(Path().glob(".model*")), errors
    return time.perf_counter() - started


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job would pass on ignoring it.
    with workspace(__doc__) as data:
        run("xz", "-dc", data / "english/train/wikipedia.txt.xz", to="corpus.txt")
        header("training", "whole run, s", f"slowest of {POINTS} stops, s")
        for name, words in KINDS.items():
            command = [sys.executable, "-m", *words.split(), "corpus.txt", "-o", "model"]
            whole = min(run(*command).seconds for _ in range(2))
            row(
                name,
                whole,
                max(seconds_to_stop(command, whole * (at + 0.6) / POINTS) for at in range(POINTS)),
            )
