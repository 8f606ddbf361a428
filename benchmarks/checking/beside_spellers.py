"""How often the first replacement for a non-word is right, beside Hunspell and symspellpy."""

import subprocess
import sys
from importlib.resources import files

from benchmarks.checking.errors import Report, fold, our_reports, read_rows
from benchmarks.harness import header, require, row, workspace

try:
    from symspellpy import SymSpell, Verbosity
except ImportError:
    sys.exit("symspellpy is not installed: pip install symspellpy")


def hunspell(words: list[str]) -> list[str]:
    command, lines = ["hunspell", "-a", "-d", "en_US", "-i", "utf-8"], "".join(f"^{word}\n" for word in words)
    replies = subprocess.run(command, input=lines, capture_output=True, encoding="utf-8", check=True).stdout
    firsts = []
    for reply in "\n".join(replies.split("\n")[1:]).replace("\n\n", "\0").split("\0")[: len(words)]:
        firsts.append(reply.partition(": ")[2].split("\n")[0].split(", ")[0] if reply.startswith("&") else "")
    return firsts


def symspell(words: list[str]) -> list[str]:
    speller = SymSpell(max_dictionary_edit_distance=2)
    speller.load_dictionary(str(files("symspellpy") / "frequency_dictionary_en_82_765.txt"), 0, 1)
    return [next((found.term for found in speller.lookup(fold(word), Verbosity.TOP)), "") for word in words]


if __name__ == "__main__":
    with workspace(__doc__) as data:
        require("hunspell", "apt-get install hunspell hunspell-en-us")
        rows = read_rows(data / "errors/ud_ewt.jsonl")
        errors = [
            (number, edit)
            for number, each in enumerate(rows)
            for edit in each["edits"]
            if edit["kind"] == "non-word"
        ]
        ours, written = set(our_reports(rows, "--spelling")), [edit["wrong"] for _, edit in errors]
        right = {
            "confusables": [
                Report(number, edit["start"], edit["end"], fold(edit["right"])) in ours
                for number, edit in errors
            ]
        }
        for name, firsts in (("Hunspell", hunspell(written)), ("symspellpy", symspell(written))):
            right[name] = [
                fold(first) == fold(edit["right"]) for first, (_, edit) in zip(firsts, errors, strict=True)
            ]
        header("first replacement right, %", "errors", *right)
        for part, splits in (("all", ("train", "dev", "test")), ("not tuned on", ("dev", "test"))):
            chosen = [at for at, (number, _) in enumerate(errors) if rows[number]["split"] in splits]
            row(
                part,
                len(chosen),
                *(100 * sum(hits[at] for at in chosen) / len(chosen) for hits in right.values()),
            )
