"""What stands in for markup. Every mask is as long as what it hides, so offsets never move."""

import re

HIDDEN = "\u2060"  # The tokenizer looks through it, as a reader looks through emphasis.
PLACEHOLDER = "\ufffc"  # One word that is not prose: code, a formula, an address.
BREAK = "\u2029"  # The end of a paragraph, a heading, a cell.
COMMENT = "\u2009"  # A space like any other, but it shows where a directive may stand.
_SOFT_HYPHEN = "\u00ad"  # As invisible as HIDDEN, but never trimmed from the end of a word's span.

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


def comment(length: int) -> str:
    """It holds a HIDDEN, so that no fix joins the words around it and drops it."""
    return COMMENT * (length - 2) + HIDDEN + COMMENT if length > 2 else COMMENT * length


def spacer(length: int) -> str:
    """Markup that only parts two words. Like a comment, it holds HIDDEN."""
    return f" {hidden(length - 2)} " if length > 2 else " " * length


def character(char: str, length: int, *, in_word: bool) -> str:
    """A character that was spelled with `length` others. The word's span takes in all of them."""
    if char.isalnum() and length > 2 and not in_word:
        return char + hidden(length - 2) + _SOFT_HYPHEN
    return (char.rjust(length, HIDDEN) if in_word else char.ljust(length, HIDDEN))[:length]


def mask_addresses(text: str) -> str:
    """Web and mail addresses become placeholders."""
    paragraphs = text.split(BREAK)
    for at, paragraph in enumerate(paragraphs):
        if "://" in paragraph or "@" in paragraph or "www." in paragraph:
            paragraphs[at] = _ADDRESS.sub(lambda match: placeholder(len(match[0])), paragraph)
    return BREAK.join(paragraphs)
