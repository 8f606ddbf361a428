"""The ranked model beside KenLM, on the same tokens at order 5."""

import sys
from pathlib import Path

from benchmarks.harness import header, igtree, require, row, run, workspace

BUILD = (
    "unpack `pip download --no-binary kenlm --no-deps kenlm`, build it with CMake, and put its bin on PATH"
)
KENLM_SCORES = """import kenlm, time
model, lines = kenlm.Model("kenlm.trie"), open("test.txt", encoding="utf-8").read().splitlines()
tokens = sum(len(line.split()) + 1 for line in lines)
for _ in range(2):
    started = time.perf_counter()
    total = sum(map(model.score, lines))
print(10 ** (-total / tokens), tokens / (time.perf_counter() - started))"""
OUR_SCORES = KENLM_SCORES.replace("import kenlm", "import igtree").replace(
    'kenlm.Model("kenlm.trie")', 'igtree.load("model")'
)

if __name__ == "__main__":
    with workspace(__doc__) as data:
        require("lmplz", BUILD)
        require("build_binary", BUILD)
        igtree("tokenize", data / "english/train", "--lowercase", to="train.txt")
        igtree("tokenize", data / "english/test/wikipedia.txt", "--lowercase", to="test.txt")
        igtree("train", "test.txt", "--tokenized", "--ranked", "-o", "model")  # Fills the compile cache.
        ours = igtree("train", "train.txt", "--tokenized", "--ranked", "-o", "model")
        our_perplexity, our_rate = map(float, run(sys.executable, "-c", OUR_SCORES).stdout.split())
        # lmplz sorts within the memory that it is given, so its peak is a setting.
        counting = run("lmplz", "-o", 5, "-S", "4G", "-T", ".", "--text", "train.txt", "--arpa", "kenlm.arpa")
        packing = run("build_binary", "-T", ".", "trie", "kenlm.arpa", "kenlm.trie")
        perplexity, rate = map(float, run(sys.executable, "-c", KENLM_SCORES).stdout.split())
        header("", "KenLM", "igtree")
        row("perplexity", f"{perplexity:.3f}", f"{our_perplexity:.3f}")
        row("training, s", f"{counting.seconds:.0f} + {packing.seconds:.0f}", ours.seconds)
        row("peak memory, MB", max(counting.megabytes, packing.megabytes), ours.megabytes)
        row("file, MB", *(Path(name).stat().st_size / 1e6 for name in ("kenlm.trie", "model")))
        row("tokens scored a second, from Python", rate, our_rate)
        print(f"\ntraining is {(counting.seconds + packing.seconds) / ours.seconds:.1f} times faster")
