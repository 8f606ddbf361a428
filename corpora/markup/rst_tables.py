"""The cells of reStructuredText's grid tables and simple tables."""

import re
from collections import defaultdict
from itertools import islice, pairwise
from typing import NamedTuple

from corpora.markup.lines import Lines

Cell = list[tuple[int, int, int]]  # For each of its lines: the number, and the columns of its start and end.

_GRID_BORDER = re.compile(r"\s*+\+(?:[-=]++\+)++")
_INNER_BORDER = re.compile(r"\+(?:--|==)")
_BAR = re.compile(r"\|")
_LONE_BAR = re.compile(r"(?<!\S)\||\|(?!\S)")
_SIMPLE_BORDER = re.compile(r"\s*+=++(?: ++=++)++")
_UNDERLINES = re.compile(r"[-= ]*+")


class Table(NamedTuple):
    cells: list[Cell]
    end: int  # The line after it.


def table_at(lines: Lines, at: int) -> Table | None:
    if _GRID_BORDER.fullmatch(lines[at]):
        return _grid_table(lines, at)
    return _simple_table(lines, at) if _SIMPLE_BORDER.fullmatch(lines[at]) else None


def _grid_table(lines: Lines, at: int) -> Table:
    cells: dict[tuple[int, int], Cell] = defaultdict(list)  # By the border above, and the place in the row.
    border, corners = at, set[int]()
    while (line := lines[at]).lstrip().startswith(("+", "|")):
        if _INNER_BORDER.search(line):
            border = at
            corners.update(column for column, char in enumerate(line) if char == "+")
        else:
            if len(line) == len(lines[border]):
                bars = [bar.start() for bar in _BAR.finditer(line) if bar.start() in corners]
            else:  # Wide or combining characters have moved the columns.
                bars = [bar.start() for bar in _LONE_BAR.finditer(line)]
            for place, (left, right) in enumerate(pairwise(bars)):
                cells[border, place].append((at, left + 1, right))
        at += 1
    return Table(list(cells.values()), max(at, border + 1))


def _simple_table(lines: Lines, at: int) -> Table:
    starts = [column.start() for column in re.finditer("=+", lines[at])]
    cells: dict[tuple[int, int], Cell] = defaultdict(list)  # By the row's first line, and the column.
    row, end = at, _simple_table_end(lines, at)
    for number in range(at + 1, end):
        line = lines[number]
        if not line:  # It matters to the last cell only, which is where literal blocks are found.
            cells[row, starts[-1]].append((number, 0, 0))
        elif not _UNDERLINES.fullmatch(line):
            if line[: starts[1]].strip():
                row = number
            # Text that runs across a column's edge is one cell.
            cuts = [0, *(start for start in starts[1 : len(line)] if line[start - 1 : start] == " ")]
            for left, right in pairwise([*cuts, len(line) + 1]):
                cells[row, left].append((number, left, right - 1))
    return Table(list(cells.values()), end)


def _simple_table_end(lines: Lines, at: int) -> int:
    """The last border has a blank line after it. A table that lacks it ends at the first blank line."""
    borders = (number for number in range(at + 1, len(lines)) if _SIMPLE_BORDER.fullmatch(lines[number]))
    for number in islice(borders, 2):  # One may lie under the header.
        if not lines[number + 1]:
            return number + 1
    return lines.next_blank(at)
