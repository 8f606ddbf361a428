"""Instance files: one example a line with its class last, in TiMBL's formats."""

import logging
import re
from collections.abc import Iterator

import numpy as np

from corpora.reading.sources import Source
from corpora.support.errors import InputError
from windowing.examples import CLASS_OFFSET, Examples

log = logging.getLogger(__name__)

SEPARATORS = {"Columns": " ", "Tabbed": "\t", "C4.5": ",", "ARFF": ","}
MAX_LINE_LENGTH = 10_000_000
_ROWS_AT_ONCE = 20_000
_WARNINGS_SHOWN = 10
# ASCII white space only: a no-break space is part of a symbol.
_BLANKS = " \t\f\v"
_COLUMN = re.compile(f"[^{_BLANKS}]+")


class InstanceFile:
    """Yields lists of rows. A row whose width is not that of the first is skipped with a warning."""

    def __init__(self, source: Source, layout: str | None = None, width: int | None = None) -> None:
        """A `layout`, which is a key of SEPARATORS, or a `width` left out is taken from the first row."""
        self.source = source
        self.layout = layout
        self.width = width

    def __iter__(self) -> Iterator[list[list[str]]]:
        name = self.source.name
        rows: list[list[str]] = []
        kept = skipped = 0
        for number, line in enumerate(self._lines(), 1):
            if not line.strip(_BLANKS):
                continue
            self.layout = self.layout or _guess_layout(line)
            if self.layout == "ARFF" and line.lstrip().startswith(("@", "%")):
                continue
            row = _split(line, self.layout)
            self.width = self.width or len(row)
            if self.width < 2:
                raise InputError(
                    f"{name}: line {number} has one {self.layout} field; an instance needs a feature "
                    "and a class (-F names the format)"
                )
            if len(row) != self.width:
                skipped += 1
                if skipped <= _WARNINGS_SHOWN:
                    log.warning("%s: skipped line %d: %d fields, not %d", name, number, len(row), self.width)
                continue
            rows.append(row)
            kept += 1
            if len(rows) == _ROWS_AT_ONCE:
                yield rows
                rows = []
        if skipped > _WARNINGS_SHOWN:
            log.warning("%s: skipped %d lines in all", name, skipped)
        if not kept:
            wanted = f"instances of {self.width} fields" if skipped else "instances"
            raise InputError(f"{name}: holds no {wanted}")
        if rows:
            yield rows

    def _lines(self) -> Iterator[str]:
        rest = ""
        for piece in self.source.read():
            *lines, rest = (rest + piece).split("\n")
            if len(rest) > MAX_LINE_LENGTH:
                raise InputError(f"{self.source.name}: a line is over {MAX_LINE_LENGTH:,} characters long")
            yield from lines
        yield rest


def _guess_layout(line: str) -> str:
    if line.lower().startswith("@relation"):
        return "ARFF"
    # Windows over text hold commas as tokens, so a comma counts only where it touches a field.
    commas = len(re.findall(r"[^\s,],|,[^\s,]", line))
    gaps = len(line.split()) - 1
    return "C4.5" if commas > 0 and commas >= gaps / 2 else "Columns"


def _split(line: str, layout: str) -> list[str]:
    if layout == "Columns":
        # `split` is quicker, and right for a printable line, whose only white space is the space.
        return line.split() if line.isprintable() else _COLUMN.findall(line)
    if layout == "Tabbed":
        return line.strip(_BLANKS).split("\t")
    return [field.strip(_BLANKS) for field in line.strip(_BLANKS).removesuffix(".").split(",")]


def column_lines(examples: Examples, words: list[str]) -> Iterator[tuple[int, str]]:
    """The examples in the Columns format, as (number of lines, text) in blocks."""
    symbols = np.array(words, object)
    columns = np.append(examples.offsets, CLASS_OFFSET)
    for start in range(0, len(examples.positions), _ROWS_AT_ONCE):
        block = examples.positions[start : start + _ROWS_AT_ONCE]
        rows = symbols[examples.cells[block[:, None] + columns]].tolist()
        yield len(rows), "\n".join(map(" ".join, rows)) + "\n"
