"""CSV and TSV, as programs, spreadsheets and people save them."""

from collections.abc import Iterator
from itertools import chain, filterfalse, islice

from corpora.reading.files import CorpusFile, Message
from corpora.reading.formats.data.fields import TEXT_NAMES, Batch, read_records
from corpora.reading.formats.data.layout import (
    RARE_SEPARATORS,
    USUAL_SEPARATORS,
    Layout,
    find_layout,
    is_blank,
)
from corpora.reading.formats.data.records import Row
from corpora.reading.formats.data.rows import split_rows
from corpora.reading.formats.unread import TREEBANK, unread_structure
from corpora.support.errors import NotTextError

_SUFFIXES = (".csv", ".tsv", ".tab", ".psv")
_SAMPLED_LINES = 1000
_BATCH_SIZE = 1 << 19
_CELL_SIZE = 20  # What a cell counts for in a batch, besides its characters.


def recognises(file: CorpusFile) -> bool:
    """Without a table's suffix it takes strong signs, since prose has commas too."""
    if file.suffix in _SUFFIXES:
        return True
    lines = file.opening_lines
    # In prose, a tab comes at the start or the end of a line, and a space follows a comma.
    likely = "".join(each for each in USUAL_SEPARATORS if _is_between_cells(each, lines[:12]))
    if not likely or unread_structure(file) == TREEBANK:
        return False
    layout = find_layout(lines, likely)
    if layout.width < 2 or layout.regularity < 0.9 or not layout.rows:
        return False
    if layout.names_text or (layout.header and layout.has_data_column):
        return True
    if layout.separator == "\t":
        return layout.rows > 1 and sum(1 for line in lines if "\t" in line.strip()) > 0.8 * len(lines)
    return layout.rows >= 5 and (layout.has_data_column or layout.header is not None)


def read(file: CorpusFile) -> Iterator[str | Message]:
    lines = file.lines()
    sample = _first_lines(lines)
    layout = find_layout([line for line in sample if line.strip()], USUAL_SEPARATORS + RARE_SEPARATORS)
    rows = filterfalse(
        is_blank, split_rows(chain(sample, lines), layout.separator, is_quoted=layout.is_quoted)
    )
    names = _column_names(layout)
    asked = [_column_named(file, name, names) for name in file.choices.fields]
    batches = _batches(file, islice(rows, layout.heading_rows, None), layout, names)
    return read_records(file, batches, "a table", "column", asked)


def _is_between_cells(separator: str, lines: list[str]) -> bool:
    bare = [
        line for line in lines if separator in line.strip().replace(f"{separator} ", "").rstrip(separator)
    ]
    names = [name.strip() for name in lines[0].split(separator)] if lines else []
    is_typed_header = (
        len(names) > 1 and all(map(str.isidentifier, names)) and not TEXT_NAMES.isdisjoint(names)
    )
    return len(bare) > 1 or is_typed_header


def _first_lines(lines: Iterator[str]) -> list[str]:
    sample, size = [], 0
    for line in islice(lines, _SAMPLED_LINES):
        sample.append(line)
        size += len(line)
        if size > _BATCH_SIZE:
            break
    return sample


def _column_names(layout: Layout) -> list[str]:
    """A column with no name of its own has its number."""
    names: dict[str, None] = {}
    for number, name in enumerate(layout.header or [""] * layout.width, 1):
        name = name or str(number)
        names[f"{name} ({number})" if name in names else name] = None
    return list(names)


def _column_named(file: CorpusFile, asked: str, names: list[str]) -> str:
    numbered = {str(number): name for number, name in enumerate(names, 1)}
    known = numbered | {name.lower(): name for name in names}
    if asked in names:
        return asked
    if asked.lower() not in known:
        choices = ", ".join(map(repr, names[:30]))
        raise NotTextError(f"{file.name}: has no column {asked!r}; --field can be {choices}")
    return known[asked.lower()]


def _batches(
    file: CorpusFile, rows: Iterator[list[str]], layout: Layout, names: list[str]
) -> Iterator[Batch]:
    batch: Batch = []
    size = too_wide = 0
    for row in rows:
        if row == layout.header:  # Files that were joined.
            continue
        if len(row) > layout.width and not is_blank(row[layout.width :]):
            too_wide += 1
            row = _rejoined(row, layout)
        row += [""] * (layout.width - len(row))
        batch.append(Row(zip(names, row, strict=False)))
        size += sum(map(len, row)) + _CELL_SIZE * len(row)
        if size > _BATCH_SIZE:
            yield batch
            batch, size = [], 0
    yield batch
    if too_wide:
        file.warn(
            f"rows with too many cells, {too_wide:,} in all, are taken to have separators in their text"
        )


def _rejoined(row: list[str], layout: Layout) -> list[str]:
    """A row whose text lacks its quotes. The text is the run of cells that has the most spaces."""
    run = len(row) - layout.width + 1
    starts = range(min(layout.width, 50))
    start = max(starts, key=lambda at: ("".join(row[at : at + run]).count(" "), at))
    return [*row[:start], layout.separator.join(row[start : start + run]), *row[start + run :]]
