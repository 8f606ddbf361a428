from pathlib import Path

from confusables.experts.ensemble import Ensemble
from confusables.experts.rare_words import RareWords
from tests.support import toy_language


def test_it_has_all_its_words_and_few_others():
    listed, others = ([f"{start}{number}" for number in range(5000)] for start in ("wört", "other"))
    rare_words = RareWords.of(listed, uses=2, unseen_share=0.02)
    assert rare_words.has(listed).all()
    assert rare_words.has(others).mean() < 0.04
    assert len(rare_words.has([])) == 0
    assert not RareWords.of([], uses=0, unseen_share=0).has(listed).any()


def test_training_keeps_the_words_that_came_twice(confusables_command):
    common = toy_language(1, 1000)
    Path("corpus").write_text(common + "Faafixes .\nfaafixes .\ngeegixes .\n", encoding="utf-8")
    Path("sets").write_text("tal/tál\n", encoding="utf-8")
    confusables_command("train", "corpus", "-o", "m", "--sets", "sets")
    rare_words = Ensemble.load("m").all_words.rare_words
    assert rare_words.has(["faafixes", "geegixes"]).tolist() == [True, False]
    assert rare_words.uses == 2
    assert rare_words.unseen_share == 1 / (len(common.split()) + 6)
