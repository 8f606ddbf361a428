"""JSON Lines: one record a line."""

import json
from collections.abc import Iterator

from corpora.reading.files import CorpusFile, Message
from corpora.reading.formats.data.fields import Batch, read_records
from corpora.reading.formats.data.loose_json import tidied

_SUFFIXES = (".jsonl", ".ndjson", ".jsonlines", ".ldjson")
_decode = json.JSONDecoder(strict=False).decode  # People leave tabs in strings.


def recognises(file: CorpusFile) -> bool:
    """A record has a line to itself. In JSON that is spread over lines, the first ends in a bracket."""
    lines = file.opening_lines[:20]
    if not lines:  # The first is too long to see. A list that long is better read a part at a time.
        return file.suffix in _SUFFIXES and file.opening.startswith("{")
    if lines[0].rstrip().endswith(("[", "{")):
        return False
    if file.suffix in _SUFFIXES:
        return True
    if len(lines) < 2 or lines[0].rstrip().endswith(","):
        return False
    return sum(map(_is_record, lines)) > len(lines) / 2


def read(file: CorpusFile) -> Iterator[str | Message]:
    return read_records(file, _batches(file), "JSON Lines")


def _is_record(line: str) -> bool:
    try:
        record = _decode(line)
    except (ValueError, RecursionError):
        return False
    return isinstance(record, dict) or (isinstance(record, list) and '"' in line)


def _batches(file: CorpusFile) -> Iterator[Batch]:
    """A few bad lines should not cost a long run, so they are left out, with a warning."""
    lines_before = good = bad = 0
    first_fault = ""
    for lines in file.line_batches():
        try:
            batch = _decode(f"[{','.join(filter(None, lines))}]")  # Much quicker than a call for each line.
        except (ValueError, RecursionError):
            batch, faults = _line_by_line(lines, lines_before + 1)
            bad += len(faults)
            first_fault = first_fault or next(iter(faults), "")
        good += len(batch)
        if bad > good:
            raise file.misread(f"most lines are not JSON, such as {first_fault}")
        lines_before += len(lines)
        yield batch
    if bad:
        file.warn(f"left out the lines that are not JSON, {bad:,} in all; the first is {first_fault}")


def _line_by_line(lines: list[str], first_number: int) -> tuple[Batch, list[str]]:
    batch, faults = [], []
    for number, line in enumerate(lines, first_number):
        if _is_record(line):
            batch.append(_decode(line))
            continue
        try:
            if record := tidied(line).strip().strip("\ufeff\x1e,"):  # Left by joining files or lines.
                batch.append(_decode(record))
        except (ValueError, RecursionError) as error:
            faults.append(f"line {number:,} ({getattr(error, 'msg', 'too large a value')})")
    return batch, faults
