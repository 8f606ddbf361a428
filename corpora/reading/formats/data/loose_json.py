"""JSON as people type and paste it."""

import re

_LOOSE = re.compile(
    r'(?P<string>"(?:[^"\\]|\\.)*+"?)'  # Matched only so that nothing inside it is.
    r"|//[^\n]*+|/\*.*?(?:\*/|\Z)|```\w*+|\x1a"  # Comments, Markdown's fence, and DOS's end of file.
    r"|,(?=\s*+(?://[^\n]*+\s*+)*+[\]}])"
    r"|(?P<no_number>-?Infinity|NaN)",
    re.DOTALL,
)
_ESCAPES = {code: f"\\u{code:04x}" for code in range(ord(" "))}


def tidied(text: str) -> str:
    """Without comments, a fence and trailing commas, with null for NaN, and with tabs in strings escaped."""
    return _LOOSE.sub(_replacement, text)


def _replacement(match: re.Match[str]) -> str:
    if match["string"]:
        return match["string"].translate(_ESCAPES)
    return "null" if match["no_number"] else " "
