import json
import math
import random
from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

import igtree
from igtree import InputError, Predictor, Subject
from igtree.entry.forgiving import slips
from igtree.entry.forgiving.keyboards import neighbouring_keys
from igtree.entry.forgiving.search import WordSearch


def words(predictor, text, *arguments):
    return [each.word for each in predictor.suggest(text, *arguments)]


@pytest.fixture(scope="module")
def forgiving(english):
    return Predictor(english, forgiving=True)


@pytest.mark.parametrize(
    ("text", "word"),
    [
        ("I would definat", "definitely"),
        ("It was beuat", "beautiful"),
        ("Thanks for the infro", "information"),
        ("See you tpmor", "tomorrow"),
        ("See you omorr", "tomorrow"),
        ("See you tiomo", "tomorrow"),
        ("I dont", "don't"),
        ("It’s so. I dont", "don’t"),
        ("We met in a cafe", "café"),
        ("Call me on my fone", "phone"),
        ("It is becuz", "because"),
        ("It is not nesesary", "necessary"),
        ("Tomorow", "Tomorrow"),
    ],
)
def test_offers_the_word_that_was_meant(forgiving, text, word):
    assert word in words(forgiving, text)


def test_is_off_unless_asked_for(english):
    assert words(Predictor(english), "It was beuat") == []


def test_an_exact_match_leads_unless_it_is_far_less_likely():
    def first(times):
        model = igtree.train(texts="the house\n" * times + "the hoist\n" * 3, ranked=True)
        return words(Predictor(model, forgiving=True), "the hois")[0]

    assert (first(30), first(3000)) == ("hoist", "house")


def test_accents_and_letters_that_a_keyboard_lacks():
    model = igtree.train(texts="la canción\ndie Straße\ndie Tür\nsmørbrød\nлюбовь\n" * 3, ranked=True)
    predictor = Predictor(model, forgiving=True)
    typed = ["la cancion", "die strasse", "die tuer", "smorb", "лбюо"]
    assert [words(predictor, text)[0] for text in typed] == ["canción", "Straße", "Tür", "smørbrød", "любовь"]


def test_the_keyboard_says_which_slip_is_likelier():
    model = igtree.train(texts="a mute\na maze\na mote\na mite\n" * 3, ranked=True)

    def first(keyboard):
        return words(Predictor(model, forgiving=True, keyboard=keyboard), "a mxte")[0]

    assert [first(["xo", "  ", "iu"]), first(["xi", "  ", "ou"])] == ["mote", "mite"]
    assert ["z" in neighbouring_keys(name)["t"] for name in ("qwerty", "QWERTZ")] == [False, True]
    assert "z" in neighbouring_keys("azerty")["e"]
    for keyboard in ("dvorak", [], [1], None):
        with pytest.raises(InputError, match="keyboard must be"):
            Predictor(model, keyboard=keyboard)


def test_corrects_towards_the_writers_own_words(english):
    class Contacts:
        name = "contacts"

        def candidates(self, context, n):
            return ["quillon"]

        def probabilities(self, context, words):
            return [0.01 * (word == "quillon") for word in words]

    subject = Subject(texts="Ease the mainsheet.")
    predictor = Predictor(english, forgiving=True, subjects=[subject], sources=[Contacts()])
    assert "Zorvath" not in words(predictor, "We met Zrova")
    predictor.learn("We met Zorvath. We like Zorvath.")
    assert "Zorvath" in words(predictor, "We met Zrova")
    rng = random.Random(0)
    predictor.learn(" ".join("".join(rng.choices("bcdaeiou", k=7)) for _ in range(900)))
    assert "Zorvath" in words(predictor, "We met Zrova")
    assert "mainsheet" in words(predictor, "Ease the mainhsee")
    assert "Quillon" in words(predictor, "Dear Qiull")
    assert "Brindlewick" in words(predictor, "Ask Brindlewick. I like Brindlewick, so Bridnl")
    predictor.forget("Zorvath")
    assert "Zorvath" not in words(predictor, "We met Zrova")


def test_corrections_are_held_back_like_any_other_word(english, forgiving):
    assert "beautiful" not in words(forgiving, "It was beuat", 5, ["Beautiful"])
    assert "beautiful" not in words(Predictor(english, forgiving=True, blocked=["beautiful"]), "It was beuat")


@given(st.text(max_size=50) | st.text("ab'’ .\n-1é\u0301한😀\ud800", max_size=12), st.text(max_size=12))
def test_any_text_gets_a_sorted_menu_of_distinct_words(forgiving, text, after):
    menu = forgiving.suggest(text, after=after)
    assert len({each.word for each in menu}) == len(menu) <= 5
    assert sorted(menu, key=lambda each: -each.probability) == menu
    assert all(0 <= each.probability <= 1 for each in menu)


def slow_cost(word, letters, keyboard):
    """The least cost of any way to get the typed letters from a beginning of the word."""
    replacements = [
        (end - length, end, meant, cost)
        for end in range(1, len(letters) + 1)
        for length, meant, cost in keyboard.of_last_letter(letters[:end])
    ]

    @cache
    def rest(at, column, spent):
        if spent >= min(slips.budget_for_first(column), slips.budget_for_all(len(letters))):
            return math.inf
        if column == len(letters):
            return spent if at else math.inf
        ways = [math.inf]
        if at < len(word):
            extra = slips.AT_THE_START if at == 0 else 0
            left_out = (
                slips.DOUBLE_LEFT_OUT if word[at] == word[at - 1 : at] else slips.LETTER_LEFT_OUT + extra
            )
            change = 0 if word[at] == letters[column] else slips.ANY_CHANGE + extra
            ways.append(rest(at + 1, column, spent + (slips.MARK_LEFT_OUT if word[at] == "'" else left_out)))
            ways.append(rest(at + 1, column + 1, spent + change))
        for start, end, meant, cost in replacements:
            if start == column and word.startswith(meant, at):
                ways.append(rest(at + len(meant), end, spent + cost))
        return min(ways)

    return rest(0, 0, 0)


@pytest.mark.parametrize("order", [sorted, list])
def test_the_search_finds_what_trying_every_word_finds(order):
    rng = random.Random(0)
    pieces = [*"afostu'", "ph", "ough", "tion", "sh", "ss", "n"]
    listed = order("".join(rng.choices(pieces, k=rng.randint(1, 5))) for _ in range(150))
    keyboard = slips.Slips("qwerty")
    search = WordSearch(listed, keyboard)
    for _ in range(12):
        letters = "".join(rng.choices([*"afostu", "uf", "shun"], k=rng.randint(1, 5)))
        for length in sorted(rng.choices(range(1, len(letters) + 1), k=3)):
            expected = [slow_cost(word, letters[:length], keyboard) for word in listed]
            assert search.costs(letters[:length]).tolist() == [
                cost if cost < math.inf else 0 for cost in expected
            ]


def test_the_command_and_the_json_process_forgive(igtree_command):
    listed = json.loads(igtree_command("suggest", "It was beuat", "--forgiving", "--json").stdout)
    assert listed[0]["word"] == "beautiful"
    options = ["--stdio", "--forgiving", "--keyboard", "abc,def"]
    reply = json.loads(igtree_command("suggest", *options, stdin='{"text": "It was beuat"}').stdout)
    assert (reply["prefix"], reply["suggestions"][0]["word"]) == ("beuat", "beautiful")
    assert "keyboard must be" in igtree_command("suggest", "a", "--keyboard", "x", status=2).stderr
