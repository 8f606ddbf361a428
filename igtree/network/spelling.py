"""How a token is shown to the network: as a few rows of its table, which are added up, and a case.

"Lifetimes" may be too rare for a row of its own, but it still has the rows of "lifetime", of the
ending -s, and of its first and last letters. So the network can read, and score, any word.
"""

import re
from enum import IntEnum
from functools import lru_cache
from zlib import crc32

import numpy as np

from corpora.markup.masks import PLACEHOLDER
from corpora.support.arrays import Array
from corpora.tokens.endings import Alternation, shorter_forms

# The first rows. The words' own rows follow, then the alternations' and the affixes'.
EDGE_ROW, CODE_ROW, RARE_ROW, NO_BASE_ROW, NO_ENDING_ROW, FIRST_WORD_ROW = range(6)
OWN = 0  # Which of a word's rows is its own, or RARE_ROW.
ROWS_A_WORD = 6
# The letters of each affix, and the rows that they are hashed into for every 80 words with a row.
_AFFIXES = ((slice(None, 2), 1), (slice(-2, None), 1), (slice(-3, None), 6))
_WORDS_A_BUCKET = 80
_DIGIT = re.compile(r"\d")


class Case(IntEnum):
    LOWER = 0  # Also a token that has no case.
    CAPITALISED = 1
    UPPER = 2
    MIXED = 3


def case_of(token: str) -> Case:
    if token == token.lower():
        return Case.LOWER
    if token[1:] == token[1:].lower():
        return Case.CAPITALISED
    return Case.UPPER if token == token.upper() else Case.MIXED


def word_of(token: str) -> str:
    """The token in lower case, with 0 for every digit."""
    return token.lower() if token.isalpha() else _DIGIT.sub("0", token.lower())


class Spelling:
    """`words` have rows of their own, and come from the commonest. The empty word is a paragraph's edge."""

    def __init__(self, words: list[str], alternations: list[Alternation]) -> None:
        self.words, self.alternations = words, alternations
        self._row_of = dict(zip(words, range(FIRST_WORD_ROW, FIRST_WORD_ROW + len(words)), strict=True))
        self._first_alternation_row = FIRST_WORD_ROW + len(words)
        self._long_endings = tuple(each.long for each in alternations)
        self._rows_of = lru_cache(maxsize=1 << 14)(self._find_rows)
        self._affixes = []
        self.rows = self._first_alternation_row + len(alternations)
        for letters, share in _AFFIXES:
            buckets = share * (len(words) // _WORDS_A_BUCKET + 1)
            self._affixes.append((letters, self.rows, buckets))
            self.rows += buckets

    def rows_of_all(self, words: list[str]) -> Array:
        """(words, ROWS_A_WORD) int32."""
        return np.array([self._rows_of(word) for word in words], np.int32).reshape(-1, ROWS_A_WORD)

    def places_of(self, words: list[str]) -> Array:
        """The place of each in `self.words`, or -1."""
        return (
            np.array([self._row_of.get(word, FIRST_WORD_ROW - 1) for word in words], np.int32)
            - FIRST_WORD_ROW
        )

    def _find_rows(self, word: str) -> list[int]:
        if word in ("", PLACEHOLDER):
            return [CODE_ROW if word else EDGE_ROW] * ROWS_A_WORD
        rows = [self._row_of.get(word, RARE_ROW), *self._base_and_ending(word)]
        for letters, first_row, buckets in self._affixes:
            rows.append(first_row + crc32(word[letters].encode(errors="replace")) % buckets)
        return rows

    def _base_and_ending(self, word: str) -> tuple[int, int]:
        """The rows of the word that this one is a form of, and of the alternation between them."""
        if word.endswith(self._long_endings):
            for alternation, base in shorter_forms(word, self.alternations):
                if base in self._row_of:
                    return self._row_of[base], self._first_alternation_row + alternation
        return NO_BASE_ROW, NO_ENDING_ROW
