"""One trie from many on disk. Each level of it is that level of every piece in turn.

A trie numbers its nodes level by level. So if the pieces are listed from left to right, as `Part.walk` gives
them, joining needs no sorting, and only the pointers to children and to counts are worked out again.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple, Self, cast

import numpy as np

from corpora.support.arrays import Array, divide_up, index_type
from corpora.support.packed import BLOCK, Packed, Packer
from igtree.shards import records
from igtree.trie.layout import PACKABLE, Trie
from igtree.trie.modelfile import Streamed


@records.recordable
class Grown(NamedTuple):
    """What the file of a piece holds."""

    trie: Trie
    raw: Array  # The counts before smoothing, if they were kept.


class Stretch(NamedTuple):
    """The nodes of one piece on one level."""

    depth: int  # In the joined trie.
    trie: Trie  # The whole piece.
    raw: Array
    nodes: slice  # Of `trie`.

    @classmethod
    def all_at(cls, depth: int, pieces: "list[Piece]") -> Iterator[Self]:
        for piece in pieces:
            if nodes := piece.nodes_at(depth):
                grown = piece.load()
                yield cls(depth, grown.trie, grown.raw, slice(nodes.start, nodes.stop))

    @property
    def size(self) -> int:
        return int(self.nodes.stop - self.nodes.start)

    @property
    def entries(self) -> slice:
        """Where the class counts of these nodes are in `trie`."""
        return slice(self.trie.first_count[self.nodes.start], self.trie.first_count[self.nodes.stop])

    def children(self) -> Array:
        """(size,): how many each node has."""
        counts = np.diff(self.trie.first_child[self.nodes.start : self.nodes.stop + 1])
        return np.pad(counts, (0, self.size - len(counts)))  # `first_child` ends with the last parent.

    def classes(self) -> Array:
        """(size,): how many each node has."""
        return np.diff(self.trie.first_count[self.nodes.start : self.nodes.stop + 1])

    def values(self) -> Array:
        return self.trie.value[self.nodes]

    def tally(self) -> Array:
        return self.trie.tally[self.entries]

    def raw_tally(self) -> Array:
        return self.raw[self.entries]


class Piece(NamedTuple):
    """A shard's subtrees, or one large node, on disk."""

    path: Path
    root_depth: int  # In the joined trie.
    # A shard's root only stands in for the large node above it, and is left out of the joined trie.
    is_shard: bool
    level_bounds: list[int]  # See `Trie.level_bounds`.
    entries: int  # The class counts that it adds to the joined trie.

    @classmethod
    def of(cls, path: Path, root_depth: int, *, is_shard: bool) -> Self:
        trie = records.load(path).trie
        entries = len(trie.tally)
        if is_shard and entries:
            entries -= int(trie.first_count[1])  # Those of its root.
        return cls(path, root_depth, is_shard, trie.level_bounds(), entries)

    @property
    def nodes(self) -> int:
        """How many it adds to the joined trie."""
        with_root = self.level_bounds[-1]
        return with_root - 1 if self.is_shard else with_root

    def load(self) -> Grown:
        return cast(Grown, records.load(self.path, verify=False))

    def nodes_at(self, depth: int) -> range:
        """Those of its own nodes that lie at this depth of the joined trie."""
        level = depth - self.root_depth
        first_level = 1 if self.is_shard else 0
        if not first_level <= level < len(self.level_bounds) - 1:
            return range(0)
        return range(self.level_bounds[level], self.level_bounds[level + 1])


