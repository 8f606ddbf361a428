"""Comments that switch checking off for a line, a block or a file."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from corpora.markup.masks import COMMENT

_DIRECTIVE = re.compile(r"confusables:[ \t]*ignore-(next-line|line|start|end|file)\b")


class _LineSyntax(NamedTuple):
    end: re.Pattern[str]
    blank: re.Pattern[str]


_TEXT = _LineSyntax(end=re.compile(r"\r\n?|\n"), blank=re.compile(r"[ \t]*+[\r\n]"))
# The lines of a notebook are those of its cells, however its JSON is laid out.
_NOTEBOOK = _LineSyntax(end=re.compile(r'(?<!\\)\\n|"source"'), blank=re.compile(r'[\s",]*+(?:\\r)?\\n'))


class Ignored:
    """`offset in Ignored(...)` says whether the line at that offset is ignored."""

    def __init__(self, text: str, masked: str, markup: str) -> None:
        self._text, self._syntax = text, _NOTEBOOK if markup == "notebook" else _TEXT
        # In markup, a directive counts only inside a comment.
        directives = [
            match
            for match in _DIRECTIVE.finditer(text)
            if markup == "plain" or masked[match.start()] == COMMENT
        ]
        self._starts = [0, *(end.end() for end in self._syntax.end.finditer(text))] if directives else []
        self._whole_file = any(directive[1] == "file" for directive in directives)
        self._lines = set(self._ignored_lines(directives))

    def __contains__(self, offset: int) -> bool:
        return self._whole_file or self._line_at(offset) in self._lines

    def _line_at(self, offset: int) -> int:
        return bisect_right(self._starts, offset) - 1

    def _ignored_lines(self, directives: list[re.Match[str]]) -> Iterator[int]:
        block_start = None
        for directive in directives:
            kind, line = directive[1], self._line_at(directive.start())
            if kind == "start" and block_start is None:
                block_start = line
            elif kind == "end":
                yield from range(line if block_start is None else block_start, line + 1)
                block_start = None
            elif kind == "next-line":
                yield self._next_line_of_text(line)
            elif kind == "line":
                yield line
        if block_start is not None:
            yield from range(block_start, len(self._starts))

    def _next_line_of_text(self, line: int) -> int:
        """Blank lines are passed over: some formats need one after a comment, and formatters add one."""
        line += 1
        while line < len(self._starts) and self._syntax.blank.match(self._text, self._starts[line]):
            line += 1
        return line
