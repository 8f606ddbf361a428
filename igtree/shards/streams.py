"""The examples of a token file, a block at a time."""

from collections.abc import Iterator
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from corpora.support.arrays import Array, frozen
from corpora.tokens.vocabulary import FIRST_WORD, UNKNOWN
from igtree.shards import records
from igtree.shards.spool import TokenFile
from igtree.words.ranked.casing import fill_case_contexts
from igtree.words.ranked.counting import predicted_positions
from windowing.examples import positions_from

_CASE_REACH = 8  # Further than the rule for the start of a sentence looks.


@records.recordable
class Numbers(NamedTuple):
    """How the ids in the token file become a model's. The last two are for ranked models."""

    of_forms: Array  # The new id of each id in the file.
    word_of: Array = np.empty(0, np.int32)  # The lower-case word of each new id.
    role: Array = np.empty(0, np.uint8)  # What each word does to the case of the next.


class Stream(NamedTuple):
    """A recipe for the examples of one trie. It is small, so that it can be sent to a worker."""

    tokens: TokenFile
    numbers: Path  # A record of Numbers.
    kind: Literal["plain", "contexts", "casing"]  # See the function of each name below.
    left: int
    right: int
    symbols: int

    @property
    def width(self) -> int:
        return self.left + 1 + self.right

    @property
    def margin(self) -> int:
        return max(self.left, self.right, _CASE_REACH)

    def blocks(self, part: slice = slice(None)) -> Iterator[tuple[Array, Array]]:
        """Yield cells, and the positions of the examples among them."""
        numbers: Numbers = records.load(self.numbers)
        examples_in = {"plain": _plain, "contexts": _contexts, "casing": _casing}[self.kind]
        for _, ids in self.tokens.blocks(self.margin, part=part):
            yield examples_in(numbers.of_forms.take(ids), self.margin, numbers)


def _plain(forms: Array, margin: int, numbers: Numbers) -> tuple[Array, Array]:
    """Every word that is not muted is predicted from the forms around it."""
    return forms, positions_from(forms[margin:-margin], FIRST_WORD) + margin


def _contexts(forms: Array, margin: int, numbers: Numbers) -> tuple[Array, Array]:
    """Every word, and every end of a paragraph, is predicted from the words before it."""
    # Whether the block's first cell ends a paragraph shows in the cell before, which is no example here.
    before = margin - 1
    positions = predicted_positions(forms[before:-margin])
    return numbers.word_of.take(forms), positions[positions > 0] + before


def _casing(forms: Array, margin: int, numbers: Numbers) -> tuple[Array, Array]:
    """Every form is predicted from its context for case. The cells are context, form, context, form..."""
    contexts = numbers.word_of.take(forms)
    fill_case_contexts(frozen(numbers.role), contexts, contexts)
    positions = positions_from(forms[margin:-margin], UNKNOWN) + margin
    return np.column_stack([contexts, forms]).ravel(), 2 * positions + 1
