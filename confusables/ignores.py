"""Comments that switch checking off for a line, a block or a file."""

import re
from bisect import bisect_right

from corpora.markup.masks import COMMENT

_DIRECTIVE = re.compile(r"confusables:[ \t]*ignore-(next-line|line|start|end|file)\b")


def ignored_lines(text: str, masked: str, markup: str, line_starts: list[int]) -> set[int] | range:
    """The numbers of the ignored lines, from 1. In markup, a directive counts only inside a comment."""
    ignored: set[int] = set()
    block_start = None
    for match in _DIRECTIVE.finditer(text) if "confusables:" in text else ():
        if markup != "plain" and masked[match.start()] != COMMENT:
            continue
        line = bisect_right(line_starts, match.start())
        if match[1] == "file":
            return range(1, len(line_starts) + 1)
        if match[1] == "start":
            block_start = block_start or line
        elif match[1] == "end":
            ignored.update(range(block_start or line, line + 1))
            block_start = None
        else:
            ignored.add(line + (match[1] == "next-line"))
    if block_start:
        ignored.update(range(block_start, len(line_starts) + 1))
    return ignored
