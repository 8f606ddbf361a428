"""The classifier's X and y as plain Python values, from lists, arrays, sparse matrices and data frames.

Some messages hold scikit-learn's own phrases, which its checks and its users look for.
"""

import warnings
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from typing import Any

import numpy as np

from corpora.support.errors import InputError
from igtree.tables.tree import Rows

_NAMES_SHOWN = 5


def rows_of(table: Any) -> Rows:
    rows: list[list[Hashable]] = []
    listed = _listed(table)
    for number, row in enumerate(listed):
        # Going through a dictionary would give its keys, and a set has no order.
        if isinstance(row, str | bytes | Mapping | Set) or not isinstance(row, Iterable):
            raise InputError(
                f"X must be a table, but its row {number} is {row!r}. Reshape your data into a list of lists"
            )
        symbols = _symbols(_listed(row))
        rows.append(symbols)
        if not rows[0]:
            raise InputError(
                f"X has 0 feature(s) (shape=({len(listed)}, 0)) while a minimum of 1 is required."
            )
        if len(symbols) != len(rows[0]):
            raise InputError(f"row {number} of X has {len(symbols)} features, but row 0 has {len(rows[0])}")
    return rows


def labels_of(column: Any) -> list[Hashable]:
    """A table of one column will do. A tuple is a class, and not a row."""
    if column is None:
        raise InputError("IGTreeClassifier requires y to be passed, but the target y is None")
    labels = _listed(column)
    if labels and all(isinstance(label, list | np.ndarray) for label in labels):
        if any(len(label) != 1 for label in labels):
            raise InputError("y should be a 1d array, with one class for each row; it has several columns")
        from igtree.tables.scikit import DataConversionWarning

        message = "A column-vector y was passed when a 1d array was expected. Its one column is used."
        warnings.warn(message, DataConversionWarning, stacklevel=3)
        labels = [label for (label,) in labels]
    return _symbols(labels)


def column_names(table: Any) -> list[str] | None:
    """Those of a data frame. As in scikit-learn, they count only if all are strings."""
    is_arrow = hasattr(type(table), "column_names")  # There, `columns` holds the values.
    names = list(table.column_names if is_arrow else getattr(table, "columns", ()))
    return [str(name) for name in names] if names and all(isinstance(name, str) for name in names) else None


def check_column_names(names: Sequence[str] | None, fitted: Sequence[str] | None) -> None:
    if fitted is None or names == fitted:
        return
    if names is None:
        message = "X does not have valid feature names, but IGTreeClassifier was fitted with feature names"
        warnings.warn(message, stacklevel=4)
        return
    differences = _listing("unseen at fit time", set(names) - set(fitted))
    differences += _listing("seen at fit time, yet now missing", set(fitted) - set(names))
    raise InputError(
        "The feature names should match those that were passed during fit.\n"
        + (differences or "Feature names must be in the same order as they were in fit.")
    )


def _listing(kind: str, names: set[str]) -> str:
    lines = [f"- {name}\n" for name in sorted(names)[:_NAMES_SHOWN]]
    return f"Feature names {kind}:\n{''.join(lines)}" if names else ""


def _symbols(values: list[Any]) -> list[Hashable]:
    """Plain Python values. NaN equals nothing, not even itself, so it becomes None."""
    plain = (value.item() if isinstance(value, np.generic) else value for value in values)
    return [None if isinstance(value, float) and value != value else value for value in plain]


def _listed(values: Any) -> list[Any]:
    if isinstance(values, list):
        return values
    if hasattr(values, "toarray"):  # A sparse matrix. Its zeros are values like any other.
        values = values.toarray()
    elif hasattr(values, "__array__"):
        values = np.asanyarray(values)
    elif hasattr(values, "to_numpy"):
        values = values.to_numpy()
    if isinstance(values, np.ndarray):
        values = values.tolist()
    if not isinstance(values, Iterable):
        raise InputError(f"expected a sequence, not {type(values).__name__}")
    return list(values)
