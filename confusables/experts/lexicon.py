"""The words of an ensemble, and the symbols that stand for tokens in a context."""

from typing import Any, NamedTuple, Self

import numpy as np

from corpora.markup.masks import PLACEHOLDER
from corpora.support.arrays import Array, all_within, are_bounds
from corpora.tokens.vocabulary import FIRST_WORD, UNKNOWN, Vocabulary
from igtree.trie.modelfile import ModelFile, grouped

SUFFIX_LENGTH = 3
NUMBER_SHAPES = 5
_MOST_CLASSES = 1024  # The speller keeps a table of their pairs.
_EVERYDAY_WORDS, _MOST_NAMES = 2000, 0.22
# What a word does in a sentence, as bits.
CAPITALISED, ENDS_SENTENCE = 1, 2


def _counts_by_code() -> Array:
    exact = 100
    return np.concatenate([np.arange(exact), np.round(exact * 1.09 ** np.arange(256 - exact))]).astype(
        np.float32
    )


# Counts are stored in one byte: exactly up to 100, and within 5% above that.
COUNTS = _counts_by_code()


def count_codes(counts: Array) -> Array:
    return np.searchsorted((COUNTS[1:] + COUNTS[:-1]) / 2, counts).astype(np.uint8)


class Symbols(NamedTuple):
    """A common word is its own symbol. Any other token is a name, a number, or known by its ending."""

    common: int  # Word ids below this are symbols.
    suffixes: dict[str, int]

    @property
    def size(self) -> int:
        return self.common + 1 + NUMBER_SHAPES + len(self.suffixes)

    def of(self, tokens: list[str], word_ids: Array) -> Array:
        symbols = word_ids.astype(np.uint16)
        for at in np.flatnonzero((word_ids == UNKNOWN) | (word_ids >= self.common)).tolist():
            symbols[at] = self._of_rare(tokens[at])
        return symbols

    def _of_rare(self, token: str) -> int:
        if token[0].isdigit():
            return self.common + (min(len(token), NUMBER_SHAPES - 1) if token.isdigit() else NUMBER_SHAPES)
        if token[0].isupper() or token == PLACEHOLDER:
            return self.common
        suffix = self.suffixes.get(token[-SUFFIX_LENGTH:])
        return UNKNOWN if suffix is None else self.common + 1 + NUMBER_SHAPES + suffix


class Lexicon(NamedTuple):
    words: Vocabulary  # Lower-case, from the commonest.
    symbols: Symbols
    tally: Array  # (words,) uint8 codes
    marks: Array  # (words,) uint8
    fine: Array  # (symbols,) uint16 classes
    coarse: Array
    # The symbols seen after each symbol, for ranking spellings.
    first_follower: Array
    follower: Array
    follower_count: Array

    def number(self, tokens: list[str]) -> tuple[Array, Array]:
        """The word id and the symbol of each token."""
        word_ids = self.words.find_all(token.lower() for token in tokens)
        return word_ids, self.symbols.of(tokens, word_ids)

    def capitalises_nouns(self) -> bool:
        """Whether so many everyday words have a capital that they cannot all be names."""
        everyday = self.marks[:_EVERYDAY_WORDS]
        return bool(np.count_nonzero(everyday & CAPITALISED) > _MOST_NAMES * _EVERYDAY_WORDS)

    def settings(self) -> dict[str, Any]:
        return {"common": self.symbols.common, "suffixes": list(self.symbols.suffixes)}

    def arrays(self) -> dict[str, Array]:
        own = dict(zip(self._fields[2:], self[2:], strict=True))
        return grouped("words", self.words.arrays()) | grouped("lexicon", own)

    @classmethod
    def read(cls, file: ModelFile) -> Self:
        settings = file.settings["lexicon"]
        symbols = Symbols(settings["common"], {suffix: at for at, suffix in enumerate(settings["suffixes"])})
        self = cls(file.vocabulary("words"), symbols, **file.group("lexicon"))
        file.require(
            type(symbols.common) is int
            and FIRST_WORD <= symbols.common <= len(self.words) == len(self.tally) == len(self.marks)
            and symbols.size == len(self.fine) == len(self.coarse) == len(self.first_follower) - 1
            and self.tally.dtype == self.marks.dtype == self.follower_count.dtype == np.uint8
            and self.fine.dtype == self.coarse.dtype == self.follower.dtype == np.uint16
            and self.first_follower.dtype.kind == "i"
            and len(self.follower) == len(self.follower_count)
            and are_bounds(self.first_follower, 0, len(self.follower))
            and max(self.fine.max(), self.coarse.max()) < _MOST_CLASSES
            and all_within(self.follower, 0, symbols.size),
            "its lexicon is inconsistent",
        )
        return self
