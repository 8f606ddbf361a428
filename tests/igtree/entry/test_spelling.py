import pytest

import igtree
from igtree import Predictor, Subject, Writing

FRENCH = "Il voit l'homme et l'eau. Un hippopotame boit. Elle aime Orléans, car Orléans est belle.\n" * 3
TURKISH = "Biz İzmir için ışık aldık. Bu iyi bir ılık kış. Sonra Isparta yakın.\n" * 3
KOREAN = "안녕하세요 아니요 과일 닭고기 달리기\n" * 3


def words(predictor, text, **options):
    return [each.word for each in predictor.suggest(text, **options)]


def taught(english, text, **options):
    predictor = Predictor(english, **options)
    predictor.learn(f"We wrote to {text} today.\n" * 2)
    return predictor


@pytest.mark.parametrize("forgiving", [False, True])
@pytest.mark.parametrize(
    ("word", "starts"),
    [
        ("Anne-Sophie", ["Anne", "Anne-", "Anne-S", "anne-so"]),
        ("Stratford-upon-Avon", ["Stratford", "Stratford-u", "Stratford-upon-"]),
        ("mother-in-law", ["mother", "mother-i", "mother-in-l"]),
        ("O'Neil-Smith", ["O'Neil", "O'Neil-S"]),
        ("ann@example.org", ["ann", "Ann", "ann@", "ann@ex", "ann@example.", "ann@example.o"]),
        ("ann.lee85@example.org", ["ann.l", "ann.lee85@"]),
        ("https://example.org/a.html", ["https", "https:/", "https://example.org/"]),
        ("notes.txt", ["notes", "notes.t"]),
        ("İzmir", ["iz", "İz"]),
        ("Isparta", ["ısp", "Isp"]),
        ("안녕하세요", ["ㅇ", "아", "안ㄴ", "안녀", "안녕ㅎ", "안녕핫", "안녕하셍"]),
    ],
)
def test_a_learned_word_is_offered_whole_and_replaces_all_that_was_typed(english, word, starts, forgiving):
    predictor = taught(english, word, forgiving=forgiving)
    for start in starts:
        for lead in ("", "Ask (", "It is so. Then "):
            if word.islower() and not lead and "-" in word:  # It would get a capital.
                continue
            assert word in words(predictor, lead + start), lead + start
            assert predictor.span(lead + start) == (len(lead), len(lead + start))


def test_compounds_outlast_a_restart_and_come_from_subjects(english, tmp_path):
    taught(english, "Anne-Sophie", profile=tmp_path).close()
    with Predictor(english, tmp_path, subjects=[Subject(texts="Ask Jean-Luc.")]) as predictor:
        assert words(predictor, "Anne-S")[0] == "Anne-Sophie"
        assert words(predictor, "Jean-L")[0] == "Jean-Luc"
        assert "Sophie" in words(predictor, "Sophi")


def test_a_compound_used_once_and_other_hyphens_are_left_to_their_tokens(english):
    predictor = taught(english, "Anne-Sophie at example.org, a well-known place,")
    predictor.learn("Zor-Vath")
    for text in ("Zor-V", "Anne-M", "and/o"):
        assert predictor.span(text).start == len(text) - 1
    for text in ("for example.", "a well-"):
        assert predictor.span(text).start == len(text)
    assert all(word.startswith("Anne-S") for word in words(predictor, "Anne-S"))
    assert "Anne-Sophie" not in words(predictor, "Anne-S", exclude=["anne-sophie"])


@pytest.mark.parametrize("cursor", [2, 4, 5, 7])
def test_a_cursor_inside_a_compound_spans_all_of_it(english, cursor):
    predictor = taught(english, "Anne-Sophie")
    before, after = "Anne-Sophie"[:cursor], "Anne-Sophie"[cursor:] + ", hello"
    assert predictor.span(before, after=after) == (0, len("Anne-Sophie"))
    assert "Anne-Sophie" in words(predictor, before, after=after)


def test_an_address_is_picked_and_completed_whole(english):
    predictor = taught(english, "ann@example.org")
    assert predictor.complete("We wrote to", 0.2).text.startswith(" ann@example.org")
    writing = Writing(predictor)
    writing.type("ann@e")
    writing.accept(writing.menu()[0].word)
    assert writing.text == "ann@example.org "


@pytest.mark.parametrize(
    ("corpus", "text", "word"),
    [
        (FRENCH, "Il voit l'hom", "l'homme"),
        (FRENCH, "Il voit l’hip", "l’hippopotame"),
        (FRENCH, "Il voit l'Hom", "l'Homme"),
        (FRENCH, "L'hip", "L'hippopotame"),
        (FRENCH, "Il vient d'orl", "d'Orléans"),
        (TURKISH, "Biz iz", "İzmir"),
        (TURKISH, "Biz İZM", "İZMİR"),
        (TURKISH, "Iş", "Işık"),
        (TURKISH, "iy", "İyi"),
        (TURKISH, "Bu İÇ", "İÇİN"),
        (TURKISH, "Sonra ısp", "Isparta"),
        (KOREAN, "안", "아니요"),
        (KOREAN, "고", "과일"),
        (KOREAN, "달", "닭고기"),
        (KOREAN, "ㄷ", "달리기"),
    ],
    ids=lambda value: value[:12],
)
def test_a_models_words_are_found_as_its_language_types_them(corpus, text, word):
    assert word in words(Predictor(igtree.train(texts=corpus, ranked=True)), text)


def test_only_words_with_the_typed_keys_are_found(english):
    assert words(taught(english, "안녕하세요 아침"), "안") == ["안녕하세요"]
    assert not words(Predictor(english), "ıntere") + words(Predictor(english), "sım")
    assert "d'about" not in words(Predictor(english), "d'abou")


def test_a_word_learned_after_an_article_is_known_alone_and_after_others(english):
    predictor = taught(english, "d'Ozorvath")
    assert "Ozorvath" in words(predictor, "Ozor")
    assert "qu'Ozorvath" in words(predictor, "et qu'Ozor")


def test_turkish_capitals_and_completions_keep_the_dot():
    predictor = Predictor(igtree.train(texts=TURKISH, ranked=True))
    writing = Writing(predictor)
    writing.type("iyi. ılık")
    assert writing.text == "İyi. Ilık"
    assert predictor.complete("Biz İz").text.startswith("mir")
