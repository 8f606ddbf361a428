"""Time and memory on synthetic text that is larger than the budget. It needs 16 GB, and 30 GB of disk."""

import filecmp
import sys
import time
from contextlib import suppress
from pathlib import Path
from threading import Thread

from benchmarks.checking.experts import NINE
from benchmarks.harness import Run, confusables, header, igtree, row, run, workspace
from benchmarks.training.scaling import phases

PLAIN, RANKED, EXPERTS = 300_000_000, 100_000_000, 1_000_000_000


def watch_disk() -> None:
    while True:
        with suppress(OSError):
            work_sizes.append(sum(path.stat().st_size for path in Path().glob("*.work/*/*")))
        time.sleep(1)


def report(name: str, tokens: int, result: Run, model: str) -> None:
    megabytes = Path(model).stat().st_size / 1e6
    row(
        name,
        tokens,
        result.seconds,
        round(tokens / result.seconds),
        result.megabytes,
        max(work_sizes) // 10**6,
        megabytes,
    )
    work_sizes[:] = [0]
    notes.append(f"{name}: " + ", ".join(f"{phase} {spent:.0f} s" for phase, spent in phases(result).items()))


if __name__ == "__main__":
    checkout = str(Path(__file__).resolve().parents[2])
    with workspace(__doc__) as data:
        writer = sys.executable, "-m", "benchmarks.training.synthetic", data / "english/train", EXPERTS
        run(*writer, to="synthetic.txt", env={"PYTHONPATH": checkout})
        notes: list[str] = []
        work_sizes = [0]
        Thread(target=watch_disk, daemon=True).start()
        header(
            "synthetic text", "tokens", "seconds", "tokens a second", "peak MB", "work folder, MB", "file, MB"
        )
        for kind, tokens, options in (("plain", PLAIN, []), ("ranked", RANKED, ["--ranked"])):
            command = "train", "synthetic.txt", "-v", *options
            for warming in ([], ["--work", "shards"]):
                igtree(*command, "--tokens", "1M", "-o", "whole", *warming)
            for name, memory, model in (("in memory", "100G", "whole"), ("`--memory 2G`", "2G", "sharded")):
                result = igtree(*command, "--tokens", tokens, "--memory", memory, "-o", model)
                report(f"{kind}, {name}", tokens, result, model)
            notes.append(f"{kind}: the files are the same: {filecmp.cmp('whole', 'sharded', False)}")
        Path("nine.txt").write_text(NINE.replace(" ", "\n"))
        result = confusables(
            "train", "synthetic.txt", "--sets", "nine.txt", "--memory", "4G", "-o", "nine", "-v"
        )
        report("nine experts, `--memory 4G`", EXPERTS, result, "nine")
        print("", *notes, sep="\n")
