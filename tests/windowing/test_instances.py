import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from corpora.reading import sources
from corpora.reading.sources import find_sources
from corpora.support.errors import InputError
from windowing import symbols
from windowing.fields import BLANKS, SEPARATORS, guess_layout, lines_as_fields, split_lines
from windowing.instances import InstanceFile
from windowing.symbols import Symbols


def texts_of(fields):
    def text(start, end):
        return fields.data[start:end].tobytes().decode()

    return np.frompyfunc(text, 2, 1)(fields.starts, fields.ends).tolist()


def rows_of(text, layout=None):
    Path("rows").write_bytes(text.encode())
    return [row for rows in InstanceFile(find_sources("rows")[0], layout) for row in texts_of(rows)]


@pytest.mark.parametrize(
    ("layout", "text", "row"),
    [
        (None, "a  ,\tb\u00a0c P\r\n", ["a", ",", "b\u00a0c", "P"]),
        (None, "a, b c,P.\n", ["a", "b c", "P"]),
        (None, "@relation r\n% note\n@data\na,b,P\n", ["a", "b", "P"]),
        (None, "\n \n1,000 b X", ["1,000", "b", "X"]),
        ("C4.5", "a,, ,P\n", ["a", "", "", "P"]),
        ("Tabbed", "a b\tc\tP\n", ["a b", "c", "P"]),
    ],
)
def test_instance_formats(here, layout, text, row):
    assert rows_of(text, layout) == [row]


def test_a_line_of_another_width_is_skipped_by_number(here, caplog):
    assert rows_of("a P\n\nb c Q\nd R") == [["a", "P"], ["d", "R"]]
    assert "rows: skipped line 3" in caplog.text


@pytest.mark.parametrize(("text", "cause"), [("", "no instances"), ("word\n", "line 1 has one")])
def test_refuses_files_without_instances(here, text, cause):
    with pytest.raises(InputError, match=cause):
        rows_of(text)


@pytest.mark.parametrize(
    ("line", "layout"),
    [
        ("1,000 b X", "Columns"),
        ("a b,c X", "Columns"),
        ("a b, c d, X", "Columns"),
        ("a , b , X", "Columns"),
        ("a,b\tc X", "Columns"),
        ("a,b\vc X", "Columns"),
        (" a,b X", "Columns"),
        ("a\tb\tX", "Columns"),
        ("a,b X", "C4.5"),
        ("a,b  X \t ", "C4.5"),
        ("a, b, X", "C4.5"),
        ("  a,b,c X", "C4.5"),
        ("a\u00a0b\u00a0c,X", "C4.5"),
        ("@RELATION weather", "ARFF"),
    ],
)
def test_guesses_the_layout(line, layout):
    assert guess_layout(line) == layout


def slowly_split(line, layout):
    trimmed = line.strip(BLANKS)
    if not trimmed or (layout == "ARFF" and trimmed[0] in "@%"):
        return []
    if layout == "Columns":
        return re.findall("[^ \t]+", line.rstrip(BLANKS))
    if layout == "Tabbed":
        return line.rstrip(BLANKS).lstrip("\t").split("\t")
    return [field.strip(BLANKS) for field in trimmed.removesuffix(".").split(",")]


@given(st.lists(st.text("aé ,.\t\v@%\0", max_size=12), min_size=1), st.sampled_from(list(SEPARATORS)))
def test_splits_as_the_slow_way_does(lines, layout):
    fields, widths = split_lines("\n".join(lines) + "\n", layout)
    rows = [slowly_split(line, layout) for line in lines]
    assert widths.tolist() == [len(row) for row in rows]
    assert texts_of(fields) == [field for row in rows for field in row]


def test_lines_may_cross_blocks(here, monkeypatch, caplog):
    monkeypatch.setattr(sources, "BLOCK_SIZE", 16)
    rows = [[f"é{number}" * (number % 20 + 1), "P"] for number in range(60)]
    text = "\r\n" * 20 + "".join(f"{value},{label}\r\n" for value, label in rows) + "a,b,c"
    assert rows_of(text) == rows
    assert "skipped line 81" in caplog.text


def numbers_of(table, texts):
    return table.number(lines_as_fields("\n".join(texts) + "\n")).tolist()


def test_numbers_symbols_as_a_dictionary_does():
    rng = np.random.default_rng(0)
    table, known = Symbols(), {}
    for _ in range(3):
        texts = [
            "".join(map("aé\0".__getitem__, rng.integers(3, size=n))) for n in rng.integers(18, size=5000)
        ]
        assert numbers_of(table, texts) == [known.setdefault(text, len(known)) for text in texts]
    assert (table.texts(), table.texts(5)) == (list(known), list(known)[5:])


def test_tells_apart_long_symbols_with_one_hash(monkeypatch):
    monkeypatch.setattr(symbols, "_fill_keys", lambda data, ends, lengths, keys: keys.fill(1))
    assert numbers_of(Symbols(), ["something", "somewhere", "something", "somethings"]) == [0, 1, 0, 2]
