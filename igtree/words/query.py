"""What is asked of a word model, and what it answers."""

from typing import NamedTuple

from corpora.errors import InputError
from corpora.tokenizer import Tokenizer


class Prediction(NamedTuple):
    word: str
    probability: float


class Query(NamedTuple):
    before: list[str]
    after: list[str] | None  # None when the next word is wanted, so that nothing is known of what follows.


def parse_query(text: str, tokenizer: Tokenizer) -> Query:
    """A token of three or more underscores is the blank. Without one, the blank is the next word."""
    if not isinstance(text, str):
        raise InputError(f"expected the context as a string, not {type(text).__name__}")
    tokens = tokenizer.split(text)
    blanks = [at for at, token in enumerate(tokens) if len(token) >= 3 and not token.strip("_")]
    if len(blanks) > 1:
        raise InputError(f"the text has {len(blanks)} blanks (___); mark one word, or none for the next word")
    return Query(tokens[: blanks[0]], tokens[blanks[0] + 1 :]) if blanks else Query(tokens, None)
