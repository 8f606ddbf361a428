"""The lines of an instance file as fields, and fields as output lines. A field stays a stretch of bytes."""

import re
from typing import NamedTuple

import numpy as np

from corpora.support.arrays import Array, frozen
from corpora.support.jit import inner_kernel, wide

SEPARATORS = {"Columns": " ", "Tabbed": "\t", "C4.5": ",", "ARFF": ","}
BLANKS = " \t\f\v"  # ASCII white space only: a no-break space is part of a symbol.
SPARE_BYTES = 8  # So that this many can be read at once from the start of any field.

_SPACE, _TAB, _FORM_FEED, _VERTICAL_TAB = BLANKS.encode()
_NEWLINE, _COMMA, _DOT, _BACKSLASH, _AT, _PERCENT = b"\n,.\\@%"
_GAP = re.compile(f"[{BLANKS}]+")


class Fields(NamedTuple):
    """Each field is `data[start:end]`. `starts` and `ends` have the same shape."""

    data: Array  # (bytes,) uint8: UTF-8, and then SPARE_BYTES zeros
    starts: Array
    ends: Array

    def part(self, index: Array | tuple[slice | int, ...]) -> "Fields":
        return Fields(self.data, self.starts[index], self.ends[index])

    def in_rows(self, width: int) -> "Fields":
        return Fields(self.data, self.starts.reshape(-1, width), self.ends.reshape(-1, width))


def lines_as_fields(text: str) -> Fields:
    """Each line of a text that ends in a line feed."""
    data = np.frombuffer(text.encode() + bytes(SPARE_BYTES), np.uint8)
    ends = np.flatnonzero(data == _NEWLINE)
    return Fields(data, np.append(0, ends[:-1] + 1), ends)


def guess_layout(line: str) -> str:
    """TiMBL's guess from the first line: C4.5 if it has at least as many commas as gaps.

    Blanks that start the line are a gap, and those that end it are not. TiMBL never guesses ARFF, and
    would learn from the header.
    """
    if line.lower().startswith("@relation"):
        return "ARFF"
    commas = line.count(",")
    gaps = len(_GAP.findall(line.rstrip(BLANKS)))
    return "C4.5" if commas > 0 and commas >= gaps else "Columns"


def split_lines(text: str, layout: str) -> tuple[Fields, Array]:
    """All the fields of `text`, which ends in a line feed, and how many of them each line has.

    A blank line has none, nor has a line of ARFF's header.
    """
    lines = lines_as_fields(text)
    widths = np.zeros(len(lines.starts), np.int64)
    starts, ends = np.empty((2, len(lines.data)), np.int32)  # At worst, every byte ends an empty field.
    found = _split_lines(*lines, ord(SEPARATORS[layout]), layout == "ARFF", starts, ends, widths)
    return Fields(lines.data, starts[:found], ends[:found]), widths


def join_lines(rows: Fields, last: Fields, layout: str) -> Array:
    """The bytes of a line for each row: its fields, and then its one field in `last`."""
    if layout == "Columns":
        rows = _with_backslashes_doubled(rows)  # As TiMBL does, in no other layout and not in `last`.
    lines = np.empty(len(rows.data) + int((last.ends - last.starts + 1).sum()), np.uint8)
    size = _join_lines(*rows, *last, ord(SEPARATORS[layout]), lines)
    return lines[:size]


def _with_backslashes_doubled(fields: Fields) -> Fields:
    backslashes = np.flatnonzero(fields.data == _BACKSLASH)
    if len(backslashes) == 0:
        return fields
    starts, ends = (at + np.searchsorted(backslashes, at).astype(at.dtype) for at in fields[1:])
    return Fields(frozen(np.insert(fields.data, backslashes, _BACKSLASH)), starts, ends)


@inner_kernel
def _copy_to(target: Array, at: int, piece: Array, following: int) -> int:
    """Write some bytes and one more, and return where they end."""
    room = target[at:]
    for i in range(len(piece)):
        room[i] = piece[i]
    room[len(piece)] = following
    return at + len(piece) + 1


@inner_kernel
def _is_blank(byte: int) -> bool:
    return byte in (_SPACE, _TAB, _FORM_FEED, _VERTICAL_TAB)


@inner_kernel
def _trimmed(data: Array, start: int, end: int) -> tuple[int, int]:
    while end > start and _is_blank(data[end - 1]):
        end -= 1
    while start < end and _is_blank(data[start]):
        start += 1
    return start, end


@inner_kernel
def _split_lines(
    data: Array,
    line_starts: Array,
    line_ends: Array,
    separator: int,
    has_header: bool,
    starts: Array,
    ends: Array,
    widths: Array,
) -> int:
    """Fill in the last three, and return the number of fields."""
    found = 0
    for line in range(len(widths)):
        start, end = _trimmed(data, wide(line_starts[line]), wide(line_ends[line]))
        if start == end or (has_header and data[start] in (_AT, _PERCENT)):
            continue
        if separator == _SPACE:
            widths[line] = _split_at_gaps(data, line_starts[line], end, starts[found:], ends[found:])
        elif separator == _TAB:
            start = line_starts[line]  # Spaces are part of a field here, even of the first.
            while data[start] == _TAB:
                start += 1
            widths[line] = _split_at(_TAB, data, start, end, starts[found:], ends[found:])
        else:
            if data[end - 1] == _DOT:
                end -= 1
            widths[line] = _split_at(_COMMA, data, start, end, starts[found:], ends[found:])
        found += widths[line]
    return found


@inner_kernel
def _split_at_gaps(data: Array, start: int, end: int, starts: Array, ends: Array) -> int:
    """Split a line at its runs of spaces and tabs. It must not end in one."""
    # Unsigned indices spare numba's tests for negative ones. And every place is written down, to be kept
    # only if it is a gap, which lets the compiler do without a branch.
    gaps = np.uint64(0)
    for at in range(np.uint64(start), np.uint64(end)):
        ends[gaps] = at
        byte = data[at]
        gaps += np.uint64(1 if (byte == _SPACE) | (byte == _TAB) else 0)
    ends[gaps] = end

    width = 0
    for field_end in ends[: wide(gaps) + 1]:
        if field_end > start:
            starts[width], ends[width] = start, field_end
            width += 1
        start = field_end + 1
    return width


@inner_kernel
def _split_at(separator: int, data: Array, start: int, end: int, starts: Array, ends: Array) -> int:
    """A field may be empty. One between commas is trimmed."""
    width = 0
    for at in range(start, end + 1):
        if at == end or data[at] == separator:
            starts[width], ends[width] = _trimmed(data, start, at) if separator == _COMMA else (start, at)
            width += 1
            start = at + 1
    return width


@inner_kernel
def _join_lines(
    data: Array,
    starts: Array,
    ends: Array,
    last_data: Array,
    last_starts: Array,
    last_ends: Array,
    separator: int,
    lines: Array,
) -> int:
    size = 0
    for row in range(len(starts)):
        # Fields that are already one separator apart, as nearly all are, are copied in one piece.
        start = starts[row, 0]
        for column in range(1, starts.shape[1]):
            gap = ends[row, column - 1]
            if starts[row, column] != gap + 1 or data[gap] != separator:
                size = _copy_to(lines, size, data[start:gap], separator)
                start = starts[row, column]
        size = _copy_to(lines, size, data[start : ends[row, -1]], separator)
        size = _copy_to(lines, size, last_data[last_starts[row] : last_ends[row]], wide(_NEWLINE))
    return size
