"""Cutting the examples into shards that each fit in memory.

A shard holds a run of one node's children, with all that lies below them. A child that is too large for
any shard is only counted, and its own children are cut in turn, so no word or phrase can overflow a shard.

If a shard holds 100 examples, and the first feature is "a" in 60, "of" in 30, "the" in 150 and "to" in 40:

    root                large
      "a" and "of"      a shard of 90
      "the"             large: its 150 are cut by the second feature
        "at" to "in"    a shard of 80
        "of" onward     a shard of 70
      "to"              a shard of 40
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from corpora.support.arrays import Array, divide_up
from corpora.support.jit import inner_kernel, wide
from corpora.support.parallel import slices
from igtree.shards import records
from igtree.shards.streams import Stream
from igtree.shards.work import Work
from igtree.trie.growing import Growth
from igtree.trie.walking import lower_bound
from windowing.examples import CLASS_OFFSET

NOWHERE = -1  # The bin of an example that is not wanted.
# A pass over the tokens is shared among tasks.
_LEAST_TASKS = 4
_MOST_TASK_TOKENS = 250_000_000
_COUNTING_BYTES = 48  # For each symbol, for each large node that a task counts.


@records.recordable
class Tallies(NamedTuple):
    """The symbols that occur, in rising order, and how often."""

    symbols: Array
    counts: Array  # int64

    @classmethod
    def of(cls, count_of_symbol: Array) -> "Tallies":
        symbols = np.flatnonzero(count_of_symbol)
        return cls(symbols, count_of_symbol[symbols])


# What is counted of a large node: its classes, and the values of the feature that splits it.
NodeCounts = tuple[Tallies, Tallies]


@dataclass(eq=False)
class Part:
    """A part of the planned trie: either a shard or a large node.

    A large node is the one child of `parent` that has `value`. A shard is a run of the children of
    `parent`, from the one with `value` up to the first of the next part.
    """

    value: int
    depth: int
    examples: int
    is_large: bool
    parent: "Part | None" = None
    # The rest is for large nodes.
    parts: "list[Part]" = field(default_factory=list)  # What its children are cut into. A leaf has none.
    best: int = -1  # Its commonest class.
    counts_file: Path = Path()  # A record that lists the NodeCounts of several nodes,
    counts_index: int = 0  # and this node's place in the list.

    @classmethod
    def root(cls) -> "Part":
        return cls(value=0, depth=0, examples=0, is_large=True)

    def walk(self) -> "Iterator[Part]":
        """This part and all below it, depth first, and so from left to right on every level."""
        yield self
        for part in self.parts:
            yield from part.walk()

    def classes(self) -> Tallies:
        listed: list[NodeCounts] = records.load(self.counts_file, verify=False)
        classes, _children = listed[self.counts_index]
        return classes


class Routes(NamedTuple):
    """A plan as flat arrays, which send each example to a numbered bin.

    A fork is a large node that has been cut, and fork 0 is the root. At a fork, an example takes the last
    branch whose lowest value is not above its own. A branch's target is a bin if it is 0 or more, and a
    further fork if it is below NOWHERE: see `_target_of_fork`.
    """

    offsets: Array  # (depth,): the feature that is tested at each depth
    first_branch: Array  # (forks + 1,): a fork's branches end where the next one's begin
    lowest_value: Array  # (branches,)
    target: Array  # (branches,) int32

    @classmethod
    def of(cls, root: Part, offsets: Array, bins: list[Part]) -> "Routes":
        """The examples of `bins[i]` go to bin i, and all others NOWHERE."""
        forks = [part for part in root.walk() if part is root or part.parts]
        targets = {fork: _target_of_fork(number) for number, fork in enumerate(forks)}
        # Bins override forks, which matters for a root that is not cut: it is both.
        targets |= {part: number for number, part in enumerate(bins)}
        # A root that is not cut yet is its own only branch.
        branches_by_fork = [fork.parts or [fork] for fork in forks]
        branches = [part for own in branches_by_fork for part in own]
        return cls(
            offsets=offsets,
            first_branch=np.cumsum([0, *map(len, branches_by_fork)]),
            lowest_value=np.array([part.value for part in branches]),
            target=np.array([targets.get(part, NOWHERE) for part in branches], np.int32),
        )

    def router(self, symbols: int) -> Callable[[Array, Array], Array]:
        """A function from cells and positions to the bin of each position."""
        # Every example passes the root, so that is a table by symbol rather than a search.
        root_branches = self.first_branch[1]
        value_bounds = [0, *self.lowest_value[1:root_branches], symbols]
        root_target = self.target[:root_branches].repeat(np.diff(value_bounds))

        def route(cells: Array, positions: Array) -> Array:
            bins = np.empty(len(positions), np.int32)
            _route(root_target, *self, cells, positions, bins)
            return bins

        return route


def _target_of_fork(fork: int) -> int:
    """Forks 1, 2 and 3 are -2, -3 and -4. Nothing leads to the root."""
    return NOWHERE - fork


@inner_kernel
def _fork_of_target(target: int) -> int:
    return NOWHERE - target


def plan(
    work: Work, name: str, stream: Stream, offsets: Array, growth: Growth, capacity: int, task_bytes: int
) -> Part:
    """The root of a plan whose shards hold at most `capacity` examples.

    Each level of large nodes takes a pass over the tokens, or several if their counts do not fit at once.
    The counts are saved in `work` under `name`, so that a run can resume.
    """
    root = Part.root()
    nodes_at_once = max(1, task_bytes // (_COUNTING_BYTES * stream.symbols))
    level = [root]
    while level:
        batches = [level[part] for part in slices(len(level), nodes_at_once)]
        paths = _count_level(work, name, stream, offsets, root, batches)
        for batch, path in zip(batches, paths, strict=True):
            listed: list[NodeCounts] = records.load(path)
            for index, (node, (classes, children)) in enumerate(zip(batch, listed, strict=True)):
                node.counts_file, node.counts_index = path, index
                node.examples = int(classes.counts.sum())
                node.best = int(classes.symbols[classes.counts.argmax()])
                if node.depth < len(offsets) and not _is_leaf(node, classes, growth):
                    node.parts = list(cut(node, children, capacity))
        level = [part for node in level for part in node.parts if part.is_large]
    return root


def _is_leaf(node: Part, classes: Tallies, growth: Growth) -> bool:
    """Whether growing in memory would stop at this node."""
    if growth.prune:
        return len(classes.symbols) == 1
    return node.depth > 0 and node.value == growth.last_value


def cut(node: Part, children: Tallies, capacity: int) -> Iterator[Part]:
    """Fill each shard with as many of the next children as fit. A child that does not fit alone is large."""
    examples_before = np.concatenate([[0], children.counts.cumsum()])
    start = 0
    while start < len(children.counts):
        fitting_end = int(np.searchsorted(examples_before, examples_before[start] + capacity, "right")) - 1
        end = max(fitting_end, start + 1)
        examples = int(examples_before[end] - examples_before[start])
        yield Part(
            value=int(children.symbols[start]),
            depth=node.depth + 1,
            examples=examples,
            is_large=examples > capacity,
            parent=node,
        )
        start = end


def _count_level(
    work: Work, name: str, stream: Stream, offsets: Array, root: Part, batches: list[list[Part]]
) -> list[Path]:
    """For each batch of the large nodes of one level, a record of their NodeCounts."""
    depth = batches[0][0].depth
    offset = int(offsets[min(depth, len(offsets) - 1)])  # Nothing splits the last level, so any will do.
    tokens = stream.tokens.size
    stretches = slices(tokens, min(divide_up(tokens, _LEAST_TASKS), _MOST_TASK_TOKENS))
    sums = [work.path(f"{name}-sum{depth}-{number}") for number in range(len(batches))]
    if not all(path.exists() for path in sums):
        counting = []
        for batch in batches:
            routes = Routes.of(root, offsets, batch)
            counting += [(stream, routes, len(batch), offset, stretch) for stretch in stretches]
        partial = work.run("planning", f"{name}-large{depth}", _count, counting)
        summing = [(partial[of_batch], stream.symbols) for of_batch in slices(len(partial), len(stretches))]
        work.run("planning", f"{name}-sum{depth}", _sum, summing)
    work.discard(f"{name}-large{depth}")
    return sums


def _count(stream: Stream, routes: Routes, nodes: int, offset: int, stretch: slice) -> list[NodeCounts]:
    """The task that counts, in one stretch of the tokens, the nodes that `routes` has as its bins."""
    classes, children = np.zeros((2, nodes, stream.symbols), np.int64)
    route = routes.router(stream.symbols)
    for cells, positions in stream.blocks(stretch):
        bins = route(cells, positions)
        tally_cells(cells, positions, CLASS_OFFSET, bins, classes)
        tally_cells(cells, positions, offset, bins, children)
    return _node_counts(classes, children)


def _sum(paths: list[Path], symbols: int) -> list[NodeCounts]:
    """The task that adds up what `_count` gave for each stretch."""
    nodes = len(records.load(paths[0], verify=False))
    all_classes, all_children = np.zeros((2, nodes, symbols), np.int64)
    for path in paths:
        for node, (classes, children) in enumerate(records.load(path)):
            all_classes[node, classes.symbols] += classes.counts
            all_children[node, children.symbols] += children.counts
    return _node_counts(all_classes, all_children)


def _node_counts(classes: Array, children: Array) -> list[NodeCounts]:
    """Both are (nodes, symbols)."""
    return [(Tallies.of(classes[node]), Tallies.of(children[node])) for node in range(len(classes))]


@inner_kernel
def tally_cells(cells: Array, positions: Array, offset: int, bins: Array, counts: Array) -> None:
    """Count the cell at `offset` from each position in `counts`, which is (bins, symbols).

    If `bins` is empty, all count in the first row.
    """
    for i in range(len(positions)):
        row = bins[i] if len(bins) else 0
        if row >= 0:
            counts[row, cells[positions[i] + offset]] += 1


@inner_kernel
def _route(
    root_target: Array,
    offsets: Array,
    first_branch: Array,
    lowest_value: Array,
    targets: Array,
    cells: Array,
    positions: Array,
    bins: Array,
) -> None:
    """Fill `bins` by following each example through the arrays of `Routes`."""
    for i in range(len(positions)):
        target = wide(root_target[cells[positions[i] + offsets[0]]])
        depth = 1
        while target < NOWHERE:
            fork = _fork_of_target(target)
            value = wide(cells[positions[i] + offsets[depth]])
            first_above = lower_bound(lowest_value, first_branch[fork] + 1, first_branch[fork + 1], value + 1)
            target = wide(targets[first_above - 1])
            depth += 1
        bins[i] = target
