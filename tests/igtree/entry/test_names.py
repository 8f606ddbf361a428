import pytest

import igtree
from igtree import Predictor

COMMON = ["check", "chat", "choose", "change", "chop", "chew"]
TEXT = "".join(f"We went to {word} it.\n" * 9 for word in COMMON) + "We went to Chile.\nChop it.\n" * 3


@pytest.fixture(scope="module")
def model():
    return igtree.train(texts=TEXT, ranked=True)


def first(predictor, text, **options):
    return predictor.suggest(text, **options)[0].word


def test_a_capital_inside_a_sentence_brings_up_a_name(model):
    predictor = Predictor(model)
    assert "Chile" not in [each.word for each in predictor.suggest("We went to ch")]
    assert first(predictor, "We went to Ch") == first(predictor, "We went to Ch", after=".") == "Chile"
    assert first(predictor, "We went to Ch", exclude=["Chile"]).lower() in COMMON


@pytest.mark.parametrize("before", ["", "It is late. ", 'We said: "'])
def test_a_capital_that_may_start_a_sentence_changes_no_order(model, before):
    predictor = Predictor(model)
    with_capital, without = (predictor.suggest(before + typed) for typed in ("Ch", "ch"))
    assert [each.word.lower() for each in with_capital] == [each.word.lower() for each in without]


def test_the_writers_own_names_count(model):
    predictor = Predictor(model)
    predictor.learn("Ask Chew first. Thank Chew then. Call Chew too.")
    assert "Chew" in [each.word for each in predictor.suggest("We went to Ch", 2)]


def test_a_model_without_capitals_keeps_its_order():
    predictor = Predictor(igtree.train(texts=TEXT, ranked=True, lowercase=True))
    with_capital, without = (predictor.suggest(f"we went to {typed}") for typed in ("Ch", "ch"))
    assert [each.word.lower() for each in with_capital] == [each.word for each in without]
