import json
from pathlib import Path

import pytest

from confusables import Checker, InputError
from confusables.experts.ensemble import Ensemble
from confusables.languages.bundled import checker_model_of
from igtree.languages.bundled import bundled_languages, word_model_of

# A text with one mistake, and the mistake with its correction.
TEXTS = {
    "en": ("We were told that the work would take more then a week, so we left.", "then", "than"),
    "es": ("Mi hermana vive en una ciudad que es mucho mas grande que la nuestra.", "mas", "más"),
    "de": ("Wir sind am Sonntag mit den Kinder in den Park gegangen, weil es warm war.", "Kinder", "Kindern"),
    "fr": ("Nous sommes allés a la gare pour prendre le train avec les enfants.", "a", "à"),
}
UNBUNDLED = {
    "it": "Non so se domani andremo al mare con i bambini, ma se non piove ci vediamo alle otto da te.",
    "nl": "Ik weet niet of we morgen met de kinderen naar het strand gaan, maar het zou wel leuk zijn.",
    "pt": "Não sei se amanhã vamos à praia com as crianças, mas ele disse que o tempo vai ficar bom.",
    "sv": "Jag vet inte om vi ska åka till havet med barnen i morgon, men det vore roligt att få bada.",
    "ru": "Я не знаю, поедем ли мы завтра на море с детьми, но это было бы очень хорошо.",
}


def changes(findings):
    return [(finding.word, finding.replacements[0]) for finding in findings]


def reported(result):
    return {(each["path"], each["word"], each["replacements"][0]) for each in json.loads(result.stdout)}


@pytest.fixture(scope="module")
def auto():
    return Checker(language="auto")


@pytest.mark.parametrize("tag", TEXTS)
def test_each_language_finds_its_mistake_and_leaves_the_corrected_text(tag, auto):
    text, wrong, right = TEXTS[tag]
    checker = Checker(language=tag)
    assert checker.language == tag
    assert changes(checker.check(text)) == changes(auto.check(text)) == [(wrong, right)]
    assert checker.check(text.replace(f" {wrong} ", f" {right} ")) == []


def test_a_region_is_served_by_its_language():
    assert Checker(language="es_MX").language == "es"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"language": "tlh"}, "choose from en, de, es, fr"),
        ({"model": "m", "language": "es"}, "either a model"),
    ],
)
def test_a_wrong_choice_is_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        Checker(**arguments)


def test_the_command_recognises_each_document(confusables_command):
    for tag, (text, *_) in TEXTS.items():
        Path(f"{tag}.md").write_text(text, encoding="utf-8")
    result = confusables_command("check", ".", "--format", "json", status=1)
    assert reported(result) == {(f"{tag}.md", wrong, right) for tag, (_, wrong, right) in TEXTS.items()}
    assert "warning" not in result.stderr


def test_a_translation_may_keep_paragraphs_in_english(auto):
    text = "\n\n".join([TEXTS["es"][0], TEXTS["en"][0], "No hay nada que hacer en esta casa por la tarde."])
    assert changes(auto.check(text)) == [("mas", "más"), ("then", "than")]


def test_it_may_keep_their_headings_too(auto):
    text = "\n\n".join([TEXTS["fr"][0], "Mouse operations", TEXTS["en"][0]])
    assert changes(auto.check(text)) == [("a", "à"), ("then", "than")]


@pytest.mark.parametrize("tag", UNBUNDLED)
def test_a_document_in_another_language_is_reported_as_such(confusables_command, tag):
    Path("letter.txt").write_text(UNBUNDLED[tag], encoding="utf-8")
    result = confusables_command("check", "letter.txt")
    assert "letter.txt: is in none of the bundled languages" in result.stderr
    assert "No model has the language of 1 file" in result.stderr


def test_only_the_english_of_such_a_document_is_checked(auto):
    text = "\n\n".join([*[UNBUNDLED["it"] + " " + str(number) for number in range(5)], "Console virtuali"])
    assert auto.check(text) == []
    assert changes(auto.check(f"{text}\n\n{TEXTS['en'][0]}")) == [("then", "than")]


def test_english_full_of_short_jargon_is_still_english(confusables_command):
    Path("notes.txt").write_text("Install npm, jq and gawk, then run tmux or zsh with the cfg file from src.")
    assert "warning" not in confusables_command("check", "notes.txt").stderr


def test_the_option_overrules_the_setting_which_overrules_recognition(confusables_command):
    Path("carta.md").write_text(TEXTS["es"][0], encoding="utf-8")
    Path("confusables.toml").write_text('language = "de"')
    confusables_command("check", "carta.md")
    result = confusables_command("check", "carta.md", "--language", "es", "--format", "json", status=1)
    assert reported(result) == {("carta.md", "mas", "más")}
    Path("confusables.toml").write_text('language = "tlh"')
    assert "confusables.toml: no model is bundled" in confusables_command("check", ".", status=2).stderr


def test_only_german_is_found_to_capitalise_its_nouns():
    lexicons = {tag: Ensemble.load(checker_model_of(tag)).lexicon for tag in bundled_languages()}
    assert [tag for tag, lexicon in lexicons.items() if lexicon.capitalises_nouns()] == ["de"]


@pytest.mark.parametrize("tag", bundled_languages()[1:])
def test_a_language_takes_at_most_eight_megabytes(tag):
    assert checker_model_of(tag).stat().st_size + word_model_of(tag).stat().st_size <= 8_000_000


@pytest.mark.parametrize(("text", "language"), [("Tutorials\n\nInternals", "en"), ("Hej världen", None)])
def test_a_page_of_a_few_rare_words_is_not_called_foreign(auto, text, language):
    assert auto.engine.check(text, "plain", {}).language == language
