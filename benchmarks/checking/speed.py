"""The checker's speed and memory, beside Harper's speed."""

import sys
import time
from pathlib import Path

from benchmarks.harness import confusables, header, median, row, run, workspace

try:
    from harper import Dialect, Linter
except ImportError:
    sys.exit("Harper is not installed: pip install harper-py")

HARPER_SHARE = 10  # It would take many minutes over all of Brown, so it gets every tenth paragraph.
PAGE_CHARACTERS = 3000


def harper_rate(text: str) -> float:
    linter, sample = Linter(Dialect.AMERICAN), text.splitlines()[::HARPER_SHARE]
    started = time.perf_counter()
    for paragraph in sample:
        linter.organized_lints(paragraph, language="plaintext", dedup=False)
    return len(" ".join(sample).split()) / (time.perf_counter() - started)


def main(brown: Path) -> None:
    text = brown.read_text(encoding="utf-8")
    # Ours comes first: a child process starts with its parent's peak memory, which Harper raises.
    Path("page.md").write_text(text[:PAGE_CHARACTERS], encoding="utf-8")
    header("whole process", "seconds", "MB")
    commands = {
        "import numpy": lambda: run(sys.executable, "-c", "import numpy"),
        "one page of Markdown": lambda: confusables("check", "page.md"),
        "the same, `--fast`": lambda: confusables("check", "page.md", "--fast"),
    }
    for name, command in commands.items():
        result = median([command() for _ in range(9)])
        row(name, f"{result.seconds:.3f}", result.megabytes)

    whole = {
        "confusables": confusables("check", brown),
        "`--fast`": median([confusables("check", brown, "--fast") for _ in range(3)]),
    }
    words, theirs = len(text.split()), harper_rate(text)
    header("Brown", "words a second", "times Harper", "MB")
    row("Harper", theirs, "", "")
    for name, result in whole.items():
        row(name, words / result.seconds, words / result.seconds / theirs, result.megabytes)


if __name__ == "__main__":
    with workspace(__doc__) as data:
        main(data / "english/test/brown.txt")
