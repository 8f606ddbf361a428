import subprocess
import sys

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


CHECKS_NOT_FOR_SYMBOLS = {
    "check_classifiers_regression_target": "a class such as 0.5 is a symbol, not a measurement",
    "check_supervised_y_no_nan": "NaN is the symbol None, and infinity is one too",
    "check_complex_data": "symbols are only compared for equality, which complex numbers can be",
}


@pytest.mark.filterwarnings("ignore:.*(does not inherit|Skipping check)")
def test_passes_the_estimator_checks_that_apply_to_symbols():
    checks = pytest.importorskip("sklearn.utils.estimator_checks")
    results = checks.check_estimator(IGTreeClassifier(), expected_failed_checks=CHECKS_NOT_FOR_SYMBOLS)
    assert {each["check_name"] for each in results if each["status"] == "xfail"} == set(
        CHECKS_NOT_FOR_SYMBOLS
    )


def test_passes_the_check_of_column_names():
    pytest.importorskip("pandas")
    checks = pytest.importorskip("sklearn.utils.estimator_checks")
    checks.check_dataframe_column_names_consistency("IGTreeClassifier", IGTreeClassifier())


@pytest.fixture(params=["pandas.DataFrame", "pyarrow.table"])
def frame(request):
    module, name = request.param.split(".")
    return getattr(pytest.importorskip(module), name)


def test_refuses_columns_in_another_order_even_after_saving(frame, tmp_path):
    columns = {"left": list("aab"), "right": list("abb")}
    IGTreeClassifier().fit(frame(columns), list("PQR")).save(tmp_path / "m")
    tree = IGTreeClassifier.load(tmp_path / "m")
    assert (list(tree.feature_names_in_), list(tree.predict(frame(columns)))) == (list(columns), list("PQR"))
    with pytest.raises(InputError, match="same order"):
        tree.predict(frame(dict(reversed(columns.items()))))
    with pytest.warns(UserWarning, match="feature names"):
        assert list(tree.predict([["a", "b"]])) == ["Q"]
    assert not hasattr(tree.fit(ROWS, LABELS), "feature_names_in_")


def test_takes_a_frame_of_one_column_for_y(frame):
    column = frame({"class": LABELS})
    with pytest.warns(UserWarning, match="column-vector"):
        tree = IGTreeClassifier().fit(ROWS, column)
        assert (list(tree.predict(ROWS)), tree.score(ROWS, column)) == (LABELS, 1)


@pytest.mark.parametrize("kind", ["csr_matrix", "csc_array", "coo_array", "lil_matrix", "dok_matrix"])
def test_reads_a_sparse_matrix_as_its_dense_twin(kind):
    sparse = getattr(pytest.importorskip("scipy.sparse"), kind)
    table, labels = np.array([[0, 0, 1], [0, 2, 0], [0, 0, 0], [3, 2, 0]]), list("PQRS")
    assert list(IGTreeClassifier().fit(sparse(table), labels).predict(table)) == labels
    assert list(IGTreeClassifier().fit(table, labels).predict(sparse(table))) == labels


def test_needs_no_scikit_learn():
    script = """import sys; sys.modules["sklearn"] = None
import igtree
try:
    igtree.IGTreeClassifier().predict([["a"]])
except igtree.InputError:
    print(*igtree.IGTreeClassifier().fit([["a"], ["b"]], [["P"], ["Q"]]).predict([["b"]]))"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (result.stdout, "column-vector" in result.stderr) == ("Q\n", True)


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
        (lambda tree: tree.fit(ROWS, LABELS).predict([["red"]]), "expecting 2 features"),
        (lambda tree: tree.fit([{"colour": "red"}], "P"), "must be a table"),
        (lambda tree: tree.fit(ROWS, np.zeros((6, 2))), "several columns"),
    ],
)
def test_refuses_bad_tables(call, cause):
    with pytest.raises(InputError, match=cause):
        call(IGTreeClassifier())
