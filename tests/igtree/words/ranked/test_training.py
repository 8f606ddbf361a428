from pathlib import Path

import numpy as np
import pytest

import igtree
from igtree.trie import grouping
from igtree.trie.layout import Trie
from igtree.trie.modelfile import open_model
from tests.support import FIXTURES, STORY, random_text

TEXT, HELD_OUT = random_text(1, 30_000, words=800), random_text(2, 3000, words=800)


def test_updating_equals_training_on_all_the_text(igtree_command):
    parts = {
        "a": STORY + random_text(1, 4000, words=300),
        "b": "An iPhone, THE CAT.\n" + TEXT,
        "c": "eBay w1 Paris",
    }
    for name, text in parts.items():
        Path(name).write_text(text, encoding="utf-8")
    igtree_command("train", *parts, "--ranked", "-o", "together")
    igtree_command("train", "a", "--ranked", "-o", "updated")
    igtree_command("update", "updated", "b")
    igtree_command("update", "updated", "c")
    assert Path("updated").read_bytes() == Path("together").read_bytes()


@pytest.mark.parametrize(
    ("options", "text", "cause"),
    [
        ([], "text", "m: is a plain word model"),
        (["--ranked", "--min-count", 2], "text", "m: is pruned or muted"),
        (["--ranked", "--mute", 2], "text", "m: is pruned or muted"),
        (["--ranked"], "missing", "missing: cannot read"),
    ],
)
def test_a_refused_update_leaves_the_model_alone(igtree_command, options, text, cause):
    Path("text").write_text(STORY, encoding="utf-8")
    igtree_command("train", "text", "-o", "m", *options)
    before = Path("m").read_bytes()
    assert cause in igtree_command("update", "m", text, status=2).stderr
    assert Path("m").read_bytes() == before


@pytest.mark.parametrize("max_size", [None, 90_000])
def test_threads_and_task_sizes_do_not_change_a_byte(here, monkeypatch, max_size):
    files = set()
    for threads, task_size in [(1, 10**6), (3, 500)]:
        monkeypatch.setattr(grouping, "_EXAMPLES_PER_TASK", task_size)
        igtree.train(texts=TEXT, ranked=True, threads=threads, max_size=max_size).save("model")
        files.add(Path("model").read_bytes())
    assert len(files) == 1


def test_pruning_fills_the_size_and_loses_little(here):
    whole = igtree.evaluate(igtree.train(texts=TEXT, ranked=True), texts=HELD_OUT).perplexity
    for size in (130_000, 200_000):
        model = igtree.train(texts=TEXT, ranked=True, max_size=size)
        model.save("model")
        assert 0.95 * size < Path("model").stat().st_size <= size
        assert igtree.evaluate(model, texts=HELD_OUT).perplexity < 1.15 * whole


def test_a_model_that_fits_is_not_pruned():
    assert not igtree.train(texts=STORY, ranked=True, max_size=10**6).info()["pruned"]


def test_weights_favour_their_source():
    texts = ["a cup of tea\n" * 30, "a cup of coffee\n" * 10]
    model = igtree.train(texts=texts, ranked=True, weights={"text 2": 10})
    assert [guess.word for guess in model.predict("a cup of", 2)] == ["coffee", "tea"]


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"max_size": 500}, "no model fits"),
        ({"right": 2}, "left context only"),
        ({"mute": 99}, "leaves nothing"),
        ({"min_count": 99}, "leaves nothing"),
        ({"weights": {"nothing*": 2}}, "matches no file"),
        ({"weights": {"*": -1}}, "must be a number"),
        ({"ranked": False, "max_size": 10**6}, "add --ranked"),
    ],
)
def test_refuses_bad_settings(settings, cause):
    with pytest.raises(igtree.InputError, match=cause):
        igtree.train(texts=STORY, **{"ranked": True} | settings)


@pytest.mark.parametrize("name", ["ranked-v1.model", "pruned-v1.model", "ranked-v2.model"])
def test_stored_files_open(name):
    assert igtree.load(FIXTURES / name).predict("The cat sat on")[0].word == "the"


@pytest.mark.parametrize(("settings", "version"), [({}, 2), ({"mute": 2}, 2), ({"min_count": 2}, 1)])
def test_only_an_unpruned_model_needs_version_2(here, settings, version):
    igtree.train(texts=STORY, ranked=True, output="model", **settings)
    with open_model("model", "ranked") as file:
        assert file.version == version


def test_packing_saves_a_third_and_changes_no_answer(here):
    packed = igtree.train(texts=TEXT + "la " * 300, ranked=True)
    stored = packed.engine.stored
    unpacked = {
        name: Trie._make(map(np.asarray, getattr(stored, name))).frozen() for name in ("trie", "casing")
    }
    plain = igtree.RankedModel(stored._replace(**unpacked))
    assert stored.size() < 0.67 * plain.engine.stored.size()
    queries = [*HELD_OUT.splitlines()[:30], "la la", "w1 ___ w8", "la ___ la la"]
    assert packed.predict_batch(queries) == plain.predict_batch(queries)
    assert packed.info() == plain.info()
