"""What is asked of a word model, and what it answers."""

from collections.abc import Iterable
from typing import NamedTuple

from corpora.support.errors import InputError
from corpora.tokens.tokenizer import Tokenizer


class Prediction(NamedTuple):
    word: str
    probability: float


class Step(NamedTuple):
    """One more token of context on the way to an answer. The first step has no context."""

    offset: int | None
    token: str | None
    matched: bool
    word: str  # The answer so far.
    probability: float


class Query(NamedTuple):
    before: list[str]
    after: list[str] | None  # None when the next word is wanted, so that nothing is known of what follows.

    @property
    def is_left_only(self) -> bool:
        return self.after is None


def require_text(text: object) -> str:
    if not isinstance(text, str):
        raise InputError(f"expected a string, not {type(text).__name__}")
    return text


def require_texts(texts: Iterable[str], single: str = "predict") -> Iterable[str]:
    if isinstance(texts, str):
        raise InputError(f"{single}_batch takes a list of texts; use {single} for one")
    return texts


def parse_query(text: str, tokenizer: Tokenizer) -> Query:
    """A token of three or more underscores is the blank. Without one, the blank is the next word."""
    lines = [tokenizer.split(line) for line in require_text(text).replace("\r", "\n").split("\n")]
    blanks = [(line, at) for line in lines for at, token in enumerate(line) if _is_blank(token)]
    if len(blanks) > 1:
        raise InputError(f"the text has {len(blanks)} blanks (___); mark one word, or none for the next word")
    if not blanks:
        return Query(lines[-1], None)
    line, at = blanks[0]
    return Query(line[:at], line[at + 1 :])


def _is_blank(token: str) -> bool:
    return len(token) >= 3 and not token.strip("_")
