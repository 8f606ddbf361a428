"""The decorator for compiled kernels. Importing this module imports numba."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numpy as np
from numba import config, njit
from numba.core.caching import FunctionCache

Function = TypeVar("Function", bound=Callable[..., Any])

# Numba compiles a kernel again for each integer type and each constant that it is called with.
# `wide(x)` makes any of them a plain int64.
wide = cast(Callable[[Any], int], np.int64)


class _Cache(FunctionCache):  # type: ignore[misc]
    """Numba's cache, but quicker to load from, and never a reason to fail."""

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
            super().save_overload(signature, data)


def kernel(function: Function) -> Function:
    """Compile a serial kernel that releases the GIL.

    Threads come from `corpora.support.parallel`: numba's own `parallel=True` aborts under concurrent
    callers and after a fork.
    """
    return _compile(function, _nrt=True)


def inner_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, so that it can leave out the counting of references to arrays."""
    return _compile(function, _nrt=False)


def _compile(function: Function, **options: bool) -> Function:
    compiled = njit(nogil=True, error_model="numpy", **options)(function)
    if not config.DISABLE_JIT:
        with suppress(RuntimeError):  # No cache folder is writable: compile in every process instead.
            compiled._cache = _Cache(function)  # noqa: SLF001 (numba has no public way to set it)
    return cast(Function, compiled)
