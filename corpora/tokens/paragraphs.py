"""Cutting text into pieces that tokenize alone, and finding where its paragraphs end."""

from collections import deque
from collections.abc import Iterator
from itertools import pairwise

from corpora.support.errors import InputError
from corpora.tokens.tokenizer import Tokenizer

MAX_TOKEN_LENGTH = 10_000
LINE_MODES = ("auto", "paragraphs", "wrapped")
_LONGEST_UNCUT = 4 * MAX_TOKEN_LENGTH

# What wrapped text looks like.
_LINES_SAMPLED = 400
_LEAST_BROKEN_LINES = 10
_NARROWEST_MARGIN, _WIDEST_MARGIN = 50, 132
_RAGGEDNESS = 12  # How far from the margin a full line may end.


def whole_tokens(name: str, pieces: Iterator[str], tokenizer: Tokenizer) -> Iterator[str]:
    """Yield the same text, cut only between tokens."""
    rest = ""
    for piece in pieces:
        text = rest + piece
        cut = max(text.rfind(" "), text.rfind("\n")) + 1
        if len(text) - cut > _LONGEST_UNCUT:
            cut = _cut_without_space(name, text, cut, tokenizer)
        rest = text[cut:]
        if cut:
            yield text[:cut]
    if rest:
        yield rest


def _cut_without_space(name: str, text: str, start: int, tokenizer: Tokenizer) -> int:
    """Where to cut text that has no space from `start` on, as in Chinese.

    That is before its last two tokens, which may yet join with what follows, if they are near the end.
    """
    last_two = deque(tokenizer.pattern.finditer(text, start), maxlen=2)
    check_token_lengths(name, [match[0] for match in last_two])
    if last_two and len(text) - last_two[0].start() < _LONGEST_UNCUT:
        return last_two[0].start()
    return len(text)


def check_token_lengths(name: str, tokens: list[str]) -> None:
    longest = max(tokens, key=len, default="")
    if len(longest) > MAX_TOKEN_LENGTH:
        raise InputError(
            f"{name}: a token that starts {longest[:20]!r} is longer than the limit of "
            f"{MAX_TOKEN_LENGTH:,} characters; is this file prose?"
        )


def looks_wrapped(head: str) -> bool:
    """Whether text is broken at a margin, so that only a blank line ends a paragraph."""
    *whole_lines, _rest = head.split("\n", _LINES_SAMPLED)
    lines = [line.strip() for line in whole_lines]
    broken = [line for line, following in pairwise(lines) if line and following]
    if len(broken) < _LEAST_BROKEN_LINES:
        return False
    margin = sorted(map(len, broken))[len(broken) * 9 // 10]  # A tenth of the lines may be longer.
    full = [line for line in broken if abs(len(line) - margin) <= _RAGGEDNESS and _ends_in_mid_sentence(line)]
    return _NARROWEST_MARGIN <= margin <= _WIDEST_MARGIN and len(full) > len(broken) / 2


def _ends_in_mid_sentence(line: str) -> bool:
    return line[-1].isalnum() or line[-1] == ","
