import json

import pytest
from rapidfuzz.distance import OSA

from igtree import InputError
from igtree.evaluation.keystrokes import type_words
from igtree.evaluation.typist import Typist


def test_without_slips_each_letter_is_one_key():
    assert list(Typist().attempts("cat")) == [(0, ""), (1, "c"), (2, "ca"), (3, "cat")]


def test_slips_come_at_their_rate_and_their_repair_is_counted():
    typist, edits = Typist(0.1), 0
    for _ in range(1000):
        attempts = list(typist.attempts("background"))
        assert attempts[-1].letters == "background"
        typed = [each.letters for each in attempts if each.keys == len(each.letters)][-1]
        edits += OSA.distance(typed, "background") if attempts[-1].keys > 10 else 0
        backspaces, odd = divmod(attempts[-1].keys - 10, 2)
        assert not odd
        assert backspaces <= len(typed)
    assert 800 < edits < 1100
    with pytest.raises(InputError, match="rate of slips"):
        Typist(float("nan"))


def test_slips_cost_keys_if_nothing_is_offered():
    def saved(rate):
        return type_words(lambda *_: [], [("", "background")] * 50, 0, Typist(rate)).savings().savings

    assert saved(0.1) < saved(0) == 0


def test_forgiving_wins_keys_back(igtree_command, here):
    (here / "text").write_text("Yesterday several wonderful musicians performed outside.\n" * 10)

    def saved(*options):
        return json.loads(igtree_command("simulate", "text", "--json", *options).stdout)["savings"]

    assert saved("--slips", 15) + 10 < saved("--slips", 15, "--forgiving") < saved()
