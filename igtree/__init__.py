"""Word prediction learned from plain text. Names load on first use, because numba is slow to import."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from corpora.support.errors import InputError
    from igtree.entry.completion.completer import Completion
    from igtree.entry.following import Span
    from igtree.entry.managers import Suggestion
    from igtree.entry.predictor import Predictor
    from igtree.entry.sources.protocol import Source
    from igtree.entry.writing import Writing
    from igtree.evaluation.metrics import Evaluation, evaluate
    from igtree.lexicons.context import Context
    from igtree.lexicons.subjects import Subject
    from igtree.tables.classifier import IGTreeClassifier
    from igtree.training import train, update
    from igtree.words.models import load
    from igtree.words.plain import PlainModel
    from igtree.words.query import Prediction
    from igtree.words.ranked.model import RankedModel

__version__ = "0.1.0"
__all__ = [
    "Completion",
    "Context",
    "Evaluation",
    "IGTreeClassifier",
    "InputError",
    "PlainModel",
    "Prediction",
    "Predictor",
    "RankedModel",
    "Source",
    "Span",
    "Subject",
    "Suggestion",
    "Writing",
    "evaluate",
    "load",
    "train",
    "update",
]

_HOMES = {
    "Completion": "igtree.entry.completion.completer",
    "Context": "igtree.lexicons.context",
    "Evaluation": "igtree.evaluation.metrics",
    "IGTreeClassifier": "igtree.tables.classifier",
    "InputError": "corpora.support.errors",
    "PlainModel": "igtree.words.plain",
    "Prediction": "igtree.words.query",
    "Predictor": "igtree.entry.predictor",
    "RankedModel": "igtree.words.ranked.model",
    "Source": "igtree.entry.sources.protocol",
    "Span": "igtree.entry.following",
    "Subject": "igtree.lexicons.subjects",
    "Suggestion": "igtree.entry.managers",
    "Writing": "igtree.entry.writing",
    "evaluate": "igtree.evaluation.metrics",
    "load": "igtree.words.models",
    "train": "igtree.training",
    "update": "igtree.training",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'igtree' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
