"""Words and their ids, stored flat so that a saved vocabulary opens without being parsed."""

from bisect import bisect_left
from collections.abc import Iterable
from functools import cached_property
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from corpora.support.arrays import Array, all_within, are_bounds, index_type

EDGE = 0  # Padding beyond the start or end of a paragraph.
UNKNOWN = 1  # A word that was muted or never seen.
FIRST_WORD = 2
RESERVED = ["<pad>", "<rare>"]  # How those two are shown. Looking them up finds nothing.
MAX_VOCABULARY = 100_000_000

_LINE_FEED = ord("\n")
# What it costs to look words up, in units of adding one entry to a dict.
_SEARCH_COST = 60
_EMPTY_DICT_COST = 600
_MOST_SIGNPOSTS = 4096


def _openings(text: Array, starts: Array) -> Array:
    """The first eight bytes from each start but the last, as numbers that sort as the bytes do."""
    padded = np.append(text, np.zeros(8, np.uint8))
    return sliding_window_view(padded, 8)[starts[:-1]].view(">u8").ravel().astype(np.uint64)


class Vocabulary:
    """`text` is the UTF-8 of the words in id order, each ended by a line feed, and `starts` cuts it.

    `alphabetical` lists the ids from FIRST_WORD on in code-point order of their words.
    """

    def __init__(self, text: Array, starts: Array, alphabetical: Array) -> None:
        self.text = text
        self.starts = starts
        self.alphabetical = alphabetical
        # Indexing a memoryview is several times quicker than indexing an array.
        self._text = text.data
        self._starts = starts.data
        self._alphabetical = alphabetical.data
        self._step = len(alphabetical) // _MOST_SIGNPOSTS + 1

    @classmethod
    def from_words(cls, words: list[str]) -> Self:
        """`words` is in id order and begins with RESERVED."""
        text = np.frombuffer(("\n".join(words) + "\n").encode(), np.uint8)
        starts = np.concatenate([[0], np.flatnonzero(text == _LINE_FEED) + 1])
        # NumPy does most of the sorting, far faster and without the GIL.
        nearly_sorted = FIRST_WORD + np.argsort(_openings(text, starts[FIRST_WORD:]), kind="stable")
        alphabetical = np.array(sorted(nearly_sorted.tolist(), key=words.__getitem__), np.int32)
        return cls(text, starts.astype(index_type(len(text))), alphabetical)

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, word_id: int) -> str:
        return self._bytes(word_id).decode("utf-8", "replace")

    def _bytes(self, word_id: int) -> bytes:
        return self._text[self._starts[word_id] : self._starts[word_id + 1] - 1].tobytes()

    def _rank(self, encoded: bytes) -> int:
        """Where these bytes are in `alphabetical`, or would go."""
        passed = bisect_left(self._signposts, encoded)
        low, high = max(passed - 1, 0) * self._step, min(passed * self._step, len(self._alphabetical))
        return bisect_left(self._alphabetical, encoded, low, high, key=self._bytes)

    @cached_property
    def _signposts(self) -> list[bytes]:
        """Evenly spaced words of `alphabetical`. Searching a list needs no Python call for each step."""
        return list(map(self._bytes, self._alphabetical[:: self._step]))

    def words(self) -> list[str]:
        return self.text.tobytes().decode("utf-8", "replace").split("\n")[:-1]

    def find(self, word: str) -> int:
        """Its id, or UNKNOWN."""
        encoded = word.encode("utf-8", "surrogatepass")
        rank = self._rank(encoded)
        if rank < len(self._alphabetical) and self._bytes(self._alphabetical[rank]) == encoded:
            return self._alphabetical[rank]
        return UNKNOWN

    def starting_with(self, prefix: str) -> tuple[int, int]:
        """The stretch of `alphabetical` whose words start with `prefix`."""
        encoded = prefix.encode("utf-8", "surrogatepass")
        past_them_all = encoded + b"\xff"  # UTF-8 has no such byte.
        return self._rank(encoded), self._rank(past_them_all)

    def find_all(self, words: Iterable[str]) -> Array:
        """`find` for each word, as int32. For many words, a dict of the vocabulary is worth making."""
        words = list(words)
        distinct = set(words)
        if len(distinct) * _SEARCH_COST < len(self) + _EMPTY_DICT_COST:
            ids = {word: self.find(word) for word in distinct}
        else:
            ids = dict(zip(self.words()[FIRST_WORD:], range(FIRST_WORD, len(self)), strict=True))
        return np.array([ids.get(word, UNKNOWN) for word in words], np.int32)

    def translate(self, words: list[str]) -> Array:
        """Our id for each id of another list of words that begins with RESERVED."""
        return np.concatenate([np.array([EDGE, UNKNOWN], np.int32), self.find_all(words[FIRST_WORD:])])

    def arrays(self) -> dict[str, Array]:
        return {"text": self.text, "starts": self.starts, "alphabetical": self.alphabetical}

    def is_sound(self) -> bool:
        """Whether arrays that came from a file can be indexed safely."""
        return (
            self.text.dtype == np.uint8
            and self.starts.dtype.kind == self.alphabetical.dtype.kind == "i"
            and len(self.alphabetical) == len(self) - FIRST_WORD
            and all_within(self.alphabetical, FIRST_WORD, len(self))
            and are_bounds(self.starts, 0, len(self.text))
            and np.count_nonzero(self.text == _LINE_FEED) == len(self)
        )
