import json
import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import igtree
from igtree import InputError, Predictor, Subject, Writing
from igtree.entry.pipeline import BUILT_IN, WEIGHTS
from igtree.lexicons.lexicon import Tally
from igtree.words.models import network_of
from tests.support import STORY

OFF = dict.fromkeys(WEIGHTS, 0)


def words(predictor, text, *arguments):
    return [each.word for each in predictor.suggest(text, *arguments)]


@pytest.fixture
def predictor(english):
    return Predictor(english)


@pytest.mark.parametrize(
    ("text", "prefix"), [("(wor", "wor"), ('He said "wor', "wor"), ("and/o", "o"), ("A 'wor", "wor")]
)
def test_completes_the_word_after_a_mark(predictor, text, prefix):
    assert [word.lower()[: len(prefix)] for word in words(predictor, text)] == [prefix] * 5


def test_writes_apostrophes_and_capitals_as_the_writer_does(predictor):
    assert (words(predictor, "I don'")[0], words(predictor, "I don’")[0]) == ("don't", "don’t")
    assert "don’t" in words(predictor, "It’s so. I do")
    assert words(predictor, "Thank you very M")[0] == "Much"
    assert all(word[0].isupper() for word in words(predictor, "It is so. "))


def test_the_menu_is_sorted_distinct_and_free_of_marks_and_excluded_words(predictor):
    everything = predictor.suggest("I would like a ", 60)
    assert len({each.word.lower() for each in everything if each.word[0].isalnum()}) == 60
    assert sorted(everything, key=lambda each: -each.probability) == everything
    assert sum(each.probability for each in everything) <= 1
    assert (
        predictor.suggest("I would like a ", 3, [each.word.upper() for each in everything[:20]])
        == everything[20:23]
    )
    assert predictor.suggest("qqqzx") == predictor.suggest("a", 0) == []


@settings(max_examples=40)  # Each opens a predictor.
@given(st.text(max_size=30) | st.text("ab'’ .\n\r(é\u0301中😀\ud800", max_size=12))
def test_any_text_gets_an_answer(english, text):
    predictor = Predictor(english)
    predictor.learn(text)
    assert len(predictor.suggest(text)) <= 5
    assert 0 <= predictor.complete(text).confidence <= 1


def test_only_the_end_of_a_long_text_is_read(predictor):
    text = STORY.replace("\n", " ") * 7000
    assert predictor.suggest(text + "The c") == predictor.suggest(text[-5000:] + "The c")


def test_policies_for_new_words(english):
    for policy, offered_after in (("always", 1), (2, 2), (3, 3), ("never", None)):
        predictor = Predictor(english, new_words=policy)
        for uses in range(1, 5):
            predictor.learn("We met Zorvath today.")
            assert ("Zorvath" in words(predictor, "We met Zorvath today. Then zo")) == (
                uses >= (offered_after or 9)
            )


def test_a_slur_is_offered_only_once_the_writer_has_used_it(english):
    slur = next(
        each.word for each in english.predict("", 50, prefix="redsk") if each.word.lower() == "redskins"
    )
    assert slur in words(Predictor(english, blocked=[]), "the Redsk")
    predictor = Predictor(english)
    assert slur not in words(predictor, "the Redsk") + [
        each.word for each in predictor.keypad("", "73375467")
    ]
    assert "skin" not in predictor.complete("the Washington Red", 0).text
    predictor.learn(f"The {slur} lost.")
    assert slur in words(predictor, "the Redsk")


def test_a_subject_is_trusted_as_far_as_it_fits(english):
    sailing = Subject(
        texts="Ease the mainsheet before you gybe. Then trim the jib and ease the vang. " * 5, name="sail"
    )
    predictor = Predictor(english, subjects=[sailing, Subject(texts=STORY)])
    assert predictor.suggest("Before you gybe, ease the ")[0].source == "subject:sail"
    other = "The committee has approved a budget for next year, and members of the public may comment on the "
    assert not {"mainsheet", "jib", "vang"} & set(words(predictor, other, 3))
    predictor.use_subjects([])
    assert "mainsheet" not in words(predictor, "Ease the mains")


def test_a_users_source_and_a_plain_tree_are_named(english):
    class Contacts:
        name = "contacts"

        def candidates(self, context, n):
            return ["quillon"]

        def probabilities(self, context, words):
            return [float(word == "quillon" and context.words[-1:] == ("dear",)) for word in words]

    assert Predictor(english, sources=[Contacts()]).suggest("Dear ")[0][::2] == ("quillon", "contacts")
    tree = Predictor(english, tree=igtree.train(texts=STORY), weights=OFF | {"tree": 1})
    assert tree.suggest("The dog slept under the ")[0].source == "tree"