class Joined:
    """A trie that is never in memory as a whole, unless it is `loaded`."""

    def __init__(self, offsets: Array, pieces: list[Piece], cells: int) -> None:
        """`cells` is the length of the text, which no count can exceed."""
        self.offsets = offsets
        self._pieces = pieces
        self.tally_type = index_type(cells)
        self.nodes = sum(piece.nodes for piece in pieces)
        self.entries = sum(piece.entries for piece in pieces)

    def stretches(self) -> Iterator[Stretch]:
        """All nodes, in the order of the joined trie."""
        for depth in range(len(self.offsets) + 1):
            yield from Stretch.all_at(depth, self._pieces)

    def column(self, dtype: Any, length: int, chunk_of: Callable[[Stretch], Array]) -> Streamed:
        """An array of `length` items, made of a chunk from each stretch."""
        return Streamed(np.dtype(dtype), length, lambda: map(chunk_of, self.stretches()))

    def streamed(self) -> Trie:
        """The trie to save. Its arrays are read from the pieces as they are written."""
        no_ids = np.empty(0, np.int32)
        arrays: dict[str, Any] = {
            "offsets": np.array(self.offsets, np.int64),
            "value": self.column(np.int32, self.nodes, Stretch.values),
            "first_child": self._bounds(Stretch.children, nodes=self._parents, start=1, end=self.nodes),
        }
        if self.entries:
            arrays |= {
                "best": no_ids,
                "share": np.empty(0, np.uint8),
                "first_count": self._bounds(Stretch.classes, nodes=self.nodes, start=0, end=self.entries),
                "count_class": self.column(
                    np.int32, self.entries, lambda stretch: stretch.trie.count_class[stretch.entries]
                ),
                "tally": self.column(self.tally_type, self.entries, Stretch.tally),
            }
        else:
            arrays |= {
                "best": self.column(np.int32, self.nodes, lambda stretch: stretch.trie.best[stretch.nodes]),
                "share": self.column(np.uint8, self.nodes, lambda stretch: stretch.trie.share[stretch.nodes]),
                "first_count": no_ids,
                "count_class": no_ids,
                "tally": no_ids,
            }
        return Trie(**arrays)

    def packed(self) -> Trie:
        """The same as `Trie.packed`, but streamed."""
        trie = self.streamed()
        arrays: dict[str, Any] = {name: _packed(getattr(trie, name)) for name in PACKABLE}
        return trie._replace(**arrays)

    def loaded(self) -> Trie:
        arrays = cast(Any, self.streamed())
        return Trie._make(each.whole() if isinstance(each, Streamed) else each for each in arrays).frozen()

    @cached_property
    def _parents(self) -> int:
        """The number of nodes up to the last that has a child. The root always counts."""
        parents, nodes_before = 1, 0
        for stretch in self.stretches():
            with_children = np.flatnonzero(stretch.children())
            if len(with_children):
                parents = nodes_before + int(with_children[-1]) + 1
            nodes_before += stretch.size
        return parents

    def _bounds(self, sizes_of: Callable[[Stretch], Array], *, nodes: int, start: int, end: int) -> Streamed:
        """(nodes + 1,): the running total of the sizes of the first `nodes` nodes, from `start` to `end`."""

        def chunks() -> Iterator[Array]:
            yield np.array([start])
            total, nodes_left = start, nodes
            for stretch in self.stretches():
                totals = total + sizes_of(stretch)[:nodes_left].cumsum(dtype=np.int64)
                yield totals
                total = int(totals[-1])
                nodes_left -= len(totals)
                if nodes_left == 0:
                    return

        return Streamed(np.dtype(index_type(end)), nodes + 1, chunks)


def in_whole_blocks(chunks: Iterable[Array], size: int) -> Iterator[Array]:
    """The same items in chunks whose lengths are multiples of `size`, but for the last."""
    rest = np.empty(0, np.int32)
    for chunk in chunks:
        items = np.concatenate([rest, chunk])
        if whole := len(items) - len(items) % size:
            yield items[:whole]
        rest = items[whole:]
    if len(rest):
        yield rest


def _packed(array: Streamed) -> Packed:
    """Its three parts are streamed too. A first pass finds their sizes and their type."""

    def packed_by(packer: Packer) -> Iterator[tuple[Array, Array]]:
        return map(packer.pack, in_whole_blocks(array.chunks(), BLOCK))

    sizer = Packer()
    kept_whole = sum(len(whole) for _, whole in packed_by(sizer))
    parts: tuple[Any, ...] = (
        Streamed(np.dtype(np.uint8), len(array), array.chunks),  # Converting to bytes keeps the lowest.
        Streamed(
            sizer.dtype, divide_up(len(array), BLOCK), lambda: (base for base, _ in packed_by(Packer()))
        ),
        Streamed(sizer.dtype, kept_whole, lambda: (whole for _, whole in packed_by(Packer()))),
    )
    return Packed(*parts)
