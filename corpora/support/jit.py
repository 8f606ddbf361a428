"""The decorators for compiled kernels. Numba, which is slow to import, waits until one is called."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cached_property, update_wrapper
from typing import Any, TypeVar, cast

import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

# Numba compiles a kernel again for each integer type and each constant that it is called with.
# `wide(x)` makes any of them a plain int64.
wide = cast(Callable[[Any], int], np.int64)

_is_interpreting = ContextVar("is_interpreting", default=False)


def kernel(function: Function) -> Function:
    """Compile a serial kernel that releases the GIL.

    Threads come from `corpora.support.parallel`: numba's own `parallel=True` aborts under concurrent
    callers and after a fork.
    """
    return cast(Function, _Kernel(function, allocates=True))


def inner_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, so that it can leave out the counting of references to arrays."""
    return cast(Function, _Kernel(function, allocates=False))


def prefetch(array: Any, item: int) -> None:
    """In a kernel, start fetching an item of the flattened array into the cache. Any number is safe."""


@contextmanager
def interpreting() -> Iterator[None]:
    """Run this thread's kernels as plain Python. One small question is answered before numba could load."""
    token = _is_interpreting.set(True)
    try:
        yield
    finally:
        _is_interpreting.reset(token)


class _Kernel:
    def __init__(self, function: Callable[..., Any], *, allocates: bool) -> None:
        update_wrapper(self, function)
        self.py_func = function  # As numba names it.
        self._allocates = allocates

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        run = self.py_func if _is_interpreting.get() else self.compiled
        return run(*arguments, **named)

    @cached_property
    def compiled(self) -> Any:
        from corpora.support.compiling import dispatcher_for

        return dispatcher_for(self.py_func, allocates=self._allocates)

    @property
    def _numba_type_(self) -> Any:
        """Numba asks for this when it compiles a kernel that calls this one."""
        return self.compiled._numba_type_

    def __reduce__(self) -> str:
        """It is sent to another process by name, as a function is."""
        return self.py_func.__qualname__
