"""Turn marked errors into a list for `--mistakes`: python -m tools.list_mistakes FILE.jsonl

It takes the even rows, counted from 0. The odd ones are kept for testing.
"""

import sys
from pathlib import Path

from benchmarks.checking.errors import read_rows


def main(marked: str) -> None:
    for row in read_rows(Path(marked))[::2]:
        for edit in row["edits"]:
            if edit["kind"] == "real-word" and len(f"{edit['wrong']} {edit['right']}".split()) == 2:
                print(edit["wrong"], edit["right"])


if __name__ == "__main__":
    main(*sys.argv[1:])
