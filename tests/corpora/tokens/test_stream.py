import textwrap
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

from corpora.reading import sources
from corpora.reading.sources import find_sources
from corpora.support.errors import InputError
from corpora.tokens import stream
from corpora.tokens.scanning import ChunkScanner
from corpora.tokens.stream import Reading, read_corpus
from corpora.tokens.tokenizer import Tokenizer
from tests.support import random_text

DEFAULT = Reading()


def tokens_of(texts=(), paths=(), reading=DEFAULT, padding=1, **options):
    corpus = read_corpus(find_sources(paths, texts), reading, padding=padding, **options)
    return [corpus.words[i] for i in corpus.ids]


def reference(text, tokenizer):
    paragraphs = filter(None, map(tokenizer.split, text.split("\n")))
    return ["<pad>", *(token for paragraph in paragraphs for token in [*paragraph, "<pad>"])]


@given(st.text("aB1 \n.,:'’_-#é\u0301\u00a0\u00ad\u200d\ufe0f我😀\x00"), st.booleans(), st.integers(1, 30))
def test_scanning_in_pieces_equals_the_tokenizer(text, tokenized, block):
    text, tokenizer = "x " + text, Tokenizer(lowercase=True, tokenized=tokenized)
    with mock.patch.object(sources, "BLOCK_SIZE", block):
        assert tokens_of(text, reading=Reading(tokenizer)) == reference(text, tokenizer)


@pytest.mark.parametrize("threads", [1, 2])
def test_the_chunk_table_grows_and_is_emptied(monkeypatch, threads):
    monkeypatch.setattr(sources, "BLOCK_SIZE", 50_000)
    monkeypatch.setattr(stream, "_MAX_STORED_BYTES", 100_000)
    text = random_text(1, 60_000, words=10**9)
    assert tokens_of(text, threads=threads) == reference(text, Tokenizer())


def test_long_words_with_one_key_stay_apart():
    # The two halves of a Thue-Morse string have the same polynomial hash, whatever its odd base.
    thue_morse = "".join("ab"[number.bit_count() % 2] for number in range(4096))
    one, other = thue_morse[:2048], thue_morse[2048:]
    assert len(set(ChunkScanner().scan(f"{one} {other}").keys)) == 1
    assert tokens_of(f"{one} {other} {one}") == ["<pad>", one, other, one, "<pad>"]


def test_text_without_spaces_is_read_in_pieces(monkeypatch):
    monkeypatch.setattr(sources, "BLOCK_SIZE", 45_001)
    text = "我爱don't。" * 30_000
    assert tokens_of(text) == reference(text, Tokenizer())


def test_pads_paragraphs_and_sources_alike():
    assert (
        " ".join(tokens_of(["a b\n\n\nc", "d\n"], padding=2)).replace("<pad>", "_")
        == "_ _ a b _ _ c _ _ d _ _"
    )


def test_stops_at_the_limit():
    assert tokens_of(["a b\nc, d", "e"], limit=3, threads=2) == ["<pad>", "a", "b", "<pad>", "c", "<pad>"]


def test_wrapped_text_reads_like_unwrapped():
    paragraphs = [random_text(seed, 200, line=10**9) for seed in range(3)]
    wrapped = "\n\n".join(textwrap.fill(paragraph, 72) for paragraph in paragraphs)
    assert tokens_of(wrapped) == tokens_of("\n".join(paragraphs))
    assert tokens_of(wrapped, reading=Reading(lines="paragraphs")) == reference(wrapped, Tokenizer())


@pytest.mark.parametrize("length", [10_001, 3_000_000])
def test_refuses_an_endless_token(length):
    with pytest.raises(InputError, match="limit of 10,000 characters"):
        tokens_of("a " + "x" * length)


def test_skips_in_a_folder_what_it_refuses_by_name(here, caplog):
    (here / "a.txt").write_text("words")
    (here / "b.pdf").write_bytes(b"%PDF-1.4")
    (here / "c.txt").write_text(" \n")
    assert tokens_of(paths=".") == ["<pad>", "words", "<pad>"]
    assert "skipped b.pdf" in caplog.text
    with pytest.raises(InputError, match=r"c\.txt: is empty"):
        tokens_of(paths=["a.txt", "c.txt"])
