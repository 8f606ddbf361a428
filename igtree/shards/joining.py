"""One trie from many on disk. Each level of it is that level of every piece in turn."""

from collections.abc import Callable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple, Self, cast

import numpy as np

from corpora.arrays import Array, index_type
from igtree.cluster import records
from igtree.trie.layout import Trie
from igtree.trie.modelfile import Streamed


@records.recordable
class Grown(NamedTuple):
    trie: Trie
    raw: Array  # The counts before smoothing, if they were kept.


class Stretch(NamedTuple):
    """The nodes of one piece on one level."""

    depth: int
    trie: Trie
    raw: Array
    nodes: slice

    @property
    def entries(self) -> slice:
        return slice(self.trie.first_count[self.nodes.start], self.trie.first_count[self.nodes.stop])

    def children(self) -> Array:
        counts = np.diff(self.trie.first_child[self.nodes.start : self.nodes.stop + 1])
        return np.pad(counts, (0, self.nodes.stop - self.nodes.start - len(counts)))

    def classes(self) -> Array:
        return np.diff(self.trie.first_count[self.nodes.start : self.nodes.stop + 1])

    def tally(self) -> Array:
        return self.trie.tally[self.entries]


class Piece(NamedTuple):
    path: Path
    depth: int  # Of its root.
    first: int  # Its first level that is part of the whole.
    bounds: list[int]
    entries: int

    @classmethod
    def of(cls, path: Path, depth: int, first: int) -> Self:
        trie = records.load(path).trie
        entries = len(trie.tally) - int(trie.first_count[first]) if len(trie.tally) else 0
        return cls(path, depth, first, trie.level_bounds(), entries)

    def load(self) -> Grown:
        return cast(Grown, records.load(self.path, verify=False))

    def nodes_at(self, depth: int) -> int:
        level = depth - self.depth
        return (
            self.bounds[level + 1] - self.bounds[level] if self.first <= level < len(self.bounds) - 1 else 0
        )


class Joined:
    def __init__(self, offsets: Array, pieces: list[Piece], cells: int) -> None:
        self.offsets, self._pieces, self.tally_type = offsets, pieces, index_type(cells)
        self.nodes = sum(piece.bounds[-1] - piece.bounds[piece.first] for piece in pieces)
        self.entries = sum(piece.entries for piece in pieces)

    def stretches(self) -> Iterator[Stretch]:
        for depth in range(len(self.offsets) + 1):
            for piece in (piece for piece in self._pieces if piece.nodes_at(depth)):
                yield Stretch(depth, *piece.load(), slice(*piece.bounds[depth - piece.depth :][:2]))

    def column(self, dtype: Any, length: int, of: Callable[[Stretch], Array]) -> Streamed:
        return Streamed(np.dtype(dtype), length, lambda: map(of, self.stretches()) if length else iter(()))

    def streamed(self) -> Trie:
        """The trie to save. Its arrays are read from the pieces as they are written."""
        bests, entries = self.nodes * (not self.entries), self.entries
        arrays = (
            np.array(self.offsets, np.int64),
            self.column(np.int32, self.nodes, lambda each: each.trie.value[each.nodes]),
            self._running_total(1, Stretch.children, self._parents, self.nodes),
            self.column(np.int32, bests, lambda each: each.trie.best[each.nodes]),
            self.column(np.uint8, bests, lambda each: each.trie.share[each.nodes]),
            self._running_total(0, Stretch.classes, self.nodes, entries)
            if entries
            else np.empty(0, np.int32),
            self.column(np.int32, entries, lambda each: each.trie.count_class[each.entries]),
            self.column(self.tally_type if entries else np.int32, entries, Stretch.tally),
        )
        return Trie._make(arrays)

    def loaded(self) -> Trie:
        return Trie._make(
            each.whole() if isinstance(each, Streamed) else each for each in cast(Any, self.streamed())
        ).frozen()

    @cached_property
    def _parents(self) -> int:
        """The nodes up to the last that has a child."""
        parents, seen = 1, 0
        for stretch in self.stretches():
            children = stretch.children()
            parents = seen + int(np.flatnonzero(children)[-1]) + 1 if children.any() else parents
            seen += len(children)
        return parents

    def _running_total(self, start: int, sizes: Callable[[Stretch], Array], nodes: int, end: int) -> Streamed:
        def chunks() -> Iterator[Array]:
            total, left = start, nodes
            yield np.array([start])
            for stretch in self.stretches():
                yield (totals := total + sizes(stretch)[:left].cumsum(dtype=np.int64))
                total, left = int(totals[-1]), left - len(totals)
                if not left:
                    return

        return Streamed(np.dtype(index_type(end)), nodes + 1, chunks)
