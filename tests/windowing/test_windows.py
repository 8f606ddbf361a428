from pathlib import Path

import pytest

from corpora.reading.sources import find_sources
from corpora.support.errors import InputError
from corpora.tokens.stream import Reading, read_corpus
from windowing.cutoffs import curve_sizes, last_tokens
from windowing.instances import InstanceFile


def test_windows_are_padded_at_paragraph_edges(igtree_command):
    lines = igtree_command("window", "-", "--left", 2, "--right", 1, stdin="a b.\nc").stdout.splitlines()
    assert lines == ["<pad> <pad> b a", "<pad> a . b", "a b <pad> .", "<pad> <pad> <pad> c"]


def test_muting_drops_examples_and_merges_context(igtree_command):
    lines = igtree_command("window", "-", "--left", 1, "--right", 1, "--mute", 2, stdin="a x a y").stdout
    assert lines == "<pad> <rare> a\n<rare> <rare> a\n"


def test_curve_sizes_end_with_the_corpus():
    assert curve_sizes(20_000) == [1000, 2000, 5000, 10_000, 20_000]
    assert curve_sizes(7) == [7]


def rows_of(text, layout=None):
    Path("rows").write_text(text, encoding="utf-8")
    return [row for rows in InstanceFile(find_sources("rows")[0], layout) for row in rows]


@pytest.mark.parametrize(
    ("layout", "text", "row"),
    [
        (None, "a  ,\tb\u00a0c P\r\n", ["a", ",", "b\u00a0c", "P"]),
        (None, "a, b c,P.\n", ["a", "b c", "P"]),
        (None, "@relation r\n% note\n@data\na,b,P\n", ["a", "b", "P"]),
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


def test_the_last_tokens_are_numbered_as_if_read_alone():
    whole, alone = (
        read_corpus(find_sources(texts=text), Reading(), padding=1) for text in ("a b c\nc b d", "c b d")
    )
    cut = last_tokens(whole, whole.ids.nonzero()[0], 3)
    assert cut.ids.tolist() == alone.ids.tolist()
    assert cut.words[: len(alone.words)] == alone.words
