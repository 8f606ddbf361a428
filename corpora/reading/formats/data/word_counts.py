"""A list of words with their counts. Each word is read that many times, with no context."""

import re
from collections.abc import Iterator
from itertools import pairwise

from corpora.reading.files import CorpusFile

MAX_WORDS = 5_000_000  # Counts from the whole web run to billions, so a larger total is scaled down to this.
_TABLE_SUFFIXES = (".csv", ".tsv")
_LEAST_ENTRIES = 3  # To be recognised in a file that is not named as a table.
_TOTALS = ("total", "sum", "gesamt", "somme")
_WORD_NAMES = {"word", "token", "term", "form", "wort", "mot", "palabra"}
_COUNT_NAMES = {"count", "counts", "freq", "frequency", "freqcount", "occurrences", "n"}
_NOT_COUNTS = {"label", "class", "score", "rating", "stars", "year", "age", "price"}
_PIECE_WORDS = 20_000
_GROUPED = r"\d{1,3}(?:[,.'\u00a0\u202f]\d{3}){1,5}"
_COUNT = rf"\"?(?:(?P<grouped>{_GROUPED})|(?P<count>\d{{1,18}}(?:\.0+)?|\d(?:\.\d+)?[eE]\+?\d\d?))\"?"
_WORD = r"(?P<quote>\"?)(?P<word>\S{1,100}?)(?P=quote)"
_PHRASE = r"(?P<quote>\"?)(?P<word>[^\t]{1,100}?)(?P=quote)"
_OTHER = r"[^\t,;]*+"
_GAP = r"(?: *+[\t,;|] *+| ++)"
_COUNT_FIRST = re.compile(rf"{_COUNT}{_GAP}{_WORD}")  # As `uniq -c` writes it.
_LAYOUTS = (
    re.compile(rf"[0-9]++{_GAP}{_WORD}{_GAP}{_COUNT}"),  # With a rank first.
    re.compile(rf"{_WORD}{_GAP}{_COUNT}"),
    re.compile(rf"{_PHRASE} *+\t *+{_COUNT}"),
    _COUNT_FIRST,
)
_PLAIN_WORD = re.compile(r"[^\W\d_][^\d\s,;|]*")


def recognises(file: CorpusFile) -> bool:
    lines = file.opening_lines
    if not lines or set(_header(lines)) & _NOT_COUNTS:
        return False
    entries = _entries(lines, _layout(lines))
    if len(entries) < (1 if file.suffix in _TABLE_SUFFIXES else _LEAST_ENTRIES):
        return False
    words, counts = zip(*entries, strict=True)
    heading = 2  # Lines that may be a title and a header.
    is_rising = len(counts) > 1 and all(after == before + 1 for before, after in pairwise(counts))
    is_numbering = is_rising and _layout(lines) is _COUNT_FIRST
    return (
        len(entries) >= max(0.9 * len(lines) - heading, len(lines) / 2)
        and len(set(words)) > 0.8 * len(words)
        and sum(1 for word in words if _PLAIN_WORD.fullmatch(word)) > len(words) / 2
        and not is_numbering
    )


def read(file: CorpusFile) -> Iterator[str]:
    """The list is held whole, as the vocabulary will be, since the total must be known first."""
    layout = _layout(file.opening_lines)
    entries: list[tuple[str, int]] = []
    others = 0
    for lines in file.line_batches():
        found = _entries(lines, layout)
        entries += found
        others += sum(1 for line in lines if line.strip()) - len(found)
    if not entries:
        raise file.misread("no line is a word and its count")
    if others > 1:  # One is the header.
        file.warn(f"left out {others:,} lines that are not a word and its count")
    total = sum(count for _, count in entries)
    if (
        entries[-1][0].lower().startswith(_TOTALS) and 2 * entries[-1][1] == total
    ):  # A spreadsheet's last row.
        total -= entries.pop()[1]
    if total > MAX_WORDS:
        file.note(f"its counts add up to {total:,}, and are scaled down to about {MAX_WORDS:,}")
    for word, count in entries:
        times = max(1, count * MAX_WORDS // total) if total > MAX_WORDS else count
        for done in range(0, times, _PIECE_WORDS):
            yield f"{word}\n" * min(_PIECE_WORDS, times - done)


def _layout(lines: list[str]) -> re.Pattern[str]:
    """A header that names the two columns may name others too."""
    names = _header(lines)
    if len(names) > 2 and len(set(names)) == len(names):
        cells = [
            _WORD if name in _WORD_NAMES else _COUNT if name in _COUNT_NAMES else _OTHER for name in names
        ]
        if cells.count(_WORD) == cells.count(_COUNT) == 1:
            return re.compile(r" *+[\t,;] *+".join(cells))
    return max(_LAYOUTS, key=lambda layout: len(_entries(lines, layout)))


def _header(lines: list[str]) -> list[str]:
    """The names in the first line, unless it has a number and so is an entry."""
    if not lines or re.search(r"\d", lines[0]):
        return []
    return [name.strip('" ').lower() for name in re.split(r"[\t,;]", lines[0])]


def _entries(lines: list[str], layout: re.Pattern[str]) -> list[tuple[str, int]]:
    matches = (layout.fullmatch(line.strip().rstrip(",;")) for line in lines)
    return [(match["word"], _count(match)) for match in matches if match]


def _count(match: re.Match[str]) -> int:
    return int(re.sub(r"\D", "", match["grouped"])) if match["grouped"] else round(float(match["count"]))
