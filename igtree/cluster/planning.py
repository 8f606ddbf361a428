"""Cutting the examples into shards that each fit in memory.

A shard holds a run of one node's children. A child that is too large for any shard is only counted, and
its own children are cut in turn, so no word or phrase can overflow a shard.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from corpora.arrays import Array
from corpora.jit import inner_kernel, wide
from corpora.parallel import slices
from igtree.cluster import records
from igtree.cluster.streams import Stream
from igtree.cluster.work import Work
from igtree.trie.growing import Growth
from igtree.trie.walking import lower_bound

NOWHERE = -1
_LEAST_PARTS, _PART_TOKENS = 4, 250_000_000  # A pass over the tokens is shared among tasks.


@dataclass(eq=False)
class Part:
    """A shard of the children from `value` on, or else the one large child with that value."""

    value: int
    depth: int
    examples: int
    is_large: bool
    parent: "Part | None" = None
    parts: "list[Part]" = field(default_factory=list)
    best: int = -1
    counted: tuple[Path, int] = (Path(), 0)  # Where a large one's counts are.

    def walk(self) -> "Iterator[Part]":
        """In the order of the trie."""
        yield self
        for part in self.parts:
            yield from part.walk()

    def classes(self) -> "Tallies":
        return records.load(self.counted[0], verify=False)[self.counted[1]][0]


@records.recordable
class Tallies(NamedTuple):
    symbols: Array
    counts: Array  # int64

    @classmethod
    def of(cls, counts: Array) -> "Tallies":
        return cls(symbols := np.flatnonzero(counts), counts[symbols])


class Routes(NamedTuple):
    """Sends an example to a numbered bin. A target under NOWHERE stands for the node `NOWHERE - target`."""

    offsets: Array
    first: Array  # Where each node's stretch of the other two starts.
    starts: Array
    targets: Array

    @classmethod
    def of(cls, root: Part, offsets: Array, bins: list[Part]) -> "Routes":
        nodes = [root, *(part for part in root.walk() if part.parts and part.parent)]
        targets = {node: NOWHERE - at for at, node in enumerate(nodes)} | {
            part: at for at, part in enumerate(bins)
        }
        listed = [node.parts or [node] for node in nodes]
        parts = [part for each in listed for part in each]
        return cls(
            offsets,
            np.cumsum([0, *map(len, listed)]),
            np.array([part.value for part in parts]),
            np.array([targets.get(part, NOWHERE) for part in parts], np.int32),
        )

    def router(self, symbols: int) -> Callable[[Array, Array], Array]:
        # Every example passes the root, so that is a table rather than a search.
        top = self.targets[: self.first[1]].repeat(np.diff([0, *self.starts[1 : self.first[1]], symbols]))

        def route(cells: Array, positions: Array) -> Array:
            bins = np.empty(len(positions), np.int32)
            _route(top, self.offsets, self.first, self.starts, self.targets, cells, positions, bins)
            return bins

        return route


def plan(
    work: Work, name: str, stream: Stream, offsets: Array, growth: Growth, capacity: int, room: int
) -> Part:
    """The root. Each level of large nodes takes a pass over the tokens."""
    root = Part(0, 0, 0, True)
    level, at_once = [root], max(1, room // (48 * stream.symbols))
    parts = slices(stream.tokens.size, min(-(-stream.tokens.size // _LEAST_PARTS), _PART_TOKENS))
    while level:
        depth = level[0].depth
        batches = [level[part] for part in slices(len(level), at_once)]
        offset = int(offsets[min(depth, len(offsets) - 1)])
        routes = [(Routes.of(root, offsets, batch), len(batch)) for batch in batches]
        arguments = [(stream, *each, offset, part) for each in routes for part in parts]
        paths = work.run("planning", f"{name}-large{depth}", _count, arguments)
        sums = [(paths[part], stream.symbols) for part in slices(len(paths), len(parts))]
        for batch, path in zip(batches, work.run("planning", f"{name}-sum{depth}", _sum, sums), strict=True):
            for at, (node, (classes, children)) in enumerate(zip(batch, records.load(path), strict=True)):
                node.counted, node.examples = (path, at), int(classes.counts.sum())
                node.best = int(classes.symbols[classes.counts.argmax()])
                is_leaf = (
                    len(classes.symbols) == 1
                    if growth.prune
                    else depth > 0 and node.value == growth.last_value
                )
                if depth < len(offsets) and not is_leaf:
                    node.parts = list(cut(node, children, capacity))
        level = [part for node in level for part in node.parts if part.is_large]
    return root


def cut(node: Part, children: Tallies, capacity: int) -> Iterator[Part]:
    before, at = np.concatenate([[0], children.counts.cumsum()]), 0
    while at < len(children.counts):
        end = max(int(np.searchsorted(before, before[at] + capacity, "right")) - 1, at + 1)
        examples = int(before[end] - before[at])
        yield Part(int(children.symbols[at]), node.depth + 1, examples, examples > capacity, node)
        at = end


def _count(
    stream: Stream, routes: Routes, nodes: int, offset: int, part: slice
) -> list[tuple[Tallies, Tallies]]:
    """The classes and the children of each node."""
    classes, children = np.zeros((2, nodes, stream.symbols), np.int64)
    route = routes.router(stream.symbols)
    for cells, positions in stream.blocks(part):
        bins = route(cells, positions)
        tally_cells(cells, positions, 0, bins, classes)
        tally_cells(cells, positions, offset, bins, children)
    return [(Tallies.of(one), Tallies.of(other)) for one, other in zip(classes, children, strict=True)]


def _sum(paths: list[Path], symbols: int) -> list[tuple[Tallies, Tallies]]:
    totals = np.zeros((len(records.load(paths[0], verify=False)), 2, symbols), np.int64)
    for path in paths:
        for total, node in zip(totals, records.load(path), strict=True):
            for row, tallies in zip(total, node, strict=True):
                row[tallies.symbols] += tallies.counts
    return [(Tallies.of(classes), Tallies.of(children)) for classes, children in totals]


@inner_kernel
def tally_cells(cells: Array, positions: Array, offset: int, bins: Array, counts: Array) -> None:
    """Without `bins`, all count in the first row."""
    for i in range(len(positions)):
        row = bins[i] if len(bins) else 0
        if row >= 0:
            counts[row, cells[positions[i] + offset]] += 1


@inner_kernel
def _route(
    top: Array,
    offsets: Array,
    first: Array,
    starts: Array,
    targets: Array,
    cells: Array,
    positions: Array,
    bins: Array,
) -> None:
    for i in range(len(positions)):
        target, depth = wide(top[cells[positions[i] + offsets[0]]]), 1
        while target < NOWHERE:
            start, end = first[NOWHERE - target], first[NOWHERE - target + 1]
            after = lower_bound(starts, start + 1, end, wide(cells[positions[i] + offsets[depth]]) + 1)
            target, depth = wide(targets[after - 1]), depth + 1
        bins[i] = target
