"""The decorator for compiled kernels. Importing this module imports numba."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a serial kernel that releases the GIL.

    Threads come from `corpora.parallel`: numba's own `parallel=True` aborts under concurrent
    callers and after a fork.
    """
    options = {"nogil": True, "error_model": "numpy"}
    try:
        return cast(Function, njit(cache=True, **options)(function))
    except RuntimeError:  # No cache folder is writable: compile in every process instead.
        return cast(Function, njit(**options)(function))
