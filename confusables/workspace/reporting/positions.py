"""Places in a text, in the units that a report, an editor or a browser counts."""

import re
from bisect import bisect_left
from itertools import accumulate
from typing import NamedTuple

from confusables.checker import Finding, line_starts

# The characters that take more than one unit.
_WIDE = {"utf-8": re.compile(r"[^\0-\x7f]"), "utf-16": re.compile(r"[\U00010000-\U0010ffff]")}


class Place(NamedTuple):
    """Both count from 1, and the column counts code points."""

    line: int
    column: int


def end_of(finding: Finding) -> Place:
    """The place just after a finding, which is on a later line if a line break parts its two words."""
    starts = line_starts(finding.word)
    if len(starts) == 1:
        return Place(finding.line, finding.column + len(finding.word))
    return Place(finding.line + len(starts) - 1, len(finding.word) - starts[-1] + 1)


def length_in(encoding: str, text: str) -> int:
    """`encoding` is utf-8, utf-16 or utf-32."""
    if encoding == "utf-8":
        return len(text.encode("utf-8", "surrogatepass"))
    if encoding == "utf-16":
        return len(text.encode("utf-16-le", "surrogatepass")) // 2
    return len(text)


class Units:
    """Turns offsets in code points into the units of utf-8, utf-16 or utf-32."""

    def __init__(self, text: str, encoding: str) -> None:
        wide = list(_WIDE[encoding].finditer(text)) if encoding in _WIDE and not text.isascii() else []
        self._wide_offsets = [match.start() for match in wide]
        # By the number of wide characters that come first: the units that they take beyond one each.
        self._extra = list(accumulate((length_in(encoding, match[0]) - 1 for match in wide), initial=0))

    def before(self, offset: int) -> int:
        return offset + self._extra[bisect_left(self._wide_offsets, offset)]

    def between(self, start: int, end: int) -> int:
        return self.before(end) - self.before(start)
