"""Growing a trie. The children of the root are shared out as tasks, and their subtrees joined by level.

The algorithm is IGTree (Daelemans, van den Bosch and Weijters): every node of a level tests the same feature,
a node whose examples agree is not split, and a leaf that only repeats its parent's answer is dropped.
docs/architecture.md works through an example.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from corpora.support.arrays import Array, index_type, join_and_release
from corpora.support.parallel import run_all, run_tasks, stop_point
from corpora.support.progress import phase
from igtree.trie.grouping import Groups, gather_columns, group_by
from igtree.trie.layout import SHARE_SCALE, Trie
from igtree.trie.splitting import (
    Split,
    count_classes,
    fill_keys,
    fill_keys_from_column,
    prune_children,
    sort_nodes,
    split_nodes,
)
from windowing.examples import CLASS_OFFSET, Examples

_NONE = np.empty(0, np.int32)
_CROWDED_LEVELS = 5  # Few examples get deeper than this in a pruned trie.
_ANY_SIZE = 1 << 62


class Growth(NamedTuple):
    """What kind of trie to grow. The default is the paper's IGTree."""

    prune: bool = True  # Keep the best classes, and only the nodes that can change an answer.
    counts: bool = False  # Keep the class counts of every node.
    keep_from: int | None = None  # Prune only leaves with fewer examples; the others are evidence.
    last_value: int = -1  # A node with this value gets no children.

    @property
    def drop_below(self) -> int:
        """A child whose examples all have its parent's class is dropped if it has fewer than this."""
        if not self.prune:
            return 0
        return self.keep_from or _ANY_SIZE


def _absent() -> Array:
    return _NONE


@dataclass
class Level:
    """The nodes of one level of one task. A part that the trie will lack is empty.

    The arrays are those of `Trie`, but with each node's number of children and of classes for pointers.
    """

    value: Array
    child_counts: Array
    best: Array = field(default_factory=_absent)
    share: Array = field(default_factory=_absent)
    class_counts: Array = field(default_factory=_absent)
    count_class: Array = field(default_factory=_absent)
    tally: Array = field(default_factory=_absent)

    def keep_only(self, kept: Array) -> None:
        """Drop the nodes that are not marked."""
        self.value = self.value[kept]
        self.child_counts = self.child_counts[kept]
        self.best = self.best[kept]
        self.share = self.share[kept]
        if len(self.class_counts):
            kept_entries = np.repeat(kept, self.class_counts)
            self.class_counts = self.class_counts[kept]
            self.count_class = self.count_class[kept_entries]
            self.tally = self.tally[kept_entries]

    def narrow(self) -> None:
        """Store the counts in their smallest type. Most fit in a byte, and all are held until the end."""
        self.child_counts = _narrowed(self.child_counts)
        self.class_counts = _narrowed(self.class_counts)
        self.tally = _narrowed(self.tally)


def _narrowed(counts: Array) -> Array:
    return counts.astype(np.min_scalar_type(counts.max(initial=0)))


def grow(examples: Examples, by_class: Groups, offsets: Array, growth: Growth, threads: int) -> Trie:
    """Grow the trie that tests `offsets` in turn. Of equally common classes, the lowest is the best."""
    return join(offsets, grow_levels(examples, by_class, offsets, growth, threads), threads)


def grow_levels(
    examples: Examples,
    by_class: Groups,
    offsets: Array,
    growth: Growth,
    threads: int,
    best: int | None = None,
) -> list[Level]:
    """The trie in pieces, in the order of its nodes.

    A caller short of memory can let the examples go before it joins them. `best` is the root's best class,
    if the examples are only some of its own.
    """
    root = _root(by_class, growth)
    if best is None:
        best = int(np.diff(by_class.bounds).argmax())
    root_best = np.array([best], np.int32)
    # The sort is stable, so the examples of each value stay in class order.
    by_first_feature = group_by(examples._replace(positions=by_class.positions), int(offsets[0]), threads)

    def grow_task(bounds: Array) -> tuple[list[Level], int]:
        positions = by_first_feature.positions[bounds[0] : bounds[-1]]
        task = examples._replace(positions=positions, offsets=offsets)
        return _grow_subtrees(task, root_best, growth), len(positions)

    below_root: list[list[Level]] = [[] for _ in offsets]  # For each level, a piece from each task.
    with phase("growing", len(by_class.positions)) as advance:
        for levels, done in run_tasks(grow_task, by_first_feature.tasks(), threads):
            for pieces, level in zip(below_root, levels, strict=False):
                pieces.append(level)
            advance(done)
    root.child_counts[0] = sum(len(piece.value) for piece in below_root[0])
    return [root, *(piece for pieces in below_root for piece in pieces)]


def share_of(count: int, examples: int) -> int:
    """`Trie.share` for a node whose best class has `count` of its `examples`."""
    return max(1, int(SHARE_SCALE * count / (examples + 1) + 0.5))


def _root(by_class: Groups, growth: Growth) -> Level:
    counts = np.diff(by_class.bounds)
    root = Level(value=np.zeros(1, np.int32), child_counts=np.zeros(1, np.int32))
    if growth.prune:
        root.best = np.array([counts.argmax()])
        root.share = np.array([share_of(int(counts.max()), int(counts.sum()))])
    if growth.counts:
        root.count_class = np.flatnonzero(counts)
        root.class_counts = np.array([len(root.count_class)])
        root.tally = counts[root.count_class].astype(by_class.positions.dtype)
    return root


