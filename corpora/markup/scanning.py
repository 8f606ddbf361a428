"""What the formats share to find markup in linear time, however it is nested or left unclosed."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise

from corpora.markup.masks import BREAK, COMMENT, HIDDEN, hidden

Span = tuple[int, int]
Masker = Callable[[str], str]

BLANK_LINE = r"\n(?=[ \t]*+\n)"


def mask_each(text: str, pattern: re.Pattern[str], mask_of: Callable[[re.Match[str]], str]) -> str:
    """Like `pattern.sub`, but a mask may run past its match, and the search goes on where the mask ends."""
    pieces, at = [], 0
    while match := pattern.search(text, at):
        mask = mask_of(match)
        pieces += [text[at : match.start()], mask]
        at = match.start() + len(mask)
    return "".join(pieces) + text[at:]


def showing(match: re.Match[str], group: str) -> str:
    """The mask that hides a match but for one group, such as the text of a link."""
    return hidden(match.start(group) - match.start()) + match[group] + hidden(match.end() - match.end(group))


def mask_joined(text: str, spans: Sequence[Span], masker: Masker) -> str:
    """Mask the spans as one text, as if what lies between them (a margin, a comment's marks) were not there.

    The result runs from the start of the first span to the end of the last.
    """
    masked = masker("".join([text[start:end] for start, end in spans]))
    pieces, at = [], 0
    for (start, end), (following, _) in pairwise(spans):
        pieces.append(masked[at : at + end - start])
        at += end - start
        pieces.append(extension_of(masked[at - 1] if at else " ") * (following - end))
    return "".join(pieces) + masked[at:]


def extension_of(char: str) -> str:
    """What may follow a character of a mask without changing how the mask reads."""
    if char == COMMENT:
        return COMMENT
    return " " if char.isspace() else HIDDEN


def pair_up(marks: Iterable[re.Match[str]]) -> dict[int, int]:
    """From the start of each opening mark that is closed to the end of its closing mark.

    An opening mark matches the group `open`, a closing one `close`. Other matches are passed over.
    """
    pairs: dict[int, int] = {}
    opened: list[int] = []
    for mark in marks:
        if mark["open"]:
            opened.append(mark.start())
        elif mark["close"] and opened:
            pairs[opened.pop()] = mark.end()
    return pairs


class Finder:
    """Finds closing marks from left to right. One that is missing is looked for only once."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._found: dict[str, Span] = {}

    def end(self, pattern: str, start: int) -> int | None:
        """Where the next match ends."""
        if self._found.get(pattern, (-1, -1))[0] < start:
            match = re.compile(pattern).search(self._text, start)
            self._found[pattern] = match.span() if match else (len(self._text) + 1, -1)
        end = self._found[pattern][1]
        return end if end >= 0 else None

    def end_in_paragraph(self, pattern: str, start: int, paragraph_end: str = BREAK) -> int | None:
        end = self.end(pattern, start)
        return end if end is not None and end <= self.end_or_last(paragraph_end, start) else None

    def end_or_last(self, pattern: str, start: int) -> int:
        """Where the next match ends, or else where the text does."""
        return self.end(pattern, start) or len(self._text)


class Closers:
    r"""The closing marks that carry a name, such as `\end{name}`. The pattern has a group `name`."""

    def __init__(self, text: str, pattern: re.Pattern[str]) -> None:
        self._spans: dict[str, list[Span]] = defaultdict(list)
        for match in pattern.finditer(text):
            self._spans[match["name"].lower()].append(match.span())

    def end(self, name: str, start: int) -> int | None:
        """Where the next mark of that name ends."""
        spans = self._spans[name.lower()]
        at = bisect_left(spans, (start, start))
        return spans[at][1] if at < len(spans) else None
