"""Word prediction learned from plain text. Names load on first use, because numba is slow to import."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from corpora.errors import InputError
    from igtree.evaluation.metrics import Evaluation, evaluate
    from igtree.tables.classifier import IGTreeClassifier
    from igtree.words.models import load, train
    from igtree.words.plain import PlainModel
    from igtree.words.query import Prediction
    from igtree.words.ranked.model import RankedModel

__version__ = "0.1.0"
__all__ = [
    "Evaluation",
    "IGTreeClassifier",
    "InputError",
    "PlainModel",
    "Prediction",
    "RankedModel",
    "evaluate",
    "load",
    "train",
]

_HOMES = {
    "Evaluation": "igtree.evaluation.metrics",
    "IGTreeClassifier": "igtree.tables.classifier",
    "InputError": "corpora.errors",
    "PlainModel": "igtree.words.plain",
    "Prediction": "igtree.words.query",
    "RankedModel": "igtree.words.ranked.model",
    "evaluate": "igtree.evaluation.metrics",
    "load": "igtree.words.models",
    "train": "igtree.words.models",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'igtree' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
