"""Updating and weighting in shards of a few counts give the file that memory gives."""

import shutil
from pathlib import Path

import pytest

import igtree
from igtree.shards import adding, ranked, sizing, spool
from tests.support import FIXTURES, STORY, random_text

TEXTS = {
    "varied": random_text(1, 700, words=200) + STORY,
    "other": "An iPhone, THE CAT.\n" + random_text(2, 700, words=30).replace("w1 ", "W1 . "),
    "same": "la " * 300,
    "one": "eBay",
}


@pytest.fixture(autouse=True)
def small_shards(here, monkeypatch):
    monkeypatch.setattr(sizing, "FEWEST_EXAMPLES", 200)
    monkeypatch.setattr(sizing, "_MOST", 200)
    monkeypatch.setattr(spool, "BLOCK", 97)
    monkeypatch.setattr(ranked, "_MOST_MERGED", 300)
    for name, text in TEXTS.items():
        Path(name).write_text(text, encoding="utf-8")


@pytest.mark.parametrize(
    ("old", "new", "left", "capacity"),
    [
        ("varied", "other", 4, 300),
        ("other", "varied", 1, 20),
        ("same", "one", 3, 1),
        ("one", "same", 2, 3),
        ("other", "other", 2, 10**6),
    ],
)
def test_updating_equals_training_on_both_texts(igtree_command, monkeypatch, old, new, left, capacity):
    monkeypatch.setattr(ranked, "_MOST_MERGED", capacity)
    igtree.train(texts=[TEXTS[old], TEXTS[new]], ranked=True, left=left, output="together")
    igtree.train(old, ranked=True, left=left, output="model")
    igtree_command("update", "model", new, "--work", "work")
    assert Path("model").read_bytes() == Path("together").read_bytes()
    assert not list(Path("work").iterdir())


@pytest.mark.parametrize("name", ["ranked-v1.model", "ranked-v2.model"])
def test_stored_files_update_alike(name):
    igtree.load(FIXTURES / name).updated("other").save("in memory")
    igtree.update(FIXTURES / name, "other", output="in shards", work="work")
    assert Path("in shards").read_bytes() == Path("in memory").read_bytes()


def test_a_model_too_large_for_the_budget_is_updated_in_shards(monkeypatch):
    igtree.train("varied", ranked=True, output="model")
    expected = igtree.update("model", "one", output="in memory").nodes
    monkeypatch.setattr("igtree.training._UPDATING_BYTES", 10**6)
    monkeypatch.setattr("igtree.training.update_ranked", None)
    assert igtree.update("model", "one", memory=10**9).nodes == expected
    with pytest.raises(igtree.InputError, match=r"too little for this text; it needs \d+MB"):
        igtree.update("model", "one", memory=10**6)
    assert Path("model").read_bytes() == Path("in memory").read_bytes()
    assert not Path("model.work").exists()


@pytest.mark.parametrize("is_replaced", [False, True])
def test_a_stopped_update_resumes_if_the_model_is_the_same(monkeypatch, is_replaced):
    igtree.train("varied", ranked=True, output="model")
    merge, merged = adding.merge, []

    def counted(*arguments):
        merged.append(arguments)
        if len(merged) == 9:
            raise KeyboardInterrupt
        return merge(*arguments)

    monkeypatch.setattr(adding, "merge", counted)
    with pytest.raises(KeyboardInterrupt):
        igtree.update("model", "other", work="work")
    if is_replaced:
        shutil.copy(FIXTURES / "ranked-v2.model", "model")
    igtree.update("model", "other", output="resumed", work="work")
    until_resumed = len(merged)
    igtree.update("model", "other", work="fresh")
    assert Path("resumed").read_bytes() == Path("model").read_bytes()
    assert until_resumed - (len(merged) - until_resumed) == (9 if is_replaced else 1)


@pytest.mark.parametrize(
    "settings", [{}, {"min_count": 2, "left": 2}, {"max_size": 18_000, "mute": 2}, {"tokens": 900}]
)
def test_weights_give_the_same_file(settings):
    settings = settings | {"ranked": True, "weights": {"o*": 0.3, "same": 7}}
    igtree.train(list(TEXTS), output="in memory", **settings)
    igtree.train(list(TEXTS), output="in shards", work="work", **settings)
    assert Path("in shards").read_bytes() == Path("in memory").read_bytes()
