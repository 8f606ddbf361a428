"""Training from JSON Lines beside plain text, and memory under a budget as the input grows tenfold."""

import filecmp
import html
import json
import lzma
import os
import sys
from collections.abc import Callable, Iterator
from itertools import chain, islice
from pathlib import Path

from benchmarks.harness import header, igtree, row, workspace

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

TOKENS = int(os.environ.get("TOKENS", 30_000_000))
BYTES_A_TOKEN = 5.5  # A little more than in Wikipedia, so that there is text enough.
BUDGET = "480M"  # Small enough that both sizes train in shards.
RUNS = 2


def record(number: int, line: str) -> str:
    return json.dumps({"id": number, "text": line, "url": f"https://example.org/{number}"}) + "\n"


WRITERS: dict[str, Callable[[int, str], str]] = {
    "txt": lambda _, line: f"{line}\n",
    "jsonl": record,
    "jsonl.zst": record,
    "md": lambda _, line: f"{line}\n\n",
    "html": lambda _, line: f"<p>{html.escape(line)}</p>\n",
}


def lines_of(path: Path, size: float) -> Iterator[str]:
    """Streamed, as all is here: on Linux, a child's peak memory starts from that of its parent."""
    with (lzma.open if path.suffix == ".xz" else open)(path, "rt", encoding="utf-8") as stream:
        for line in filter(None, map(str.strip, stream)):
            yield line
            size -= len(line)
            if size < 0:
                return


def write(name: str, suffix: str, lines: Iterator[str]) -> str:
    path = f"{name}.{suffix}"
    texts = (WRITERS[suffix](number, line) for number, line in enumerate(lines))
    with (zstd.open if suffix.endswith(".zst") else open)(path, "wt", encoding="utf-8") as stream:
        while batch := "".join(islice(texts, 1000)):
            stream.write(batch)
    return path


def speed(plain: Path) -> None:
    header(f"{TOKENS:,} tokens as", "file, MB", "seconds", "times plain text", "same model")
    seconds = {}
    for suffix in ("txt", "jsonl", "jsonl.zst"):
        path = plain if suffix == "txt" else Path(write("whole", suffix, lines_of(plain, float("inf"))))
        command = "train", path, "--tokens", TOKENS, "-o", f"{suffix}.model"
        seconds[suffix] = min(igtree(*command).seconds for _ in range(RUNS))
        same = "yes" if filecmp.cmp("txt.model", f"{suffix}.model", shallow=False) else "no"
        row(suffix, path.stat().st_size / 1e6, seconds[suffix], seconds[suffix] / seconds["txt"], same)


def memory(plain: Path) -> None:
    """The larger input repeats the smaller, since memory does grow with the vocabulary."""
    tenth = TOKENS * BYTES_A_TOKEN / 10
    header(f"peak MB under `--memory {BUDGET}`", f"{tenth / 1e6:.0f} MB of text", "ten times that")
    for suffix in ("txt", "jsonl.zst", "md", "html"):
        peaks = []
        for times in (1, 10):
            path = write(
                "repeated", suffix, chain.from_iterable(lines_of(plain, tenth) for _ in range(times))
            )
            peaks.append(
                igtree("train", path, "--left", 2, "--right", 0, "--memory", BUDGET, "-o", "m").megabytes
            )
        row(suffix, *peaks)


if __name__ == "__main__":
    with workspace(__doc__) as data:
        wikipedia = lines_of(data / "english/train/wikipedia.txt.xz", TOKENS * BYTES_A_TOKEN)
        text = Path(write("whole", "txt", wikipedia))
        igtree("train", text, "--tokens", 100_000, "-o", "m")  # Compiles the kernels.
        igtree("train", text, "--tokens", 100_000, "--work", "work", "-o", "m")
        speed(text)
        memory(text)
