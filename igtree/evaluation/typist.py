"""A simulated writer's keys, with slips at a given rate."""

import random
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rapidfuzz.distance import Prefix

from corpora.support.errors import InputError
from igtree.entry.forgiving.keyboards import neighbouring_keys


class Attempt(NamedTuple):
    keys: int  # Pressed so far for this word.
    letters: str  # What stands on the screen.


class Typist:
    """Each letter slips with the chance `slips`. It is replaced by a neighbouring key, left out, followed
    by a neighbouring key, or swapped with the next, all equally often.

    The writer watches the menu, and so sees a slip only at the end of the word. Then they delete back to
    it, and type the rest with care. The slips depend on the words alone, so all predictors get the same.
    """

    def __init__(self, slips: float = 0.0, keyboard: str | Sequence[str] = "qwerty") -> None:
        if not 0 <= slips <= 1:
            raise InputError(f"the rate of slips must be from 0 to 1, not {slips!r}")
        self._slips = slips
        self._neighbours = neighbouring_keys(keyboard)
        self._random = random.Random(0)

    def attempts(self, word: str) -> Iterator[Attempt]:
        """Each moment at which the writer looks at the menu, until the word is written without it."""
        typed = self._mistyped(word)
        for length in range(len(typed) + 1):
            yield Attempt(length, typed[:length])
        if typed != word:
            right = Prefix.similarity(typed, word)
            keys = len(typed) + len(typed[right:])  # With the backspaces.
            for length in range(right, len(word) + 1):
                yield Attempt(keys + length - right, word[:length])

    def _mistyped(self, word: str) -> str:
        typed, rest = "", word
        while rest:
            letter, rest = rest[0], rest[1:]
            if self._random.random() >= self._slips:
                typed += letter
                continue
            neighbour = self._random.choice(self._neighbours.get(letter.lower()) or [letter])
            replaced, left_out, followed = (neighbour, rest), ("", rest), (letter + neighbour, rest)
            swapped = (rest[:1] + letter, rest[1:])
            keys, rest = self._random.choice([replaced, left_out, followed, swapped])
            typed += keys
        return typed
