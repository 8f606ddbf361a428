"""scikit-learn's error and warning, or stand-ins where it is missing. Import this late, for it is slow."""

from corpora.support.errors import InputError

try:
    from sklearn.exceptions import DataConversionWarning, NotFittedError
except ImportError:
    DataConversionWarning, NotFittedError = UserWarning, ValueError

__all__ = ["DataConversionWarning", "UnfittedError"]


class UnfittedError(InputError, NotFittedError):  # type: ignore[misc]
    """Callers may catch it as either."""
