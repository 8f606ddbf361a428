"""IGTree for any table of symbols, with scikit-learn's conventions but no need of it."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from itertools import chain, count, repeat
from typing import Any, Self

import numpy as np

from corpora.arrays import Array
from corpora.errors import InputError
from corpora.parallel import thread_count
from corpora.sources import StrPath
from igtree.tables.ties import has_ties, weights_in_reading_order
from igtree.trie.grouping import group_by
from igtree.trie.growing import Growth, grow
from igtree.trie.layout import read_trie
from igtree.trie.modelfile import grouped, open_model, write_model
from igtree.trie.walking import walk
from igtree.trie.weights import feature_weights
from windowing.examples import table_examples

WEIGHTINGS = ("gain_ratio", "information_gain", "none")
Rows = list[list[Hashable]]


class IGTreeClassifier:
    """Features and classes are any hashable values, compared only for equality.

    `weighting` orders the features: "gain_ratio", "information_gain", or "none" for column order.
    `keep_counts` stores the class counts that `predict_proba` needs.
    """

    _estimator_type = "classifier"

    def __init__(
        self, weighting: str = "gain_ratio", keep_counts: bool = True, threads: int | None = None
    ) -> None:
        self.weighting, self.keep_counts, self.threads = weighting, keep_counts, threads

    def fit(self, X: Any, y: Any) -> Self:
        rows, labels = _rows(X), _symbols(y)
        if len(rows) != len(labels) or not rows:
            raise InputError(
                f"X has {len(rows)} rows and y has {len(labels)}; both need the same, at least 1"
            )
        return self._fit_batches([(rows, labels)])

    def predict(self, X: Any) -> Array:
        nodes = self._walk(_rows(X))
        return self.classes_[self._columns[self._trie.best[nodes]]]

    def predict_proba(self, X: Any) -> Array:
        """The shares of the classes, in the order of `classes_`, at the node where each row stops."""
        nodes = self._walk(_rows(X))
        if not len(self._trie.tally):
            raise InputError("predict_proba needs a classifier fitted with keep_counts=True")
        distinct, inverse = np.unique(nodes, return_inverse=True)
        shares = np.zeros((len(distinct), len(self.classes_)))
        for row, node in enumerate(distinct):
            entries = self._trie.entries(node)
            counts = self._trie.tally[entries]
            shares[row, self._columns[self._trie.count_class[entries]]] = counts / counts.sum()
        return shares[inverse]

    def score(self, X: Any, y: Any) -> float:
        """The share of rows predicted rightly."""
        guesses, labels = self.predict(X).tolist(), _symbols(y)
        if len(guesses) != len(labels):
            raise InputError(f"X has {len(guesses)} rows, but y has {len(labels)}")
        return float(np.mean([guess == label for guess, label in zip(guesses, labels, strict=True)]))

    def save(self, path: StrPath) -> None:
        """Save a fitted classifier whose symbols are strings, bytes, numbers, booleans or None."""
        self._require_fitted()
        for symbol in chain(self._values, self._labels):
            storable = isinstance(symbol, str | bytes | float | None) or (
                isinstance(symbol, int) and -(2**63) <= symbol < 2**64
            )
            if not storable:
                raise InputError(f"{path}: cannot save the symbol {symbol!r}; use strings or numbers")
        settings = {
            "weighting": self.weighting,
            "weights": self.feature_weights_.tolist(),
            "values": list(self._values),
            "labels": self._labels,
        }
        arrays = grouped("trie", self._trie.arrays()) | {"first_seen": self._first_seen}
        write_model(path, "table", settings, arrays)

    @classmethod
    def load(cls, path: StrPath) -> Self:
        with open_model(path, "table") as file:
            settings = file.settings
            weights, labels = np.array(settings["weights"], float), settings["labels"]
            trie = read_trie(file, "trie", classes=len(labels), reach=(-len(weights), -1))
            self = cls(settings["weighting"], keep_counts=len(trie.tally) > 0)
            self._trie, self._first_seen, self.feature_weights_ = trie, file.arrays["first_seen"], weights
            file.require(
                len(trie.best) and len(self._first_seen) == len(labels) and self.weighting in WEIGHTINGS,
                "its classes are inconsistent",
            )
            self._describe(dict(zip(settings["values"], count())), labels)
        return self

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        return {"weighting": self.weighting, "keep_counts": self.keep_counts, "threads": self.threads}

    def set_params(self, **params: Any) -> Self:
        if unknown := params.keys() - self.get_params().keys():
            raise InputError(f"IGTreeClassifier has no parameter {min(unknown)!r}")
        vars(self).update(params)
        return self

    def __repr__(self) -> str:
        return (
            f"IGTreeClassifier({', '.join(f'{key}={value!r}' for key, value in self.get_params().items())})"
        )

    def __sklearn_tags__(self) -> Any:
        from sklearn.utils import ClassifierTags, InputTags, Tags, TargetTags

        return Tags(
            estimator_type="classifier",
            target_tags=TargetTags(required=True),
            classifier_tags=ClassifierTags(),
            input_tags=InputTags(categorical=True, string=True, allow_nan=True),
        )

    def _fit_batches(self, batches: Iterable[tuple[Any, Any]]) -> Self:
        if self.weighting not in WEIGHTINGS:
            raise InputError(f"weighting must be one of {', '.join(WEIGHTINGS)}, not {self.weighting!r}")
        threads = thread_count(self.threads)
        values: dict[Hashable, int] = defaultdict(count().__next__)
        labels: dict[Hashable, int] = defaultdict(count().__next__)
        table = np.concatenate([
            np.column_stack([
                _numbered(map(values.__getitem__, chain.from_iterable(rows))).reshape(len(rows), -1),
                _numbered(map(labels.__getitem__, classes)),
            ])
            for rows, classes in batches
        ])  # fmt: skip
        # Commonest first, then first seen: the trie gives every tie to the lowest id.
        self._first_seen = np.argsort(-np.bincount(table[:, -1]), kind="stable")
        table[:, -1] = np.argsort(self._first_seen)[table[:, -1]]
        examples = table_examples(table, max(len(values), len(labels)))
        by_class = group_by(examples, 0, threads)
        if self.weighting == "none":
            self.feature_weights_ = np.ones(len(examples.offsets))
        else:
            self.feature_weights_ = getattr(feature_weights(examples, by_class, threads), self.weighting)
            if has_ties(self.feature_weights_):
                self.feature_weights_ = getattr(weights_in_reading_order(table), self.weighting)
        offsets = examples.offsets[np.argsort(-self.feature_weights_, kind="stable")]
        self._trie = grow(examples, by_class, offsets, Growth(counts=self.keep_counts), threads)
        seen = list(labels)
        self._describe(dict(values), [seen[i] for i in self._first_seen])
        return self

    def _describe(self, values: dict[Hashable, int], labels: list[Any]) -> None:
        self._values, self._labels = values, labels
        self.n_features_in_, self.n_nodes_ = len(self.feature_weights_), self._trie.nodes
        self.feature_order_ = self._trie.offsets + self.n_features_in_
        try:
            order = sorted(range(len(labels)), key=labels.__getitem__)
        except TypeError:
            order = list(range(len(labels)))
        self._columns = np.argsort(order)
        uniform = {type(label) for label in labels} in ({int}, {float}, {bool})
        self.classes_: Array = np.fromiter((labels[i] for i in order), object)
        if uniform:
            self.classes_ = np.array(self.classes_.tolist())

    def _require_fitted(self) -> None:
        if not hasattr(self, "classes_"):
            raise InputError("this IGTreeClassifier is not fitted yet; call fit first")

    def _walk(self, rows: Any) -> Array:
        self._require_fitted()
        width = self.n_features_in_
        if rows and len(rows[0]) != width:
            raise InputError(f"X has {len(rows[0])} features, but the classifier was fitted on {width}")
        cells = _numbered(map(self._values.get, chain.from_iterable(rows), repeat(-1)))
        return walk(self._trie, cells, np.arange(1, len(rows) + 1) * width, thread_count(self.threads))


def _numbered(ids: Iterator[int]) -> Array:
    try:
        return np.fromiter(ids, np.int32)
    except TypeError as error:
        raise InputError(f"features and classes must be hashable: {error}") from None


def _rows(table: Any) -> Rows:
    rows = []
    for number, row in enumerate(_listed(table)):
        if isinstance(row, str | bytes) or not isinstance(row, Iterable):
            raise InputError(f"X must be a table, but its row {number} is {row!r}")
        rows.append(_symbols(row))
        if len(rows[-1]) != len(rows[0]) or not rows[0]:
            raise InputError(f"row {number} of X has {len(rows[-1])} features; all need the same, at least 1")
    return rows


def _symbols(values: Any) -> list[Hashable]:
    """Plain Python values. NaN equals nothing, not even itself, so it becomes None."""
    plain = (value.item() if isinstance(value, np.generic) else value for value in _listed(values))
    return [None if isinstance(value, float) and value != value else value for value in plain]


def _listed(values: Any) -> list[Any]:
    if hasattr(values, "to_numpy"):
        values = values.to_numpy()
    if not isinstance(values, Iterable):
        raise InputError(f"expected a sequence, not {type(values).__name__}")
    return values.tolist() if isinstance(values, np.ndarray) else list(values)
