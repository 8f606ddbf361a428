"""A trie over a table of symbols, with the numbering that leads from symbols to ids and back."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import chain, count, repeat
from typing import Any, NamedTuple, Self

import numpy as np

from corpora.reading.sources import StrPath
from corpora.support.arrays import Array, inverse_permutation
from corpora.support.errors import InputError
from corpora.support.parallel import thread_count
from igtree.tables.ties import has_ties, weights_in_reading_order
from igtree.trie.grouping import Groups, group_by
from igtree.trie.growing import Growth, grow
from igtree.trie.layout import Trie, read_trie
from igtree.trie.modelfile import grouped, open_model, write_model
from igtree.trie.walking import walk
from igtree.trie.weights import feature_weights
from windowing.examples import CLASS_OFFSET, Examples, table_examples

WEIGHTINGS = ("gain_ratio", "information_gain", "none")
_UNSEEN = -1  # The id of a value that training did not have.

Rows = Sequence[Sequence[Hashable]]


class Table(NamedTuple):
    """Examples whose values and classes are both numbered in the order that they appear."""

    cells: Array  # (rows, features + 1) int32, with the class last
    values: Sequence[Hashable]  # By number. There is one numbering for all columns.
    labels: Sequence[Hashable]

    @classmethod
    def of(cls, rows: Rows, labels: Sequence[Hashable]) -> Self:
        value_ids: dict[Hashable, int] = defaultdict(count().__next__)
        label_ids: dict[Hashable, int] = defaultdict(count().__next__)
        features = _id_array(map(value_ids.__getitem__, chain.from_iterable(rows)))
        classes = _id_array(map(label_ids.__getitem__, labels))
        cells = np.column_stack([features.reshape(len(rows), -1), classes])
        return cls(cells, list(value_ids), list(label_ids))


class TableTree(NamedTuple):
    """What `IGTreeClassifier` and the `timbl` command both train, save and ask."""

    trie: Trie
    weighting: str
    weights: Array  # (features,), in column order
    value_ids: dict[Hashable, int]  # One numbering for all columns.
    labels: list[Any]  # The classes by id.
    first_seen: Array  # (classes,): each one's rank in order of appearance
    column_names: list[str] | None = None  # If it was fitted on a data frame.

    @classmethod
    def fit(cls, table: Table, weighting: str, keep_counts: bool, threads: int | None) -> Self:
        """This renumbers the classes in `table.cells`."""
        if weighting not in WEIGHTINGS:
            raise InputError(f"weighting must be one of {', '.join(WEIGHTINGS)}, not {weighting!r}")
        threads = thread_count(threads)
        cells = table.cells
        # Commonest first, then first seen: the trie gives every tie to the lowest id.
        first_seen = np.argsort(-np.bincount(cells[:, -1]), kind="stable")
        cells[:, -1] = inverse_permutation(first_seen)[cells[:, -1]]
        labels = [table.labels[rank] for rank in first_seen.tolist()]

        examples = table_examples(cells, max(len(table.values), len(labels)))
        by_class = group_by(examples, CLASS_OFFSET, threads)
        weights = _weights(cells, examples, by_class, weighting, threads)
        offsets = examples.offsets[np.argsort(-weights, kind="stable")]
        trie = grow(examples, by_class, offsets, Growth(counts=keep_counts), threads)
        return cls(trie, weighting, weights, _ids_by_symbol(table.values), labels, first_seen)

    @property
    def features(self) -> int:
        return len(self.weights)

    @property
    def feature_order(self) -> Array:
        """The column that each level tests."""
        return self.trie.offsets + self.features

    @property
    def has_counts(self) -> bool:
        return len(self.trie.tally) > 0

    def ids_of(self, values: Iterable[Hashable]) -> Array:
        return _id_array(map(self.value_ids.get, values, repeat(_UNSEEN)))

    def nodes_of(self, ids: Array, threads: int | None = None) -> Array:
        """The node at which each row stops. `ids` has what `ids_of` gives for one row after another."""
        # Offsets count back from where a row's class would be, which is just past its end.
        row_ends = np.arange(self.features, ids.size + 1, self.features, dtype=np.int64)
        return walk(self.trie, ids.ravel(), row_ends, thread_count(threads))

    def save(self, path: StrPath) -> None:
        for symbol in chain(self.value_ids, self.labels):
            if not _is_storable(symbol):
                raise InputError(f"{path}: cannot save the symbol {symbol!r}; use strings or numbers")
        settings = {
            "weighting": self.weighting,
            "weights": self.weights.tolist(),
            "values": list(self.value_ids),
            "labels": self.labels,
        }
        if self.column_names:
            settings["columns"] = self.column_names
        arrays = grouped("trie", self.trie.arrays()) | {"first_seen": self.first_seen}
        write_model(path, "table", settings, arrays)

    @classmethod
    def load(cls, path: StrPath) -> Self:
        with open_model(path, "table") as file:
            settings = file.settings
            weights = np.array(settings["weights"], float)
            labels = settings["labels"]
            self = cls(
                trie=read_trie(file, "trie", classes=len(labels), reach=(-len(weights), -1)),
                weighting=settings["weighting"],
                weights=weights,
                value_ids=_ids_by_symbol(settings["values"]),
                labels=labels,
                first_seen=file.arrays["first_seen"],
                column_names=list(map(str, settings.get("columns", ()))) or None,
            )
            file.require(
                isinstance(labels, list)
                and len(self.trie.best)
                and len(self.first_seen) == len(labels)
                and self.weighting in WEIGHTINGS,
                "its classes are inconsistent",
            )
            return self


def _ids_by_symbol(symbols: Iterable[Hashable]) -> dict[Hashable, int]:
    return dict(zip(symbols, count()))


def _id_array(ids: Iterator[int]) -> Array:
    """The ids are looked up as they are read, so this is where a symbol turns out to be unhashable."""
    try:
        return np.fromiter(ids, np.int32)
    except TypeError as error:
        raise InputError(f"features and classes must be hashable: {error}") from None


def _weights(table: Array, examples: Examples, by_class: Groups, weighting: str, threads: int) -> Array:
    if weighting == "none":
        return np.ones(len(examples.offsets))
    weights = getattr(feature_weights(examples, by_class, threads), weighting)
    if has_ties(weights):
        return getattr(weights_in_reading_order(table), weighting)
    return weights


def _is_storable(symbol: object) -> bool:
    """Whether msgpack gives it back as it was."""
    if isinstance(symbol, int):
        return -(2**63) <= symbol < 2**64
    return isinstance(symbol, str | bytes | float | None)
