"""Sentences, as lists of tokens, and the spaces between tokens."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import regex

from corpora.tokens.tokenizer import Tokenizer, is_unspaced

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
    for at in range(len(tokens), 0, -1):
        if _ends_before(tokens, at):
            return at
    return 0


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
    """Whether a sentence ends with the token before `at`."""
    last = tokens[at - 1]
    if not is_stop(last):
        return False
    if at < len(tokens) and is_stop(tokens[at]):  # As in "?!" or "...".
        return False
    follows_one_letter = at > 1 and len(tokens[at - 2]) == 1 and tokens[at - 2].isalpha()
    is_abbreviation = last == "." and follows_one_letter
    return not is_abbreviation


def is_closing(token: str) -> bool:
    return bool(_CLOSING.fullmatch(token))


def has_space(before: Sequence[str], token: str) -> bool:
    """Whether a writer would put a space between the tokens so far and the next."""
    if not before:
        return False
    last = before[-1]
    if is_closing(token) or _OPENING.fullmatch(last) or last in _JOINING or token in _JOINING:
        return False
    # A straight quote clings to what it encloses, and an odd number of them so far means that one is open.
    if '"' in (last, token) and before.count('"') % 2 == 1:
        return False
    return not (is_unspaced(token) or is_unspaced(last))