def _grow_subtrees(task: Examples, root_best: Array, growth: Growth) -> list[Level]:
    """The levels below the root, for some of its children. `splitting` explains the keys.

    `task.positions` is sorted by the first feature, and then by class. Each round gives the keys the next
    feature, sorts them within each node, and makes a child of each run of one value.
    """
    cells, positions, offsets, symbols = task
    classes, *columns = gather_columns(cells, positions, np.append(CLASS_OFFSET, offsets[:_CROWDED_LEVELS]))
    keys = np.arange(len(positions), dtype=np.int64)
    # The nodes to split: at first only the root, which has all the keys.
    starts, ends, parent_best = np.zeros(1, np.int64), np.full(1, len(keys), np.int64), root_best

    levels: list[Level] = []
    for depth, offset in enumerate(offsets):
        stop_point()
        if depth < len(columns):
            fill_keys_from_column(columns[depth], keys, starts, ends)
        else:
            fill_keys(cells, positions, offset, keys, starts, ends)
        if depth > 0:
            sort_nodes(keys, starts, ends, symbols.bit_length())
        split = split_nodes(keys, classes, starts, ends, parent_best, growth.drop_below)
        if len(split.value) == 0:
            break
        if levels:
            levels[-1].child_counts = split.child_counts
        levels.append(_level_of(split, keys, classes, positions.dtype, growth))

        is_leaf = split.class_counts == 1 if growth.prune else split.value == growth.last_value
        starts, parent_best = split.starts, split.best
        ends = np.where(is_leaf, split.starts, split.ends)  # A leaf is left with no keys to split.
        del split  # Its `ends` has room for a child for every example.

    if growth.prune and not growth.keep_from and levels:
        _prune(levels, root_best)
    if growth.counts:
        for level in levels:
            level.narrow()
    return levels


def _level_of(split: Split, keys: Array, classes: Array, tally_type: np.dtype[Any], growth: Growth) -> Level:
    """The children in `split`, with the parts that `growth` wants, and as yet no children of their own."""
    no_children = np.broadcast_to(np.int32(0), len(split.value))  # This takes no memory.
    level = Level(split.value, no_children)
    if growth.prune:
        level.best, level.share = split.best, split.share
    if growth.counts:
        entries = int(split.class_counts.sum())
        level.class_counts = split.class_counts
        level.count_class = np.empty(entries, np.int32)
        level.tally = np.zeros(entries, tally_type)
        count_classes(keys, classes, split.starts, split.ends, level.count_class, level.tally)
    return level


def _prune(levels: list[Level], root_best: Array) -> None:
    """Bottom up, drop each childless node whose class is its parent's."""
    deepest = levels[-1]
    deepest.child_counts = np.zeros(len(deepest.value), np.int32)  # A real array, for the kernel.
    root = Level(value=_NONE, child_counts=np.array([len(levels[0].value)], np.int32), best=root_best)
    for level, parent in pairwise(reversed([root, *levels])):
        kept = prune_children(parent.child_counts, parent.best, level.best, level.child_counts)
        if not kept.all():
            level.keep_only(kept)


@phase("joining", None)
def join(offsets: Array, levels: list[Level], threads: int = 1) -> Trie:
    """The trie of what `grow_levels` gave. The levels are emptied, so that nothing is held twice."""

    def take(name: str) -> list[Array]:
        pieces = [getattr(level, name) for level in levels]
        for level in levels:
            setattr(level, name, _NONE)
        return pieces

    nodes = sum(len(level.value) for level in levels)
    entries = sum(len(level.tally) for level in levels)
    tally_type = levels[0].tally.dtype.type
    joiners: dict[str, Callable[[], Array]] = {
        "first_child": lambda: _running_total(_up_to_last_parent(take("child_counts")), start=1, end=nodes),
        "value": lambda: join_and_release(take("value"), np.int32),
        "best": lambda: join_and_release(take("best"), np.int32),
        "share": lambda: join_and_release(take("share"), np.uint8),
        "first_count": lambda: (
            _running_total(take("class_counts"), start=0, end=entries) if entries else _NONE.copy()
        ),
        "count_class": lambda: join_and_release(take("count_class"), np.int32),
        "tally": lambda: join_and_release(take("tally"), tally_type),
    }
    arrays = run_all(lambda joiner: joiner(), list(joiners.values()), threads)
    return Trie(offsets=np.array(offsets, np.int64), **dict(zip(joiners, arrays, strict=True))).frozen()


def _up_to_last_parent(child_counts: list[Array]) -> list[Array]:
    """Cut the childless nodes off the end, in place. The first piece, which is the root, always stays."""
    while len(child_counts) > 1 and not child_counts[-1].any():
        child_counts.pop()
    if len(child_counts) > 1:
        last_parent = np.flatnonzero(child_counts[-1])[-1]
        child_counts[-1] = child_counts[-1][: last_parent + 1]
    return child_counts


def _running_total(sizes: list[Array], *, start: int, end: int) -> Array:
    """Sizes as bounds from `start` to `end`: [2, 0] and [3] from 1 give [1, 3, 3, 6]. Empties the list."""
    sizes.insert(0, np.array([start]))
    totals = join_and_release(sizes, index_type(end))
    return np.cumsum(totals, out=totals)
