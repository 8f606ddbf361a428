"""What stands in for markup. Every mask is as long as what it hides, so offsets never move."""

import re

HIDDEN = "\u2060"  # The tokenizer looks through it, as a reader looks through emphasis.
PLACEHOLDER = "\ufffc"  # One word that is not prose: code, a formula, an address.
BREAK = "\u2029"  # The end of a paragraph, a heading, a cell.
COMMENT = "\u2009"  # A space like any other, but it shows where a directive may stand.

# Starts only where a run of non-spaces does, so that one long run is scanned once.
_ADDRESS = re.compile(
    r"(?<![^\s(\[<\"'\u2029\u2060])(?:[a-z][a-z0-9+.-]{1,15}://|www\.|mailto:|[\w.+-]{1,64}@(?=\w))"
    r"[^\s<>\"\u2060]*[^\s<>\"\u2060.,;:!?)\]']"
)


def hidden(length: int) -> str:
    return HIDDEN * length


def placeholder(length: int) -> str:
    return PLACEHOLDER.ljust(length, HIDDEN)[:length]


def paragraph_break(length: int) -> str:
    return BREAK.ljust(length)[:length]


def character(char: str, length: int, *, in_word: bool) -> str:
    """A character that was spelled with `length` others. The word's span takes in all of them."""
    return (char.rjust(length, HIDDEN) if in_word else char.ljust(length, HIDDEN))[:length]


def mask_addresses(text: str) -> str:
    if not any(sign in text for sign in ("://", "www.", "@", "mailto:")):
        return text
    return _ADDRESS.sub(lambda match: placeholder(len(match[0])), text)


class Finder:
    """Finds closing marks from left to right. One that is missing is looked for only once."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._found: dict[str, tuple[int, int]] = {}

    def span(self, pattern: str, start: int) -> tuple[int, int] | None:
        if self._found.get(pattern, (-1, -1))[0] < start:
            match = re.compile(pattern).search(self._text, start)
            self._found[pattern] = match.span() if match else (len(self._text) + 1, -1)
        return self._found[pattern] if self._found[pattern][1] >= 0 else None

    def end(self, pattern: str, start: int) -> int:
        """Where the next match ends, or else where the text does."""
        span = self.span(pattern, start)
        return span[1] if span else len(self._text)
