import json

import pytest

import igtree
from igtree import InputError, Predictor


@pytest.fixture(scope="module")
def predictor(english):
    return Predictor(english)


@pytest.mark.parametrize(
    ("marked", "replaced"),
    [
        ("I walked to the sto|re to buy milk", "store"),
        ("the sto|re.", "store"),
        ("the store| to", "store"),
        ("the |store", ""),
        ("the | store", ""),
        ("I don|’t know", "don’t"),
        ("I don'|t know", "don't"),
        ("the do|gs' bowls", "dogs"),
        ("😀 (ca|fe\u0301)", "cafe\u0301"),
        ("and/o|r/not", "or"),
        ("a|\nb", "a"),
        ("|", ""),
    ],
)
def test_the_span_is_the_word_at_the_cursor(predictor, marked, replaced):
    before, after = marked.split("|")
    start, end = predictor.span(before, after=after)
    assert (before + after)[start:end] == replaced
    assert start <= len(before) <= end


def test_the_words_after_the_cursor_choose_the_word():
    lines = "we saw the stone on the hill\n" * 9 + "we saw the store to buy milk\n" * 3
    predictor = Predictor(igtree.train(texts=lines, ranked=True))
    afters = ["", " to buy milk", " on the hill", "\nto buy milk", "re"]
    firsts = [predictor.suggest("we saw the st", after=after)[0].word for after in afters]
    assert firsts == ["stone", "store", "stone", "stone", "store"]


def test_a_word_that_only_the_right_side_expects_is_found(predictor):
    assert "Los" in [each.word for each in predictor.suggest("We like ", after=" Angeles, California")]
    word, _, _ = predictor.suggest("I walked to the sto", after="re to buy milk")[0]
    assert word == "store"


def test_after_must_be_text(predictor):
    with pytest.raises(InputError, match="expected a string"):
        predictor.suggest("a", after=None)


def test_the_json_reply_says_what_is_replaced(igtree_command):
    request = json.dumps({"text": "I walked to the sto", "after": "re to buy milk"})
    reply = json.loads(igtree_command("suggest", "--stdio", stdin=request).stdout)
    assert (reply["prefix"], reply["suffix"], reply["suggestions"][0]["word"]) == ("sto", "re", "store")
    assert igtree_command("suggest", "more ", "--after", " nine years").stdout.split()[0] == "than"
