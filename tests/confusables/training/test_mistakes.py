from pathlib import Path

import pytest

from confusables.experts.ensemble import Ensemble
from confusables.training.all_words.mistakes import Slip, learned_rates, read_mistakes
from confusables.training.shares import Shares
from tests.support import toy_language

SLIPS = [
    Slip("sanos", "sanas", "other ending", 1e-3, 100),
    Slip("listos", "listas", "other ending", 1e-3, 100),
    Slip("canta", "cante", "other ending", 1e-3, 100),
    Slip("casa", "caza", "sound", 1e-3, 100),
]


def test_a_mistake_raises_its_own_rate_most_and_then_those_like_it():
    own, same_letters, same_kind, other = learned_rates(SLIPS, {("sanos", "sanas"): 5})
    assert own > same_letters > same_kind
    assert own > 1e-3 > other


def test_mistakes_in_words_that_are_no_rivals_change_nothing():
    assert learned_rates(SLIPS, {("one", "other"): 3}) == [slip.rate for slip in SLIPS]


def test_the_file_may_have_arrows_comments_and_repeats(here):
    Path("list").write_text(
        "# From essays.\nThen than\n\nits -> it’s  # Twice.\nits->it's\n", encoding="utf-8"
    )
    assert read_mistakes("list") == [("then", "than"), ("its", "it's"), ("its", "it's")]


@pytest.mark.parametrize(
    ("content", "cause"),
    [("tal tál\nalone\n", "list:2: expected the word written"), ("# none\n", "list: lists no mistakes")],
)
def test_a_bad_file_is_refused_with_its_line(confusables_command, content, cause):
    Path("corpus").write_text(toy_language(1, 100), encoding="utf-8")
    Path("list").write_text(content, encoding="utf-8")
    assert cause in confusables_command("train", "corpus", "-o", "m", "--mistakes", "list", status=2).stderr


def test_training_stores_the_learned_rates(confusables_command):
    Path("corpus").write_text(toy_language(1, 1000), encoding="utf-8")
    Path("sets").write_text("tal/tál\n", encoding="utf-8")
    Path("list").write_text("nemo memo\n" * 9, encoding="utf-8")

    def stored_rarity(*options):
        confusables_command("train", "corpus", "-o", "m", "--sets", "sets", *options)
        model = Ensemble.load("m")
        rivals, (written, meant) = model.all_words.rivals, model.ids_of(["nemo", "memo"])
        places = range(rivals.first[written], rivals.first[written + 1])
        return next(rivals.rate[place] for place in places if rivals.word[place] == meant)

    assert stored_rarity("--mistakes", "list") < (usual := stored_rarity())
    assert stored_rarity("--error-scale", 3) < usual


def test_a_small_budget_keeps_its_words_before_its_trigrams():
    small, large = Shares.of(2_500_000), Shares.of(25_000_000)
    assert small.words > large.words / 5
    assert 0 < small.trigrams < large.trigrams / 10
