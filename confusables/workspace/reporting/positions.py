"""Offsets in code points, as the units that an editor or a browser counts."""

import re
from bisect import bisect_left
from itertools import accumulate

_WIDE = {"utf-8": re.compile(r"[^\0-\x7f]"), "utf-16": re.compile(r"[\U00010000-\U0010ffff]")}


def length_in(encoding: str, text: str) -> int:
    if encoding == "utf-8":
        return len(text.encode("utf-8", "surrogatepass"))
    return len(text.encode("utf-16-le", "surrogatepass")) // 2 if encoding == "utf-16" else len(text)


class Units:
    """`encoding` is utf-8, utf-16 or utf-32."""

    def __init__(self, text: str, encoding: str) -> None:
        wide = list(_WIDE[encoding].finditer(text)) if encoding in _WIDE and not text.isascii() else []
        self._places = [match.start() for match in wide]
        self._extra = list(accumulate((length_in(encoding, match[0]) - 1 for match in wide), initial=0))

    def before(self, offset: int) -> int:
        return offset + self._extra[bisect_left(self._places, offset)]

    def between(self, start: int, end: int) -> int:
        return self.before(end) - self.before(start)
