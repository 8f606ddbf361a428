"""Lines into the rows of a table, with quotes as spreadsheets write them or as people do."""

import csv
from collections import deque
from collections.abc import Iterable, Iterator

_MAX_CELL_LENGTH = 10_000_000  # Past this, a quote is taken never to close.


def split_rows(lines: Iterable[str], separator: str, *, is_quoted: bool = True) -> Iterator[list[str]]:
    """A quote that does not close as CSV demands is a character like any other, and swallows no lines."""
    csv.field_size_limit(max(csv.field_size_limit(), _MAX_CELL_LENGTH))
    feed = _Feed(iter(lines))
    reader = csv.reader(feed, delimiter=separator, skipinitialspace=separator != "\t", strict=True)
    while (line := feed.peek()) is not None:
        if not is_quoted or '"' not in line:
            yield feed.skip_line().split(separator)
            continue
        try:
            yield next(reader)
            feed.accept()
        except csv.Error:
            feed.rewind()
            yield _loosely_split(feed.skip_line(), separator)


def has_stray_quotes(lines: list[str], separator: str) -> bool:
    """Whether text follows a closing quote, which no spreadsheet writes: `"Stop," she said.`"""
    try:
        deque(csv.reader((f"{line}\n" for line in lines), delimiter=separator, strict=True), maxlen=0)
    except csv.Error as error:
        return "expected after" in str(error)
    return False


def _loosely_split(line: str, separator: str) -> list[str]:
    """One line, in which a cell may have spaces around its quotes, or backslashes before those inside."""
    cells: list[str] = []
    parts = deque(line.split(separator))
    while parts:
        last = 0
        if parts[0].lstrip().startswith('"'):
            last = next((at for at, part in enumerate(parts) if part.rstrip().endswith('"')), 0)
        cell = separator.join(parts.popleft() for _ in range(last + 1)).strip()
        if len(cell) > 1 and cell[0] == cell[-1] == '"':
            cell = cell[1:-1].replace('""', '"').replace('\\"', '"')
        cells.append(cell)
    return cells


class _Feed:
    """Lines for `csv.reader`, which can be given back if they turn out not to be one row."""

    def __init__(self, lines: Iterator[str]) -> None:
        self._lines = lines
        self._ahead: deque[str] = deque()
        self._taken: list[str] = []

    def __iter__(self) -> "_Feed":
        return self

    def __next__(self) -> str:
        self._taken.append(self._ahead.popleft() if self._ahead else next(self._lines))
        return self._taken[-1] + "\n"

    def peek(self) -> str | None:
        if not self._ahead and (line := next(self._lines, None)) is not None:
            self._ahead.append(line)
        return self._ahead[0] if self._ahead else None

    def skip_line(self) -> str:
        return self._ahead.popleft()

    def accept(self) -> None:
        self._taken.clear()

    def rewind(self) -> None:
        self._ahead.extendleft(reversed(self._taken))
        self._taken.clear()
