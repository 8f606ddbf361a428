import numpy as np
import pytest

from igtree import IGTreeClassifier, InputError

ROWS = [["red", 1], ["red", 2], ["blue", 1], ["blue", None], ["green", float("nan")], ["green", 2]]
LABELS = [10, 10, 30, 20, 20, 30]


def test_works_inside_scikit_learn():
    selection = pytest.importorskip("sklearn.model_selection")
    table = np.random.default_rng(0).integers(0, 3, (300, 4))
    search = selection.GridSearchCV(IGTreeClassifier(), {"weighting": ["none", "gain_ratio"]})
    search.fit(table, table[:, 3] > table[:, 2])
    assert (search.best_params_, search.best_score_) == ({"weighting": "gain_ratio"}, 1)


def test_takes_mixed_symbols_and_survives_saving(tmp_path):
    IGTreeClassifier().fit(ROWS, LABELS).save(tmp_path / "m")
    loaded = IGTreeClassifier.load(tmp_path / "m")
    assert (list(loaded.classes_), loaded.score(ROWS, LABELS)) == ([10, 20, 30], 1)
    assert len(loaded.predict([])) == 0


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda tree: tree.predict(ROWS), "not fitted"),
        (lambda tree: tree.fit(ROWS, LABELS[1:]), "6 rows and y has 5"),
        (lambda tree: tree.fit([["a"], ["a", "b"]], "PQ"), "row 1"),
        (lambda tree: tree.fit(["ab", "cd"], "PQ"), "must be a table"),
        (lambda tree: tree.fit([[["a"]]], "P"), "hashable"),
        (lambda tree: tree.fit(ROWS, LABELS).predict([["red"]]), "fitted on 2"),
    ],
)
def test_refuses_bad_tables(call, cause):
    with pytest.raises(InputError, match=cause):
        call(IGTreeClassifier())
