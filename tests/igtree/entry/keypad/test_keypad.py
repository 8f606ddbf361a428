import json
import random

import numpy as np
import pytest

import igtree
from igtree import InputError, Predictor
from igtree.entry.keypad.combination import tune
from igtree.entry.keypad.layout import Layout
from igtree.entry.keypad.rule_learning import learn_promotions
from tests.support import FIXTURES

MESSAGES = "Talk to me.\nWe have to go.\n" * 10 + "A cup of tea in bed.\n" * 15


def words(predictor, *arguments, **options):
    return [each.word for each in predictor.keypad(*arguments, **options)]


def test_signatures_and_multi_tap():
    layout = Layout.read(None)
    assert layout.signatures(["home", "smörgås", "straße", "don't", "r2d2"]) == [
        "4663",
        "7667427",
        "787273",
        "36618",
        "",
    ]
    assert (layout.multi_tap("the"), layout.multi_tap("on"), layout.multi_tap("é")) == (5, 6, 4)


def test_the_context_picks_the_word(igtree_command):
    lists = json.loads(igtree_command("keypad", "4 9268 86 46 4663", "--json").stdout)
    assert [each[0] for each in lists] == ["I", "want", "to", "go", "home"]
    assert "'0' in '40'" in igtree_command("keypad", "40", status=2).stderr


def test_personal_words_and_partial_signatures(english):
    predictor = Predictor(english)
    assert words(predictor, "", "9678284") == words(predictor, "", "") == []
    predictor.learn("We met Zorvath. I like Zorvath.")
    assert words(predictor, "We met", "9678284") == ["Zorvath"]
    assert "Zorvath" in words(predictor, "We met", "9678", partial=True)
    assert words(predictor, "Thank you very", "68", partial=True)[0] == "much"
    assert sum(each.probability for each in predictor.keypad("", "4663")) == pytest.approx(1)


def test_any_layout_and_its_faults(english, tmp_path):
    (path := tmp_path / "layout").write_text("# Three keys\nL abcdefghi\nM: j k l m n o p q r\nR stuvwxyz\n")
    assert words(Predictor(english, layout=path), "Thank you very", "MRLL")[0] == "much"
    for text, cause in (
        ("1 abc\n\n2 cd", "line 3: the letter 'c' is on two keys"),
        ("1 a\n22", "line 2: expected a key"),
    ):
        path.write_text(text)
        with pytest.raises(InputError, match=cause):
            Predictor(english, layout=path)


def test_the_measures_and_every_ranker(igtree_command, here):
    (here / "text").write_text(MESSAGES)
    (here / "test").write_text("Talk to me in Zog, 42.")
    igtree_command("train", "text", "--ranked", "-o", "m")
    igtree_command("keypad-rules", "text", "-o", "rules")
    assert "of -> me after" in (here / "rules").read_text()
    assert "in -> go after" in (here / "rules").read_text()

    def measure(ranker, text):
        return json.loads(
            igtree_command("keypad-evaluate", text, "-m", "m", "--ranker", ranker, "--json").stdout
        )

    expected = {
        "kspc": 1.1,
        "accuracy": 75,
        "error_reduction": 0,
        "unknown_words": 1,
        "kspc_with_unknown": 19 / 13,
    }
    assert {key: measure("frequency", "test")[key] for key in expected} == pytest.approx(expected)
    assert {
        measure(ranker, "text")["error_reduction"] for ranker in ("rules", "bigram", "trie", "pipeline")
    } == {100}
    (here / "rules").write_text("# Fine.\nof me\n")
    assert "rules: line 2" in igtree_command("keypad", "63", "--ranker", "rules", status=2).stderr


@pytest.mark.parametrize("seed", range(5))
def test_each_rule_saves_what_it_says(seed):
    rng = np.random.default_rng(seed)
    triggers = rng.integers(0, 6, (3, 600)) + np.array([[0], [10], [20]])
    intended = np.where(rng.random(600) < 0.6, triggers[0] % 4, triggers[1] % 3)
    lists = [[0, 1, 2, 3] for _ in intended]

    def cycles():
        return sum(order.index(word) for order, word in zip(lists, intended, strict=True))

    rules = list(learn_promotions(intended, triggers, 4, 2))
    assert rules
    for _, word, trigger, saved in rules:
        before = cycles()
        for at in np.flatnonzero((triggers == trigger).any(axis=0)):
            lists[at].sort(key=lambda each, word=word: each != word)
        assert before - cycles() == saved >= 2


def test_tuning_finds_the_weights_that_made_the_data():
    rng = random.Random(0)
    scores = [np.array([[rng.gauss(0, 1), rng.gauss(0, 1)] for _ in range(3)]) for _ in range(3000)]
    intended = [rng.choices(range(3), np.exp(each @ [2, -0.5]))[0] for each in scores]
    assert tune(scores, intended) == pytest.approx([2, -0.5], abs=0.15)


def test_scorers_tell_words_apart_that_frequency_cannot(igtree_command, here, spanish):
    (here / "layout").write_text("1 abcdefghijklmnopqrstuvwxyz")
    text, common = spanish / "text.txt", ("-m", spanish / "model", "--layout", "layout")
    igtree_command(
        "keypad-scorers",
        text,
        "--treebank",
        spanish / "trees.conllu",
        "--held-out",
        text,
        "--base",
        "frequency",
        "-o",
        "s",
        *common,
    )
    for scorers in ("s", FIXTURES / "scorers-v1.model"):
        assert (
            json.loads(
                igtree_command("keypad-evaluate", text, "--ranker", scorers, "--json", *common).stdout
            )["error_reduction"]
            > 20
        )
        predictor = Predictor(igtree.load(spanish / "model"), layout="layout", ranker=scorers)
        assert words(predictor, "el gato mira " * 170 + "el gato", "1111")[0] in ("mira", "gana")
