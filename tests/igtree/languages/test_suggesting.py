import json

import pytest

import igtree
from igtree import InputError, Predictor
from igtree.languages.bundled import bundled_languages, slur_list_of


def words(predictor, text):
    return [each.word for each in predictor.suggest(text)]


@pytest.mark.parametrize(
    ("tag", "text", "word"),
    [
        ("es", "Muchas gracias por su aten", "atención"),
        ("de", "Vielen Dank für Ihre aufm", "Aufmerksamkeit"),
        ("fr", "Les droits de l'hom", "l'homme"),
    ],
)
def test_each_language_suggests_its_words(tag, text, word, igtree_command):
    assert word in words(Predictor(language=tag), text)
    assert word in igtree_command("suggest", text, "--language", tag).stdout


def test_a_missing_accent_is_forgiven():
    assert words(Predictor(language="es", forgiving=True), "Me gusta la cancion")[0] == "canción"


@pytest.mark.parametrize("tag", bundled_languages()[1:])
def test_the_slurs_of_a_language_are_held_back(tag):
    lines = slur_list_of(tag).read_text(encoding="utf-8").splitlines()
    slurs = [word for line in lines if not line.startswith("#") for word in line.split()]
    predictor = Predictor(language=tag)
    assert slurs
    assert not [slur for slur in slurs if slur in map(str.lower, words(predictor, slur[:-1]))]


def test_the_word_model_is_chosen_by_its_language(igtree_command):
    assert igtree.load(language="es-AR").predict("Muchas")[0].word == "gracias"
    assert "gracias" in json.dumps(igtree_command("predict", "Muchas", "--language", "es").stdout)


def test_a_wrong_choice_is_refused(igtree_command):
    with pytest.raises(InputError, match="no model is bundled for the language 'tlh'"):
        Predictor(language="tlh")
    assert "either a model" in igtree_command("suggest", "a", "-m", "m", "--language", "es", status=2).stderr
