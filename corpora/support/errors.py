"""The one error that bad input raises."""

from numbers import Integral


class InputError(ValueError):
    """A file, text or setting cannot be used. The message names it and the cause."""


class NotTextError(InputError):
    """A file holds something other than text."""


class MarkupError(InputError):
    """A text cannot be read in its format. The message goes after the file's name, which the caller adds."""


def describe_os_error(error: Exception) -> str:
    cause = getattr(error, "strerror", None) or str(error)
    return cause[:1].lower() + cause[1:]


def require_integer(name: str, value: object, lowest: int, highest: int | None = None) -> int:
    if isinstance(value, Integral) and lowest <= int(value) and (highest is None or int(value) <= highest):
        return int(value)
    allowed = f"of at least {lowest}" if highest is None else f"from {lowest} to {highest:,}"
    raise InputError(f"{name} must be a whole number {allowed}, not {value!r}")
