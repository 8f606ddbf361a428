import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from corpora.tokens.tokenizer import Tokenizer


@pytest.mark.parametrize(
    ("text", "tokens"),
    [
        ("Well-known, (isn't it?)", "Well - known , ( isn't it ? )"),
        ("‘Don’t,’ she said, “rock’n’roll”", "' Don't , ' she said , \" rock'n'roll \""),
        ("the dogs' 1,000.50 at 12:30.", "the dogs ' 1,000.50 at 12:30 ."),
        ("cafe\u0301 ﬁne hy\u00adphen no\u00a0break", "café fine hyphen no break"),
        ("नमस्ते दुनिया।", "नमस्ते दुनिया ।"),
        ("我爱Python。", "我 爱 Python 。"),
        ("hi👩‍👩‍👧👍🏽🇳🇱", "hi 👩‍👩‍👧 👍🏽 🇳🇱"),
        ("very ___ of", "very ___ of"),
    ],
)
def test_splits(text, tokens):
    assert Tokenizer().split(text) == tokens.split(" ")


def test_lowercases_and_leaves_tokenized_text_whole():
    assert Tokenizer(lowercase=True, tokenized=True).split("U.S. do n’t\t,") == ["u.s.", "do", "n't", ","]


def test_offsets_point_into_the_original():
    text = "😀 cafe\u0301 don’t."
    spans = [(token.text, text[token.start : token.end]) for token in Tokenizer().tokens(text)]
    assert spans == [("😀", "😀"), ("café", "cafe\u0301"), ("don't", "don’t"), (".", ".")]


@given(st.text(), st.booleans(), st.booleans())
def test_tokens_with_and_without_offsets_agree(text, lowercase, tokenized):
    tokenizer = Tokenizer(lowercase, tokenized)
    tokens = tokenizer.split(text)
    assert [token.text for token in tokenizer.tokens(text)] == tokens
    assert all(token and len(token.split()) == 1 for token in tokens)


@given(st.text("aé' ǖ한ぱ≠Å.1"))
def test_normal_forms_give_the_same_tokens(text):
    assert Tokenizer().split(unicodedata.normalize("NFD", text)) == Tokenizer().split(text)
