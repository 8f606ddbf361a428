"""Whether checking stays linear on one huge line and on deeply nested or unclosed markup."""

import time

from benchmarks.harness import header, row
from confusables import Checker

PIECES = {
    "plain": ["It took more then an hour. ", "a", "then ", "a@b.", "\n"],
    "markdown": [
        "> ",
        "- ",
        "[",
        "](",
        "`",
        "` ``",
        "*a",
        "_",
        "a_",
        "<a ",
        "$a ",
        "{{",
        "<!--",
        "<code>",
        "[^",
        "-\n ",
        " ",
    ],
    "html": ["<b>", "<a '", "<", "&", "<code>", "<!", "<div>more then "],
    "latex": ["{", "\\emph{", "\\a[", "$", "\\(", "\\verb|", "\\begin{a}{", "\\a{}", "\n "],
}

if __name__ == "__main__":
    checker = Checker()
    header("markup", "repeated", "100 kB, s", "400 kB, s", "ratio")
    for markup, pieces in PIECES.items():
        for piece in pieces:
            seconds = []
            for size in (100_000, 400_000):
                started = time.perf_counter()
                checker.check(piece * (size // len(piece)) + "It took more then an hour.", markup)
                seconds.append(time.perf_counter() - started)
            row(markup, repr(piece), *seconds, seconds[1] / seconds[0])
