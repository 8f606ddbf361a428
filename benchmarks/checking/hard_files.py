"""Whether checking stays linear on one huge line and on deeply nested or unclosed markup."""

import argparse
import json
import time
from collections.abc import Callable

from benchmarks.harness import header, row
from confusables import Checker
from corpora.markup.formats import mask
from corpora.support.errors import MarkupError

MARKDOWN = [
    *("> ", "- ", "[", "](", "[a](", "[^", "[[", "`", "` ``", "*a", "_", "a_", "$a ", "$$\n\n", "-\n ", " "),
    *(
        "<a ",
        '<a b="',
        "<!--",
        "<code>",
        "<div>\n",
        "a <pre>",
        "a <!-- ",
        "{{",
        "{% a",
        "{{< code >}}",
        "\\(",
        "\\begin{a}",
    ),
    *("```a\n\n", "```{note}\n", "!!! a\n", ":::\n", "|a", "[a]: b\n", ":a", "+a"),
]
REMARKS = ["`", "a(", "{@a ", "<a b=", "[a", "a.", ":a", "\n", "\n```a\n", "\n@example\n", " "]
PIECES = {
    "plain": ["It took more then an hour. ", "a", "then ", "a@b.", "\n"],
    "markdown": MARKDOWN,
    "mdx": ["{", "{/*", "<A b={", "<A>", "export a {\n\n", "'", "{a=", "  a\n"],
    "html": ["<b>", "<a '", '<a b="<a " ', "<", "&", "<code>", "<pre>", "<!", "<?", "<div>more then "],
    "latex": [
        "{",
        "\\emph{",
        "\\a[",
        "$",
        "\\(",
        "\\verb|",
        "\\begin{a}{",
        "\\a{}",
        "\\a{A b c ",
        "\\def",
        "\n ",
    ],
    "rst": [
        "- ",
        "``a ",
        ":a:`",
        ":a",
        "a_a",
        "|a",
        "*",
        ".. note:: ",
        "a::\n",
        "== ==\n",
        "a\n == ==\na\n\n",
        "+-+\n|a|\n",
        "-a, ",
        " ",
    ],
    "asciidoc": ["`a ", "+a ", "a:b[", "<<", '"`a ', "----\n", "|===\n|a\n", "[a]\n", "a:: ", "* ", "[", " "],
    "org": ["=a ", "[[", "{{{", "$a ", "src_a{", "#+begin_src\n\n", "* :a", "\\a{", "- ", " "],
    "notebook": ["\n", "é", "[", '"'],
    "commit": REMARKS,
    "python": ["(", '"', 'f"{', "# a\n", '"""a"""\n'],
    "javascript": ["(", "`${", "/*", "<a>", "/**/"],
    "rust": ["/*", "(", "<"],
    "cpp": ["{", "#if a\n", 'R"('],
    "shell": ["$(", '"${'],
}
# Each line is indented further than the last.
STAIRS = {"markdown": "!!! a", "rst": ".. note::\n", "asciidoc": "a::", "org": "- a", "commit": "a:"}


def repeated(markup: str, piece: str, size: int) -> str:
    text = piece * (size // len(piece)) + "It took more then an hour.\n\n</pre> -->"
    return (
        json.dumps({"cells": [{"cell_type": "markdown", "source": text}]}) if markup == "notebook" else text
    )


def stairs(markup: str, line: str, size: int) -> str:
    return "".join(" " * 4 * depth + line + "\n" for depth in range(int((size / 2) ** 0.5)))


def seconds_for(work: Callable[[str, str], object], text: str, markup: str) -> float:
    """By the clock, because source code is parsed in another process."""
    started = time.perf_counter()
    try:
        work(text, markup)
    except MarkupError as error:
        print("refused:", error)
    return time.perf_counter() - started


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=100_000, help="the smaller size, in characters")
    parser.add_argument("--mask-only", action="store_true")
    options = parser.parse_args()
    work = mask if options.mask_only else Checker().check
    cases = [(repeated, markup, piece) for markup, pieces in PIECES.items() for piece in pieces]
    cases += [(stairs, markup, line) for markup, line in STAIRS.items()]
    header("markup", "made of", "seconds", "at four times the size", "ratio")
    for make, markup, piece in cases:
        small, large = (
            seconds_for(work, make(markup, piece, times * options.size), markup) for times in (1, 4)
        )
        row(markup, f"{make.__name__} {piece!r}", small, large, large / small)
