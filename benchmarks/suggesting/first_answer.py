"""The first answer after installing: whole processes with an empty compile cache, beside `import numba`."""

import sys
import tempfile
from pathlib import Path

from benchmarks.harness import header, median, row, run

ROUNDS = 7
PYTHON, IGTREE = (sys.executable, "-P", "-c"), Path(sys.executable).with_name("igtree")
COMMANDS = {
    "`import numba`": (*PYTHON, "import numba"),
    "`Predictor().suggest(...)`": (*PYTHON, "import igtree; igtree.Predictor().suggest('I would like a cu')"),
    "the same, forgiving": (*PYTHON, "import igtree; igtree.Predictor(forgiving=True).suggest('The infro')"),
    "`igtree predict`": (IGTREE, "predict", "Thank you very"),
    "the same, for a blank": (IGTREE, "predict", "more ___ nine years"),
}

if __name__ == "__main__":
    runs = {name: [] for name in COMMANDS}
    for _ in range(ROUNDS):
        for name, command in COMMANDS.items():
            with tempfile.TemporaryDirectory() as cache:
                runs[name].append(run(*command, env={"NUMBA_CACHE_DIR": cache}))
    typical = {name: median(results) for name, results in runs.items()}
    header("whole process", "seconds", "times `import numba`", "MB")
    for name, result in typical.items():
        row(name, result.seconds, result.seconds / typical["`import numba`"].seconds, result.megabytes)
