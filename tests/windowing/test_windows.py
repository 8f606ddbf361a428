from corpora.reading.sources import find_sources
from corpora.tokens.stream import Reading, read_corpus
from windowing.cutoffs import curve_sizes, last_tokens


def test_windows_are_padded_at_paragraph_edges(igtree_command):
    lines = igtree_command("window", "-", "--left", 2, "--right", 1, stdin="a b.\nc").stdout.splitlines()
    assert lines == ["<pad> <pad> b a", "<pad> a . b", "a b <pad> .", "<pad> <pad> <pad> c"]


def test_muting_drops_examples_and_merges_context(igtree_command):
    lines = igtree_command("window", "-", "--left", 1, "--right", 1, "--mute", 2, stdin="a x a y").stdout
    assert lines == "<pad> <rare> a\n<rare> <rare> a\n"


def test_curve_sizes_end_with_the_corpus():
    assert curve_sizes(20_000) == [1000, 2000, 5000, 10_000, 20_000]
    assert curve_sizes(7) == [7]


def test_the_last_tokens_are_numbered_as_if_read_alone():
    whole, alone = (
        read_corpus(find_sources(texts=text), Reading(), padding=1) for text in ("a b c\nc b d", "c b d")
    )
    cut = last_tokens(whole, whole.ids.nonzero()[0], 3)
    assert cut.ids.tolist() == alone.ids.tolist()
    assert cut.words[: len(alone.words)] == alone.words
