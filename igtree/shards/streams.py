"""The examples of a token file, a block at a time."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from corpora.arrays import Array, frozen
from corpora.vocabulary import FIRST_WORD, UNKNOWN
from igtree.cluster import records
from igtree.cluster.spool import TokenFile
from igtree.words.ranked.casing import fill_case_contexts
from igtree.words.ranked.counting import predicted_positions
from windowing.examples import positions_from

_CASE_REACH = 8  # Further than the rule for the start of a sentence looks.


@records.recordable
class Numbers(NamedTuple):
    """The last two are for ranked models."""

    of_forms: Array  # The new id of each id in the file.
    word_of: Array = np.empty(0, np.int32)
    role: Array = np.empty(0, np.uint8)


class Stream(NamedTuple):
    """It is small, so that it can be sent to a worker."""

    tokens: TokenFile
    numbers: Path
    kind: str  # "plain" and "contexts" predict a word from a window; "casing" a form from its context.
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
        margin = self.margin
        for _, ids in self.tokens.blocks(margin, part=part):
            cells = numbers.of_forms.take(ids)
            if self.kind == "plain":
                yield cells, positions_from(cells[margin:-margin], FIRST_WORD) + margin
            elif self.kind == "contexts":
                positions = predicted_positions(cells[margin - 1 : -margin])
                yield numbers.word_of.take(cells), positions[positions > 0] + (margin - 1)
            else:
                contexts = numbers.word_of.take(cells)
                fill_case_contexts(frozen(numbers.role), contexts, contexts)
                positions = positions_from(cells[margin:-margin], UNKNOWN) + margin
                yield np.column_stack([contexts, cells]).ravel(), 2 * positions + 1
