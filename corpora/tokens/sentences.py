"""Sentences, as lists of tokens, and the spaces between tokens."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import regex

from corpora.tokenizer import Tokenizer, is_unspaced

_STOP = regex.compile(r"\p{Sentence_Terminal}")
_CLOSING = regex.compile(r"[\p{Pe}\p{Pf}\p{Terminal_Punctuation}%…]")
_OPENING = regex.compile(r"[\p{Ps}\p{Pi}\p{Sc}¿¡#]")
_JOINING = set("-–—/@'")


@lru_cache(maxsize=1 << 16)
def is_stop(token: str) -> bool:
    return bool(_STOP.fullmatch(token))


def is_word(token: str) -> bool:
    return token[:1].isalnum()


def sentence_start(tokens: Sequence[str]) -> int:
    """Where the last sentence of a paragraph starts. It may be empty so far."""
    return next((at for at in range(len(tokens), 0, -1) if _ends_before(tokens, at)), 0)


def split_sentences(tokens: list[str]) -> Iterator[list[str]]:
    start = 0
    for at in range(1, len(tokens) + 1):
        if at == len(tokens) or _ends_before(tokens, at):
            yield tokens[start:at]
            start = at


def sentences_of(text: str, tokenizer: Tokenizer) -> Iterator[list[str]]:
    for line in text.splitlines():
        yield from split_sentences(tokenizer.split(line))


def _ends_before(tokens: Sequence[str], at: int) -> bool:
    if not is_stop(tokens[at - 1]) or (at < len(tokens) and is_stop(tokens[at])):
        return False
    return not (tokens[at - 1] == "." and at > 1 and len(tokens[at - 2]) == 1 and tokens[at - 2].isalpha())


def is_closing(token: str) -> bool:
    return bool(_CLOSING.fullmatch(token))


def has_space(before: Sequence[str], token: str) -> bool:
    """Whether a writer would put a space between the tokens so far and the next."""
    if not before or is_closing(token) or _OPENING.fullmatch(before[-1]) or {before[-1], token} & _JOINING:
        return False
    if '"' in (before[-1], token) and before.count('"') % 2:
        return False
    return not (is_unspaced(token) or is_unspaced(before[-1]))
