import random

import pytest

import igtree
from igtree.trie import grouping
from tests.support import ReferenceTree, random_table, random_text, reference_weights


def check_against_reference(train, test, weighting):
    ours = igtree.IGTreeClassifier(weighting).fit([row[:-1] for row in train], [row[-1] for row in train])
    # Rounding orders tied features; the tests against TiMBL cover that.
    reference = ReferenceTree(train, weighting, list(ours.feature_order_))
    assert list(ours.feature_weights_[ours.feature_order_]) == sorted(ours.feature_weights_, reverse=True)
    features = [row[:-1] for row in test]
    assert ours.feature_weights_ == pytest.approx(reference_weights(train, weighting), abs=1e-9)
    assert ours.n_nodes_ == reference.nodes
    assert list(ours.predict(features)) == [reference.walk(row)[0] for row in test]
    for row, shares in zip(test, ours.predict_proba(features), strict=True):
        counts = reference.walk(row)[2]
        assert list(shares) == [counts[label] / counts.total() for label in ours.classes_]


@pytest.mark.parametrize("weighting", ["none", "gain_ratio", "information_gain"])
def test_tie_heavy_tables_match_the_reference(weighting):
    for seed in range(120):
        check_against_reference(*random_table(seed), weighting)


def test_large_nodes_and_many_tasks_match_the_reference(monkeypatch):
    monkeypatch.setattr(grouping, "_EXAMPLES_PER_TASK", 500)
    rng = random.Random(5)
    rows = [[int(top ** rng.random()) for top in (4, 9, 60, 10**6, 6)] for _ in range(9000)]
    for weighting in ("none", "information_gain"):
        check_against_reference(rows, rows[::30], weighting)


def test_the_say_says_trie_has_four_nodes():
    pronouns = ["I", "you", "he", "she", "it", "we", "they"]
    verbs = ["says" if pronoun in ("he", "she", "it") else "say" for pronoun in pronouns]
    tree = igtree.IGTreeClassifier("information_gain").fit([[pronoun, "so"] for pronoun in pronouns], verbs)
    assert tree.n_nodes_ == 4
    assert list(tree.predict([["she", "so"], ["cats", "so"]])) == ["says", "say"]


def test_threads_and_task_sizes_do_not_change_a_byte(tmp_path, monkeypatch):
    files = set()
    for threads, task_size in [(1, 10**6), (2, 700), (7, 50)]:
        monkeypatch.setattr(grouping, "_EXAMPLES_PER_TASK", task_size)
        igtree.train(texts=random_text(3, 20_000, words=500), threads=threads).save(tmp_path / "model")
        files.add((tmp_path / "model").read_bytes())
    assert len(files) == 1
