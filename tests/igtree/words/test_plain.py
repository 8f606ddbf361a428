import gzip
import lzma
import unicodedata
from concurrent.futures import ThreadPoolExecutor

import pytest

import igtree
from tests.support import STORY, ReferenceTree, random_text


def windows(text, left, right):
    for line in text.splitlines():
        padded = ["<pad>"] * left + line.split() + ["<pad>"] * right
        for at in range(left, len(padded) - right):
            yield [*padded[at - left : at], *padded[at + 1 : at + 1 + right], padded[at]]


@pytest.mark.parametrize(("left", "right"), [(7, 7), (3, 0), (0, 2), (1, 4)])
def test_matches_the_reference_on_windows(left, right):
    text, held_out = random_text(1, 3000), random_text(2, 400, words=45)
    reference = ReferenceTree(list(windows(text, left, right)), "information_gain")
    model = igtree.train(texts=text, left=left, right=right)
    rows = list(windows(held_out, left, right))
    queries = [" ".join([*row[:left], "___", *row[left:-1]]).replace("<pad>", "") for row in rows]
    expected = [reference.walk(row)[0] for row in rows]
    assert model.nodes == reference.nodes
    assert [answer[0].word for answer in model.predict_batch(queries)] == expected
    hits = sum(guess == row[-1] for guess, row in zip(expected, rows, strict=True))
    assert igtree.evaluate(model, texts=held_out).accuracy == pytest.approx(100 * hits / len(rows))


def test_a_two_sided_model_also_predicts_the_next_word():
    assert igtree.train(texts=STORY).predict("The dog slept under")[0].word == "the"
    assert igtree.train(texts=STORY).predict("a café")[0].word == "crème"


def test_one_repeated_word_is_a_model():
    model = igtree.train(texts="la " * 500)
    assert (model.nodes, model.predict("")[0].word, model.predict("x ___ y")[0].word) == (1, "la", "la")


def test_muted_context_matches_unseen_words_and_all_test_words_are_scored():
    model = igtree.train(texts="Mr Ash said\nMr Oak said\nso so so", mute=2, right=0)
    assert model.predict("Mr Elm")[0].word == "said"
    assert igtree.evaluate(model, texts="Mr Ash said").tokens == 3


def test_every_form_of_one_text_gives_one_model(here):
    forms = [
        *(STORY.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "cp1252")),
        unicodedata.normalize("NFD", STORY).encode(),
        STORY.replace("\n", "\r\n").replace("’", "'").encode(),
        gzip.compress(STORY.encode()),
        lzma.compress(STORY.encode()),
    ]
    models = set()
    for form in forms:
        (here / "text").write_bytes(form)
        igtree.train("text").save("model")
        models.add((here / "model").read_bytes())
    assert len(models) == 1


def test_eight_threads_answer_as_one(tmp_path):
    igtree.train(texts=random_text(1, 5000)).save(tmp_path / "m")
    model, queries = igtree.load(tmp_path / "m"), random_text(2, 3000, line=4).splitlines()
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(model.predict, queries)) == model.predict_batch(queries)


def test_explain_ends_with_the_prediction():
    model = igtree.train(texts=STORY, left=2, right=0, lowercase=True)
    steps = model.explain("Over THE")
    assert [(step.offset, step.token, step.matched) for step in steps[1:]] == [
        (-1, "the", True),
        (-2, "over", False),
    ]
    assert steps[-1].word == model.predict("Over THE")[0].word


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"left": 0, "right": 0}, "at least one token"),
        ({"left": 10**9}, "from 0 to 100"),
        ({"right": -1}, "from 0 to 100"),
        ({"mute": 99}, "leaves nothing"),
        ({"tokens": 0}, "at least 1"),
        ({"threads": 0}, "threads"),
    ],
)
def test_refuses_bad_settings(settings, cause):
    with pytest.raises(igtree.InputError, match=cause):
        igtree.train(texts=STORY, **settings)
