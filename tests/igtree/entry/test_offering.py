import pytest

import igtree
from igtree import Predictor
from igtree.lexicons.main_lexicon import MainLexicon
from igtree.lexicons.misspellings import misspellings


def words(predictor, text, *arguments):
    return [each.word for each in predictor.suggest(text, *arguments)]


@pytest.fixture(scope="module")
def careless():
    common = "he doesn't separate the canción from the through train\n" * 600 + "she'd go\n" * 20
    return igtree.train(texts=common + "he doesnt seperate the cancion shed trough separated", ranked=True)


def test_misspellings_are_told_from_rare_words_by_the_counts(careless):
    assert misspellings(MainLexicon(careless)) == {"doesnt", "seperate", "cancion"}


def test_a_misspelling_is_offered_only_once_the_writer_has_made_it_a_habit(careless):
    predictor = Predictor(careless)
    for _ in range(2):
        assert words(predictor, "he does") == ["doesn't"]
        predictor.learn("he doesnt")
    assert "doesnt" in words(predictor, "he does")


def test_the_bundled_model_offers_no_word_that_lacks_its_apostrophe(english):
    predictor = Predictor(english)
    offered = {word for text in ("He does", "I don", "I did", "It is") for word in words(predictor, text, 50)}
    assert not offered & {"doesnt", "dont", "didnt", "isnt"}


@pytest.mark.parametrize("text", ["I went home home ", "We fed the cat, the dog and the ", "Tea? Yes, tea "])
def test_the_word_just_written_is_not_echoed(english, text):
    assert text.split()[-1] not in words(Predictor(english), text, 20)


def test_a_word_is_repeated_if_the_model_or_the_writer_does_that():
    predictor = Predictor(igtree.train(texts="we all said bye bye to them at the gate\n" * 5, ranked=True))
    assert words(predictor, "we all said bye ")[0] == "bye"
    assert "gate" not in words(predictor, "the gate ", 20)
    predictor.learn("gate gate\ngate gate")
    assert "gate" in words(predictor, "the gate ")
