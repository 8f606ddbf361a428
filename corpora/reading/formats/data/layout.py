"""The layout of a table, from its first lines: the separator, the columns, and any title and header."""

import re
from collections import Counter
from typing import NamedTuple

from corpora.reading.formats.data.fields import TEXT_NAMES, count_words
from corpora.reading.formats.data.rows import has_stray_quotes, split_rows

USUAL_SEPARATORS = "\t;,|"
RARE_SEPARATORS = "^~:\x1f\x01¦§ "
NO_SEPARATOR = "\x1d"  # For a table of one column, whose cells may still be quoted.
_HEADING_ROWS = 12  # The header is among the first so many.
_LABEL_WORDS = 3
_DECLARED = re.compile(r"\"?sep=(.)\"?\s*", re.IGNORECASE)  # Excel's own first line.
# A number, a date or an id: it has a digit and no word.
_DATUM = re.compile(r"(?=.*\d)(?:[^\s,;|]+|[\W\d]+(?:[AaPp][Mm]|[A-Z]{3})?)")


class Layout(NamedTuple):
    separator: str
    is_quoted: bool
    width: int
    header: list[str] | None
    heading_rows: int  # Rows with something in them that come before the data: a title, the header.
    regularity: float  # The share of the rows of data that have `width` cells.
    rows: int  # Of data, in the sample.
    has_data_column: bool  # One of numbers, dates or ids.
    is_punctuation: bool  # A space follows every separator, as in prose.

    @property
    def names_text(self) -> bool:
        return _names_text(self.header or [])


def find_layout(lines: list[str], separators: str) -> Layout:
    """The most convincing layout with one of these separators, or else that of a single column."""
    if lines and (declared := _DECLARED.fullmatch(lines[0])) and declared[1] != '"':
        layout = _layout_with(declared[1], lines[1:])
        return layout._replace(heading_rows=layout.heading_rows + 1)
    layouts = [_layout_with(each, lines) for each in separators if any(each in line for line in lines)]
    tables = [layout for layout in layouts if layout.width > 1 and _is_convincing(layout)]
    return max(tables, key=_merit, default=None) or _layout_with(NO_SEPARATOR, lines)


def is_blank(row: list[str]) -> bool:
    return not "".join(row).strip(" \t\x1a\u00a0")


def _is_convincing(layout: Layout) -> bool:
    if layout.separator in RARE_SEPARATORS:
        return layout.regularity > 0.9 and layout.header is not None and layout.rows > 0
    if layout.names_text:
        return True
    if layout.is_punctuation and not layout.has_data_column:
        return layout.header is not None and layout.regularity > 0.9
    return layout.regularity > 0.5 or (layout.header is not None and layout.has_data_column)


def _merit(layout: Layout) -> tuple[bool, bool, float, bool, bool]:
    is_usual = layout.separator in USUAL_SEPARATORS
    is_tab = layout.separator == "\t"  # Never in prose, while a decimal comma can make rows look regular.
    return layout.names_text, is_usual, round(layout.regularity, 1), is_tab, layout.header is not None


def _layout_with(separator: str, lines: list[str]) -> Layout:
    is_quoted = separator not in ("\t", NO_SEPARATOR) or not has_stray_quotes(lines, separator)
    split = split_rows(lines, separator, is_quoted=is_quoted)
    rows = [[cell.strip() for cell in row] for row in split if not is_blank(row)]
    widths = Counter(map(len, rows))
    width = max(widths, key=lambda each: (widths[each], each), default=1)
    header_at = _header_at(rows, width)
    if header_at is None:
        is_title = [sum(map(bool, row)) < min(2, width) for row in rows[:_HEADING_ROWS]]
        header, start = None, is_title.index(False) if False in is_title else 0
    else:
        header, start, width = rows[header_at], header_at + 1, len(rows[header_at])
    data = rows[start:]
    return Layout(
        separator,
        is_quoted,
        width,
        header,
        heading_rows=start,
        regularity=sum(1 for row in data if len(row) == width) / max(len(data), 1),
        rows=len(data),
        has_data_column=any(_is_data(_column(data, at)) for at in range(min(width, 50))),
        is_punctuation=all(line.count(separator) == line.count(f"{separator} ") for line in lines),
    )


def _header_at(rows: list[list[str]], width: int) -> int | None:
    first = rows[:_HEADING_ROWS]
    for at, row in enumerate(first):
        is_labels = not _DATUM.fullmatch(row[0])
        if (
            _names_text(row)
            and is_labels
            and (len(row) > 1 or width == 1)
            and not _repeats(row, rows[at + 1 :])
        ):
            return at
    # A title fills fewer cells than a header does. The first cell may be empty, above row numbers.
    filled = [sum(map(bool, row[1:])) if len(row) <= width else 0 for row in first]
    if not filled:
        return None
    at = filled.index(max(filled))
    if not _is_header(rows[at], rows[at + 1 :]):
        return None
    is_comment = (
        rows[at][0].startswith("#") and at + 1 < len(rows) and _is_header(rows[at + 1], rows[at + 2 :])
    )
    return at + 1 if is_comment else at


def _is_header(row: list[str], below: list[list[str]]) -> bool:
    """Whether the row is unlike the rest: a name above numbers, or only short labels above sentences."""
    columns = [_column(below, at) for at in range(min(len(row), 50))]
    above_data = [cell for cell, column in zip(row, columns, strict=False) if cell and _is_data(column)]
    if above_data:
        is_sentence = any(cell.endswith(".") and count_words(cell) > _LABEL_WORDS for cell in row)
        return not is_sentence and not any(map(_DATUM.fullmatch, above_data))
    has_sentences = any(sum(map(count_words, column)) > _LABEL_WORDS * len(column) for column in columns)
    return has_sentences and all(map(_is_label, row)) and not _repeats(row, below)


def _names_text(row: list[str]) -> bool:
    return any(cell.lower() in TEXT_NAMES for cell in row)


def _repeats(row: list[str], below: list[list[str]]) -> bool:
    """Whether a cell comes again in its column, as a category does. A header may come again whole."""
    others = [other for other in below if other != row]
    return any(_column(others, at).count(cell) > len(others) / 20 for at, cell in enumerate(row[:50]))


def _is_label(cell: str) -> bool:
    return len(cell.split()) <= _LABEL_WORDS and not cell.endswith((".", "!", "?", "。", "！", "？"))


def _is_data(column: list[str]) -> bool:
    return sum(1 for cell in column if _DATUM.fullmatch(cell[:100])) > 0.6 * len(column)


def _column(rows: list[list[str]], at: int) -> list[str]:
    return [row[at] for row in rows if at < len(row) and row[at]]
