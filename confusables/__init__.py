"""Real-word error checking (then/than), learned from plain text. Names load on first use."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from confusables.checker import Checker, Finding
    from corpora.support.errors import InputError

__all__ = ["Checker", "Finding", "InputError"]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'confusables' has no attribute {name!r}")
    return getattr(
        import_module("corpora.support.errors" if name == "InputError" else "confusables.checker"), name
    )


def __dir__() -> list[str]:
    return __all__