def test_the_cascade_puts_subject_then_personal_bigrams_first(english):
    predictor = Predictor(
        english, manager="cascade", subjects=[Subject(texts="a green door", name="s")], weights={"tags": 1}
    )
    predictor.learn("A green lamp.")
    assert [each[::2] for each in predictor.suggest("The green ")[:2]] == [
        ("door", "subject:s"),
        ("lamp", "personal-bigrams"),
    ]


def test_tags_and_agreement_pick_the_word(spanish):
    def first(text, **weights):
        return words(Predictor(spanish / "model", weights=OFF | weights), text)[0].lower()

    assert first("la casa ga", tags=1) == first("la casa ga", **{"tag-bigrams": 1}) == "gana"
    assert (first("el gat", tags=1, agreement=1), first("la gat", tags=1, agreement=1)) == ("gato", "gata")
    assert (
        words(Predictor(spanish / "model", grammar="spanish", weights=OFF | {"grammar": 1}), "la gat")[0]
        == "gata"
    )
    with pytest.raises(InputError, match="--treebank"):
        Predictor(igtree.train(texts=STORY, ranked=True), weights={"tags": 1})


def test_endings_fill_the_menu_for_an_unknown_word(english):
    assert "Zorvatifications" not in words(Predictor(english), "Zorvatificat")
    assert "Zorvatification" in words(Predictor(english, weights={"endings": 1}), "Zorvatificat")


def test_writing_adds_spaces_and_capitals_and_drops_passed_words(predictor):
    writing = Writing(predictor, showings=1)
    writing.type("thank you very m")
    writing.accept(writing.menu()[0].word)
    writing.type(". it costs 3.50, ")
    assert writing.text == "Thank you very much. It costs 3.50, "
    shown = {each.word for each in writing.menu()}
    writing.type(min(shown)[0])
    assert not shown & {each.word for each in writing.menu()}


def test_threads_get_the_same_answers(predictor):
    texts = [STORY[:end] for end in range(len(STORY))]
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(predictor.suggest, texts)) == list(map(predictor.suggest, texts))


def test_a_tally_knows_its_commonest_words_while_it_grows():
    rng, tally = random.Random(0), Tally()
    for _ in range(3000):
        tally.add("".join(rng.choices("abc", k=rng.randint(1, 6))), rng.randint(1, 4))
        prefix = rng.choice(["", "a", "ab", "cab"])
        expected = sorted((n for word, n in tally.counts.items() if word.startswith(prefix)), reverse=True)
        assert [tally.counts[word] for word in tally.commonest(prefix, 7)] == expected[:7]


def test_stdio_answers_every_line_and_names_a_bad_one(igtree_command):
    requests = [
        '{"id": 7, "text": "Thank you very m", "n": 1}',
        "{nope",
        '{"text": 3}',
        '{"text": "a", "n": "x"}',
        '{"method": "learn", "text": "Zorvath, Zorvath."}',
        '{"text": "Zorv"}',
        '{"method": "complete", "text": "Thank you very"}',
    ]
    replies = list(
        map(json.loads, igtree_command("suggest", "--stdio", stdin="\n".join(requests)).stdout.splitlines())
    )
    assert (replies[0]["id"], replies[0]["prefix"], replies[0]["suggestions"][0]["word"]) == (7, "m", "much")
    assert [reply["error"][:6] for reply in replies[1:4]] == ["line 2", "line 3", "line 4"]
    assert (replies[5]["suggestions"][0]["word"], replies[6]["text"]) == ("Zorvath", " much")


def test_simulation_counts_keys_and_fitting_prefers_the_useful_source(igtree_command, here):
    (here / "text").write_text("Thank you very much.\n")
    (here / "names").write_text("Zorvath met Quillon.\n" * 30)
    igtree_command("train", "text", "--ranked", "-o", "m")
    result = json.loads(igtree_command("simulate", "text", "-m", "m", "--json", "--plot", "p.png").stdout)
    assert (result["plain_keys"], result["savings"], result["limit"], result["words_predicted"]) == (
        20,
        80,
        80,
        100,
    )
    assert (here / "p.png").stat().st_size
    assert json.loads(igtree_command("simulate", "names", "-m", "m", "--json").stdout)["savings"] == 0
    assert json.loads(igtree_command("fit", "names", "--adapt", "--json").stdout)["personal-bigrams"] > 10
    assert "no source 'x'" in igtree_command("simulate", "text", "--without", "x", status=2).stderr


@pytest.mark.parametrize("row", BUILT_IN, ids=lambda row: row.name)
def test_each_built_in_source_speaks_alone_under_its_listed_name(row, english):
    if row.name == "network" and network_of(english.engine) is None:
        pytest.skip("the bundled network is not built")
    predictor = Predictor(english, weights=OFF | {row.name: 1})
    predictor.learn("We saw the cat. We saw the cat.")
    assert {each.source for each in predictor.suggest("They fed the cat and the ca")} == {row.name}
