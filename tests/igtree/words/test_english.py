import json

import pytest

import igtree
from igtree.words.models import chosen_file


@pytest.mark.parametrize(
    ("text", "word"),
    [("Thank you very", "much"), ("more ___ nine years", "than"), ("I live in ___ York", "New")],
)
def test_answers_without_a_model_being_named(igtree_command, text, word):
    predictions = json.loads(igtree_command("predict", text, "--json").stdout)
    assert (len(predictions), predictions[0]["word"]) == (5, word)


def test_prefers_the_grammatical_sentence(igtree_command):
    right, wrong = json.loads(
        igtree_command("score", "It is more than I need.", "It is more then I need.", "--json").stdout
    )
    assert right["log10_probability"] > wrong["log10_probability"]


def test_is_small_and_pruned():
    facts = igtree.load().info()
    assert chosen_file(None).stat().st_size <= 20_000_000
    assert (facts["left"], facts["pruned"]) == (4, True)
