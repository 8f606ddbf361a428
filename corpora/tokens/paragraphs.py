"""Cutting text into pieces that tokenize alone, and finding where its paragraphs end."""

from collections import deque
from collections.abc import Iterator
from itertools import pairwise

from corpora.errors import InputError
from corpora.tokenizer import Tokenizer

MAX_TOKEN_LENGTH = 10_000
LINE_MODES = ("auto", "paragraphs", "wrapped")


def whole_tokens(name: str, pieces: Iterator[str], tokenizer: Tokenizer) -> Iterator[str]:
    """Yield the same text, cut only between tokens."""
    rest = ""
    for piece in pieces:
        text = rest + piece
        cut = max(text.rfind(" "), text.rfind("\n")) + 1
        if len(text) - cut > 4 * MAX_TOKEN_LENGTH:
            # No space for a long way, as in Chinese. The last two tokens may yet join with what follows.
            last = deque(tokenizer.pattern.finditer(text, cut), maxlen=2)
            check_token_lengths(name, [match[0] for match in last])
            cut = (
                last[0].start() if last and len(text) - last[0].start() < 4 * MAX_TOKEN_LENGTH else len(text)
            )
        rest = text[cut:]
        if cut:
            yield text[:cut]
    if rest:
        yield rest


def check_token_lengths(name: str, tokens: list[str]) -> None:
    if len(longest := max(tokens, key=len, default="")) > MAX_TOKEN_LENGTH:
        raise InputError(
            f"{name}: a token that starts {longest[:20]!r} is longer than the limit of "
            f"{MAX_TOKEN_LENGTH:,} characters; is this file prose?"
        )


def looks_wrapped(head: str) -> bool:
    """Whether text is broken at a margin, so that only a blank line ends a paragraph."""
    lines = [line.strip() for line in head.split("\n", 400)[:-1]]
    broken = [line for line, following in pairwise(lines) if line and following]
    if len(broken) < 10:
        return False
    margin = sorted(map(len, broken))[len(broken) * 9 // 10]
    at_margin = sum(
        abs(len(line) - margin) <= 12 and (line[-1].isalnum() or line[-1] == ",") for line in broken
    )
    return 50 <= margin <= 132 and at_margin > len(broken) / 2
