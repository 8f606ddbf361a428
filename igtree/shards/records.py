"""Intermediate results on disk. They use the model container, so nothing is unpickled."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from corpora.support.arrays import Array
from corpora.support.errors import InputError
from corpora.tokens.vocabulary import Vocabulary
from igtree.trie.layout import Trie
from igtree.trie.modelfile import open_model, write_model

Class = TypeVar("Class", bound=type)

# For each name of a type, what makes one from its items.
_BUILDERS: dict[str, Callable[..., Any]] = {
    "tuple": lambda *items: items,
    "list": lambda *items: list(items),
    "dict": lambda *pairs: dict(pairs),
    "Vocabulary": Vocabulary,
    "Trie": Trie,
}


def recordable(named_tuple: Class) -> Class:
    """A decorator that lets `load` rebuild this type. No other type can be made from a file."""
    _BUILDERS[named_tuple.__name__] = named_tuple
    return named_tuple


def save(path: Path, value: Any) -> None:
    """It does not wait for the disk: most files are deleted before they would get there."""
    arrays: dict[str, Array] = {}
    write_model(path, "work", {"value": _described(value, arrays)}, arrays, sync=False)


def _described(part: Any, arrays: dict[str, Array]) -> Any:
    """`part` as plain lists, each of a type's name and then its items. Arrays are moved to `arrays`.

    `(3, [an int32 array of 5])` becomes `["tuple", 3, ["list", ["array", "0", "<i4", (5,)]]]`.
    """
    if isinstance(part, np.ndarray):
        key = str(len(arrays))
        arrays[key] = np.ascontiguousarray(part).reshape(-1).view(np.uint8)
        return ["array", key, part.dtype.str, part.shape]
    if isinstance(part, Vocabulary):
        return ["Vocabulary", *(_described(each, arrays) for each in part.arrays().values())]
    if isinstance(part, list | tuple | dict):
        items = part.items() if isinstance(part, dict) else part
        return [type(part).__name__, *(_described(each, arrays) for each in items)]
    return part.item() if isinstance(part, np.generic) else part


def load(path: Path, *, verify: bool = True, mapped: bool = True) -> Any:
    """Mapped arrays take memory only as they are read, but keep the file open."""
    with open_model(path, "work", verify=verify) as file:
        return _built(file.settings["value"], file.arrays, mapped)


def is_whole(path: Path) -> bool:
    try:
        with open_model(path, "work"):
            return True
    except InputError:
        return False


def _built(part: Any, arrays: dict[str, Array], mapped: bool) -> Any:
    """The reverse of `_described`."""
    if not isinstance(part, list):
        return part
    type_name, *items = part
    if type_name == "array":
        key, dtype, shape = items
        array = arrays[key].view(dtype).reshape(shape)
        return array if mapped else array.copy()
    return _BUILDERS[type_name](*(_built(item, arrays, mapped) for item in items))
