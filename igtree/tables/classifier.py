"""IGTree for any table of symbols, with scikit-learn's conventions but no need of it."""

from itertools import chain
from typing import Any, Self

import numpy as np

from corpora.reading.sources import StrPath
from corpora.support.arrays import Array, inverse_permutation
from corpora.support.errors import InputError
from igtree.tables.inputs import check_column_names, column_names, labels_of, rows_of
from igtree.tables.tree import Table, TableTree


class IGTreeClassifier:
    """Features and classes are any hashable values, compared only for equality.

    `weighting` orders the features: "gain_ratio", "information_gain", or "none" for column order.
    `keep_counts` stores the class counts that `predict_proba` needs.
    """

    _estimator_type = "classifier"

    def __init__(
        self, weighting: str = "gain_ratio", keep_counts: bool = True, threads: int | None = None
    ) -> None:
        self.weighting = weighting
        self.keep_counts = keep_counts
        self.threads = threads

    def fit(self, X: Any, y: Any) -> Self:
        rows, labels = rows_of(X), labels_of(y)
        if len(rows) != len(labels) or not rows:
            raise InputError(
                f"X has {len(rows)} rows and y has {len(labels)}; both need the same, at least 1"
            )
        tree = TableTree.fit(Table.of(rows, labels), self.weighting, self.keep_counts, self.threads)
        self._adopt(tree._replace(column_names=column_names(X)))
        return self

    def predict(self, X: Any) -> Array:
        nodes = self._nodes_of(X)
        return self.classes_[self._column_of_class[self._tree.trie.best[nodes]]]

    def predict_proba(self, X: Any) -> Array:
        """The shares of the classes, in the order of `classes_`, at the node where each row stops."""
        nodes = self._nodes_of(X)
        if not self._tree.has_counts:
            raise InputError("predict_proba needs a classifier fitted with keep_counts=True")
        trie = self._tree.trie
        distinct, inverse = np.unique(nodes, return_inverse=True)
        shares = np.zeros((len(distinct), len(self.classes_)))
        for row, node in enumerate(distinct):
            entries = trie.entries(node)
            counts = trie.tally[entries]
            shares[row, self._column_of_class[trie.count_class[entries]]] = counts / counts.sum()
        return shares[inverse]

    def score(self, X: Any, y: Any) -> float:
        """The share of rows predicted rightly."""
        guesses, labels = self.predict(X).tolist(), labels_of(y)
        if len(guesses) != len(labels):
            raise InputError(f"X has {len(guesses)} rows, but y has {len(labels)}")
        return float(np.mean([guess == label for guess, label in zip(guesses, labels, strict=True)]))

    def save(self, path: StrPath) -> None:
        """Save a fitted classifier whose symbols are strings, bytes, numbers, booleans or None."""
        self._require_fitted()
        self._tree.save(path)

    @classmethod
    def load(cls, path: StrPath) -> Self:
        tree = TableTree.load(path)
        self = cls(tree.weighting, keep_counts=tree.has_counts)
        self._adopt(tree)
        return self

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        return {"weighting": self.weighting, "keep_counts": self.keep_counts, "threads": self.threads}

    def set_params(self, **params: Any) -> Self:
        if unknown := params.keys() - self.get_params().keys():
            raise InputError(f"IGTreeClassifier has no parameter {min(unknown)!r}")
        vars(self).update(params)
        return self

    def __repr__(self) -> str:
        params = ", ".join(f"{key}={value!r}" for key, value in self.get_params().items())
        return f"IGTreeClassifier({params})"

    def __sklearn_tags__(self) -> Any:
        from sklearn.utils import ClassifierTags, InputTags, Tags, TargetTags

        return Tags(
            estimator_type="classifier",
            target_tags=TargetTags(required=True),
            classifier_tags=ClassifierTags(),
            input_tags=InputTags(categorical=True, string=True, sparse=True, allow_nan=True),
        )

    def _adopt(self, tree: TableTree) -> None:
        """Become fitted. By scikit-learn's convention, what was learned has a name that ends in _."""
        self._tree = tree
        self.n_features_in_ = tree.features
        vars(self).pop("feature_names_in_", None)
        if tree.column_names:
            self.feature_names_in_ = np.array(tree.column_names, object)
        self.n_nodes_ = tree.trie.nodes
        self.feature_weights_ = tree.weights
        self.feature_order_ = tree.feature_order
        class_of_column = _sorted_ids(tree.labels)
        self._column_of_class = inverse_permutation(np.array(class_of_column))
        self.classes_ = _label_array([tree.labels[each] for each in class_of_column])

    def _require_fitted(self) -> None:
        if not hasattr(self, "classes_"):
            from igtree.tables.scikit import UnfittedError

            raise UnfittedError("this IGTreeClassifier is not fitted yet; call fit first")

    def _nodes_of(self, table: Any) -> Array:
        self._require_fitted()
        check_column_names(column_names(table), self._tree.column_names)
        rows = rows_of(table)
        if rows and len(rows[0]) != self.n_features_in_:
            raise InputError(
                f"X has {len(rows[0])} features, but IGTreeClassifier is expecting {self.n_features_in_} "
                "features as input"
            )
        return self._tree.nodes_of(self._tree.ids_of(chain.from_iterable(rows)), self.threads)


def _sorted_ids(labels: list[Any]) -> list[int]:
    """The ids in order of their labels, or as they are if the labels cannot be compared."""
    ids = list(range(len(labels)))
    try:
        return sorted(ids, key=labels.__getitem__)
    except TypeError:
        return ids


def _label_array(labels: list[Any]) -> Array:
    """Numbers or booleans of one type get that dtype. Anything else stays the Python object that it is."""
    if {type(label) for label in labels} in ({int}, {float}, {bool}):
        return np.array(labels)
    return np.fromiter(labels, object)
