"""What may have been meant where a word is written: other words, or the same letters as two words."""

from typing import NamedTuple, Self

import numpy as np

from confusables.experts.lexicon import Lexicon
from corpora.support.arrays import Array, all_within, are_bounds
from corpora.tokens.vocabulary import FIRST_WORD
from igtree.trie.modelfile import ModelFile

# The ways in which a written word can differ from the one meant. Model files hold places in this list.
KINDS = (
    "unlike",  # Only a list ties them.
    "mark dropped",  # An apostrophe or an accent.
    "mark added",
    "ending dropped",  # The language's commonest ending, such as -s.
    "ending added",
    "other ending",
    "rare ending",
    "irregular form",
    "last letter dropped",
    "letter dropped",
    "letter added",
    "doubling",
    "swap",
    "sound",
    "key",
    "edit",
    "two edits",
)
FORMS = frozenset(("ending dropped", "ending added", "other ending", "rare ending", "irregular form"))
MINOR_WORDS = 200  # The commonest. New compounds are made of other words all the time: filesystem, codebase.
FUNCTION_WORDS = 100  # The commonest. A single letter that is not among them is a name for something.
RATE_STEP = -0.1  # A rate is stored as a whole number of these steps of its logarithm.


class Rivals(NamedTuple):
    first: Array  # (words + 1,) int32: where each word's rivals start
    word: Array  # (rivals,) int32, sorted for each written word
    kind: Array  # (rivals,) uint8
    rate: Array  # (rivals,) uint8: the share of the rival's uses that are assumed to be written so

    @classmethod
    def read(cls, file: ModelFile, lexicon: Lexicon) -> Self:
        self = cls(**file.group("rivals"))
        file.require(
            [array.dtype.str[1:] for array in self] == ["i4", "i4", "u1", "u1"]
            and len(self.first) == len(lexicon.words) + 1
            and len(self.word) == len(self.kind) == len(self.rate)
            and are_bounds(self.first, 0, len(self.word))
            and all_within(self.word, FIRST_WORD, len(lexicon.words))
            and all_within(self.kind, 0, len(KINDS)),
            "its rivals are inconsistent",
        )
        return self


class Compounds(NamedTuple):
    """Words whose letters are also two words, such as "everyday". All are (compounds,) int32 word ids."""

    whole: Array  # Sorted.
    head: Array
    tail: Array

    @classmethod
    def read(cls, file: ModelFile, lexicon: Lexicon) -> Self:
        self = cls(**file.group("compounds"))
        file.require(
            all(array.dtype == np.int32 and len(array) == len(self.whole) for array in self)
            and all(all_within(array, FIRST_WORD, len(lexicon.words)) for array in self)
            and (np.diff(self.whole) >= 0).all(),
            "its compounds are inconsistent",
        )
        return self
