"""Instance files: one example a line with its class last, in TiMBL's formats."""

import logging
import re
from collections.abc import Iterator

import numpy as np

from corpora.reading.sources import Source
from corpora.support.arrays import Array
from corpora.support.errors import InputError
from windowing.examples import CLASS_OFFSET, Examples
from windowing.fields import BLANKS, Fields, guess_layout, split_lines

log = logging.getLogger(__name__)

MAX_LINE_LENGTH = 10_000_000
_ROWS_AT_ONCE = 20_000
_WARNINGS_SHOWN = 10
_FILLED_LINE = re.compile(f"^[{BLANKS}]*[^{BLANKS}\n].*", re.MULTILINE)


class InstanceFile:
    """Yields blocks of fields, (rows, width). A row of another width is skipped with a warning."""

    def __init__(self, source: Source, layout: str | None = None, width: int | None = None) -> None:
        """A `layout`, which is a key of SEPARATORS, or a `width` left out is taken from the first row."""
        self.source = source
        self.layout = layout
        self.width = width

    def __iter__(self) -> Iterator[Fields]:
        name = self.source.name
        kept = skipped = 0
        for fields, widths, first_line in self._split_blocks():
            self.width = self.width or self._first_width(widths, first_line)
            misfits = np.flatnonzero((widths > 0) & (widths != self.width))
            for at in misfits[: max(0, _WARNINGS_SHOWN - skipped)]:
                line = first_line + at
                log.warning("%s: skipped line %d: %d fields, not %d", name, line, widths[at], self.width)
            skipped += len(misfits)
            if len(misfits):
                fields = fields.part(np.repeat(widths == self.width, widths))
            rows = fields.in_rows(self.width)
            kept += len(rows.starts)
            if len(rows.starts):
                yield rows
        if skipped > _WARNINGS_SHOWN:
            log.warning("%s: skipped %d lines in all", name, skipped)
        if not kept:
            wanted = f"instances of {self.width} fields" if skipped else "instances"
            raise InputError(f"{name}: holds no {wanted}")

    def _first_width(self, widths: Array, first_line: int) -> int:
        at = int(np.flatnonzero(widths)[0])
        if widths[at] < 2:
            raise InputError(
                f"{self.source.name}: line {first_line + at} has one {self.layout} field; an instance "
                "needs a feature and a class (-F names the format)"
            )
        return int(widths[at])

    def _split_blocks(self) -> Iterator[tuple[Fields, Array, int]]:
        """For each block that has fields: those, each line's number of them, and its first line's number."""
        first_line = 1
        for text in self._whole_lines():
            if not self.layout and (filled := _FILLED_LINE.search(text)):
                self.layout = guess_layout(filled[0])
            fields, widths = split_lines(text, self.layout or "Columns")
            if widths.any():
                yield fields, widths, first_line
            first_line += len(widths)

    def _whole_lines(self) -> Iterator[str]:
        """The text in blocks that end in a line feed."""
        rest = ""
        for piece in self.source.read():
            cut = piece.rfind("\n") + 1
            if cut:
                yield rest + piece[:cut]
                rest = ""
            rest += piece[cut:]
            if len(rest) > MAX_LINE_LENGTH:
                raise InputError(f"{self.source.name}: a line is over {MAX_LINE_LENGTH:,} characters long")
        yield rest + "\n"


def column_lines(examples: Examples, words: list[str]) -> Iterator[tuple[int, str]]:
    """The examples in the Columns format, as (number of lines, text) in blocks."""
    symbols = np.array(words, object)
    columns = np.append(examples.offsets, CLASS_OFFSET)
    for start in range(0, len(examples.positions), _ROWS_AT_ONCE):
        block = examples.positions[start : start + _ROWS_AT_ONCE]
        rows = symbols[examples.cells[block[:, None] + columns]].tolist()
        yield len(rows), "\n".join(map(" ".join, rows)) + "\n"
