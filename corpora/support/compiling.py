"""Compiling a kernel, and caching it for as long as nothing that went into it changes. It imports numba."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from inspect import unwrap
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba import config, njit
from numba.core.caching import FunctionCache

from corpora.support import packed_type, prefetching  # noqa: F401 (they register themselves with numba)


def dispatcher_for(function: Callable[..., Any], *, allocates: bool) -> Any:
    options = {"nogil": True, "error_model": "numpy", "_nrt": allocates}
    dispatcher = njit(**options)(function)
    if not config.DISABLE_JIT:
        with suppress(RuntimeError, OSError):  # No cache folder is writable: compile in every process.
            dispatcher._cache = _Cache(function, options)  # noqa: SLF001 (numba has no public way to set it)
    return dispatcher


class _Cache(FunctionCache):  # type: ignore[misc]
    """Numba's cache, but never stale, quicker to load from, and never a reason to fail.

    Numba watches a kernel's own file only, though the machine code also holds the kernels that it calls,
    the constants that they read, and the order of the fields of their named tuples.
    """

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        super().__init__(function)
        self._ingredients = [repr(options), *_described(function, seen=set())]

    def _index_key(self, signature: Any, codegen: Any) -> tuple[Any, ...]:
        ingredients = [*self._ingredients, *_fields_in(signature)]
        digest = hashlib.sha256("\n".join(ingredients).encode()).hexdigest()
        return (*super()._index_key(signature, codegen), digest)

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Numba would first import all that it needs to compile, SciPy included, which takes most
        # of a second. Kernels of plain loops over arrays need only its allocator.
        with suppress(Exception):
            from numba.core.runtime import rtsys

            rtsys.initialize(context)
            return self._load_overload(signature, context)
        with suppress(Exception):
            return super().load_overload(signature, context)

    def save_overload(self, signature: Any, data: Any) -> None:
        with suppress(OSError):
            try:
                super().save_overload(signature, data)
            except Exception:  # The index is damaged, or names a class that an upgrade has removed.
                self.flush()
                super().save_overload(signature, data)


def _described(value: Any, seen: set[FunctionType]) -> Iterator[str]:
    """All that numba would take from a value that a kernel names.

    It comes from memory and not from the files, which may have been upgraded since they were imported.
    """
    if callable(value) and isinstance(function := unwrap(value), FunctionType):
        yield function.__qualname__
        is_numpys = function.__module__.partition(".")[0] == "numpy"  # Numba has its own versions of those.
        if function not in seen and not is_numpys:
            seen.add(function)
            yield from _described((function.__code__, function.__defaults__, *_named_by(function)), seen)
    elif isinstance(value, CodeType):
        yield value.co_code.hex()
        yield from _described((value.co_consts, value.co_names, value.co_varnames), seen)
    elif isinstance(value, tuple):
        yield f"{len(value)} {getattr(value, '_fields', '')}"
        for item in value:
            yield from _described(item, seen)
    elif isinstance(value, np.ndarray):
        yield f"{value.dtype} {value.shape} {value.tobytes().hex()}"
    elif isinstance(value, type):
        yield f"{value.__name__} {getattr(value, '_fields', '')} {getattr(value, '__members__', '')}"
    else:
        yield getattr(value, "__name__", None) or repr(value)


def _named_by(function: FunctionType) -> Iterator[Any]:
    """The globals that a function reads. For a module, that is any of its members that the code names."""
    names = list(_names_in(function.__code__))
    scopes = [function.__globals__]
    for scope in scopes:
        for value in (scope[name] for name in names if name in scope):
            if not isinstance(value, ModuleType):
                yield value
            elif value is not np and not any(vars(value) is known for known in scopes):
                scopes.append(vars(value))


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)


def _fields_in(numba_types: Any) -> Iterator[str]:
    """The fields of the named tuples among these types, and of those inside them."""
    for each in numba_types:
        yield " ".join(getattr(each, "fields", ()))
        yield from _fields_in(getattr(each, "types", ()))
