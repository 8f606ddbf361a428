"""The sum of two tries of counts that lie in files, as pieces on disk.

It is cut as in `planning`: a shard is a run of one node's children with all that lies below them, and a child
that is too large for any shard is cut in turn. On every level of a trie, what lies below a run of nodes is
again a run, so a shard is copied out of each trie in a few slices, and the two copies are merged in memory.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterator
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from corpora.support.arrays import Array, bounds_of
from corpora.support.progress import phase
from igtree.shards import records
from igtree.shards.joining import Grown, Joined, Piece, Stretch
from igtree.shards.work import Work
from igtree.trie.layout import ROOT, Trie, counts_only
from igtree.trie.merging import Renumbered, merge
from igtree.words.ranked.counting import tally_type
from igtree.words.ranked.smoothing import count_continuations

_NO_RAW = np.empty(0, np.int32)


class Addition(NamedTuple):
    sides: tuple[Renumbered, Renumbered]
    symbols: int  # The classes of the sum.
    tokens: int  # Of both texts.
    has_continuations: bool  # Whether a node with children counts those that saw a class, as in smoothing.
    release: Callable[[], None]  # Frees the memory of what has been read of the files.


def add_sharded(work: Work, name: str, addition: Addition, capacity: int) -> Joined:
    """A shard holds at most `capacity` class counts of the two tries together."""
    entries = sum(len(side.trie.tally) for side in addition.sides)
    with phase("merging", entries, " counts") as advance:
        adder = _Adder(work, f"{name}{capacity}", addition, capacity, advance)
        pieces = adder.large_node([range(ROOT, ROOT + 1)] * 2, value=0, depth=0)
    return Joined(adder.offsets, pieces, 2 * addition.tokens)


class _Adder:
    """A list of runs has a range of nodes for each of the two tries, which may be empty."""

    def __init__(
        self, work: Work, name: str, addition: Addition, capacity: int, advance: Callable[[int], Any]
    ) -> None:
        self._paths: Iterator[Path] = (work.path(f"{name}-{number}") for number in count())
        self._addition, self._sides = addition, addition.sides
        self._capacity, self._advance = capacity, advance
        self.offsets = np.array(self._sides[0].trie.offsets)

    def large_node(self, runs: list[range], value: int, depth: int) -> list[Piece]:
        """The piece of a node, which is one node or none in each trie, and then all the pieces below it."""
        below = []
        for child_value, child_runs, fits in self._cut(runs, depth):
            if fits:
                below.append(self._shard(child_runs, depth))
            else:
                below += self.large_node(child_runs, child_value, depth + 1)
        children = sum(len(piece.nodes_at(depth + 1)) for piece in below)
        tally = np.zeros(self._addition.symbols, np.int64)
        if children and self._addition.has_continuations:
            for stretch in Stretch.all_at(depth + 1, below):
                np.add.at(tally, stretch.trie.count_class[stretch.entries], 1)
        else:
            for (trie, _, new_classes), run in zip(self._sides, runs, strict=True):
                entries = slice(trie.first_count[run.start], trie.first_count[run.stop])
                tally[new_classes[trie.count_class[entries]]] += trie.tally[entries]
        classes = np.flatnonzero(tally)
        bounds = np.array([1, 1 + children]), np.array([0, len(classes)])
        alone = counts_only(self.offsets[:0], np.array([value]), *bounds, classes, tally[classes])
        records.save(path := next(self._paths), Grown(alone, _NO_RAW))
        return [Piece.of(path, depth, is_shard=False), *below]

    def _cut(self, runs: list[range], depth: int) -> Iterator[tuple[int, list[range], bool]]:
        """Its children as (first value, runs, whether they fit a shard). If not, they are one child."""
        children = [_children(side.trie, run) for side, run in zip(self._sides, runs, strict=True)]
        own_values = [
            side.values[side.trie.value[run.start : run.stop]]
            for side, run in zip(self._sides, children, strict=True)
        ]
        values = np.union1d(*own_values)
        # For each trie: where each child of the sum is or would be, and where the children end.
        places = [
            run.start + np.append(np.searchsorted(own, values), len(own))
            for run, own in zip(children, own_values, strict=True)
        ]

        def runs_of(start: int, end: int) -> list[range]:
            return [range(own[start], own[end]) for own in places]

        def entries_before(child: int) -> int:
            entries = 0
            for (trie, _, _), run in zip(self._sides, runs_of(0, child), strict=True):
                for level in _levels(trie, run, len(self.offsets) - depth):
                    entries += int(trie.first_count[level.stop]) - int(trie.first_count[level.start])
            self._addition.release()
            return entries

        start = 0
        while start < len(values):
            most = entries_before(start) + self._capacity
            fitting_end = bisect_right(range(len(values) + 1), most, lo=start, key=entries_before) - 1
            end = max(fitting_end, start + 1)
            yield int(values[start]), runs_of(start, end), fitting_end > start
            start = end

    def _shard(self, runs: list[range], depth: int) -> Piece:
        """The piece for these children of a node at `depth`. An earlier run may have made it."""
        path = next(self._paths)
        if not path.exists():
            one, other = (
                side._replace(trie=_excerpt(side.trie, run, self.offsets[depth:]))
                for side, run in zip(self._sides, runs, strict=True)
            )
            self._addition.release()
            trie = merge(one, other, tally_type(self._addition.tokens))
            if self._addition.has_continuations:
                count_continuations(trie, self._addition.symbols, threads=1)
            records.save(path, Grown(trie, _NO_RAW))
        piece = Piece.of(path, depth, is_shard=True)
        self._advance(piece.entries)
        return piece


def _children(trie: Trie, run: range) -> range:
    last = len(trie.first_child) - 1
    return range(trie.first_child[min(run.start, last)], trie.first_child[min(run.stop, last)])


def _levels(trie: Trie, run: range, levels: int) -> Iterator[range]:
    """The run of nodes, their children, and so on."""
    for _ in range(levels):
        yield run
        run = _children(trie, run)


def _excerpt(trie: Trie, run: range, offsets: Array) -> Trie:
    """A trie in memory of these siblings and all below them, under a root without counts."""
    values, children, classes = [np.zeros(1, np.int32)], [np.array([len(run)])], [np.zeros(1, np.int32)]
    count_class, tally = [], []
    for level in _levels(trie, run, len(offsets)):
        stretch = Stretch(0, trie, _NO_RAW, slice(level.start, level.stop))
        values.append(stretch.values())
        children.append(stretch.children())
        classes.append(stretch.classes())
        count_class.append(trie.count_class[stretch.entries])
        tally.append(stretch.tally())
    return counts_only(
        offsets=offsets,
        value=np.concatenate(values),
        first_child=bounds_of(np.concatenate(children)) + 1,
        first_count=bounds_of(np.concatenate(classes)),
        count_class=np.concatenate(count_class),
        tally=np.concatenate(tally),
    )
