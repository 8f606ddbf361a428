"""Plain text: a blank line ends a paragraph, and so does a line break that was not forced by a margin."""

import re

from corpora.markup.masks import BREAK

_SHORT_LINE = 45
_ITEM = re.compile(r"\s*(?:[-*•]|\d{1,3}[.)])\s")
LINES = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")


def mask_plain(text: str) -> str:
    lines = LINES.findall(text)
    for at in range(len(lines) - 1):
        line, following = lines[at].strip(), lines[at + 1].lstrip()
        carries_on = following[:1].islower() or (len(line) >= _SHORT_LINE and not _ITEM.match(following))
        if not (line and following and carries_on):
            lines[at] = lines[at][:-1] + BREAK
    return "".join(lines)
