"""Growing a trie. The children of the root are shared out, and their subtrees joined by level."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from corpora.arrays import Array, index_type, join_and_release
from corpora.parallel import run_tasks, stop_point
from corpora.progress import phase
from igtree.trie.grouping import Groups, gather_columns, group_by
from igtree.trie.layout import SHARE_SCALE, Trie
from igtree.trie.splitting import (
    count_classes,
    fill_keys,
    fill_keys_from_column,
    prune_children,
    sort_nodes,
    split_nodes,
)
from windowing.examples import Examples

_NONE = np.empty(0, np.int32)
_CROWDED_LEVELS = 5  # Few examples get deeper than this in a pruned trie.


class Growth(NamedTuple):
    prune: bool = True  # Keep the best classes, and only the nodes that can change an answer.
    counts: bool = False  # Keep the class counts of every node.
    keep_from: int | None = None  # Prune only leaves with fewer examples; the others are evidence.
    last_value: int = -1  # A node with this value gets no children.
    weigh: Callable[[Array], Array] | None = None  # Positions to what each adds to a count, if not 1.


class _Level:
    """The nodes of one level of one task. A part that the trie will lack is empty."""

    def __init__(self, value: Array, children: Array) -> None:
        self.value, self.children = value, children
        self.best: Array = _NONE
        self.share: Array = _NONE
        self.classes: Array = _NONE  # How many classes each node has.
        self.count_class: Array = _NONE
        self.tally: Array = _NONE


def grow(examples: Examples, by_class: Groups, offsets: Array, growth: Growth, threads: int) -> Trie:
    """Grow the trie that tests `offsets` in turn. Of equally common classes, the lowest is the best."""
    return join(offsets, grow_levels(examples, by_class, offsets, growth, threads))


def grow_levels(
    examples: Examples,
    by_class: Groups,
    offsets: Array,
    growth: Growth,
    threads: int,
    best: int | None = None,
) -> list["_Level"]:
    """The trie in pieces. A caller short of memory can let the examples go before it joins them.

    `best` is the root's best class, if the examples are only some of its own.
    """
    root = _root(by_class, growth)
    groups = group_by(examples._replace(positions=by_class.positions), int(offsets[0]), threads)
    root_best = np.array([np.diff(by_class.bounds).argmax() if best is None else best], np.int32)

    def grow_task(bounds: Array) -> tuple[list[_Level], int]:
        task = examples._replace(positions=groups.positions[bounds[0] : bounds[-1]], offsets=offsets)
        return _grow_subtrees(task, root_best, growth), len(task.positions)

    levels: list[list[_Level]] = [[root], *([] for _ in offsets)]
    with phase("growing", len(by_class.positions)) as advance:
        for subtrees, done in run_tasks(grow_task, groups.tasks(), threads):
            for pieces, level in zip(levels[1:], subtrees, strict=False):
                pieces.append(level)
            advance(done)
    root.children[0] = sum(len(level.value) for level in levels[1])
    return [level for pieces in levels for level in pieces]


def share_of(count: int, examples: int) -> int:
    return max(1, int(SHARE_SCALE * count / (examples + 1) + 0.5))


def _root(by_class: Groups, growth: Growth) -> _Level:
    counts = np.diff(by_class.bounds)
    root = _Level(np.zeros(1, np.int32), np.zeros(1, np.int32))
    if growth.prune:
        root.best = np.array([counts.argmax()])
        root.share = np.array([share_of(int(counts.max()), int(counts.sum()))])
    if growth.counts:
        root.count_class = np.flatnonzero(counts)
        root.tally, root.classes = counts[root.count_class], np.array([len(root.count_class)])
        root.tally = root.tally.astype(by_class.positions.dtype)
        if growth.weigh:
            weights = growth.weigh(by_class.positions)
            root.tally = np.add.reduceat(weights, by_class.bounds[root.count_class], dtype=np.float64)
    return root


def _grow_subtrees(task: Examples, root_best: Array, growth: Growth) -> list[_Level]:
    """`task.positions` is sorted by the first feature, and then by class."""
    cells, positions, offsets, symbols = task
    classes, *columns = gather_columns(cells, positions, np.append(0, offsets[:_CROWDED_LEVELS]))
    keys = np.arange(len(positions), dtype=np.int64)
    starts, ends, best = np.zeros(1, np.int64), np.full(1, len(keys), np.int64), root_best
    weights = growth.weigh(positions) if growth.weigh else np.empty(0, positions.dtype)
    levels: list[_Level] = []
    for depth, offset in enumerate(offsets):
        stop_point()
        if depth < len(columns):
            fill_keys_from_column(columns[depth], keys, starts, ends)
        else:
            fill_keys(cells, positions, offset, keys, starts, ends)
        if depth:
            sort_nodes(keys, starts, ends, symbols.bit_length())
        children, value, best, share, starts, ends, distinct = split_nodes(
            keys, classes, starts, ends, best, (growth.keep_from or 1 << 62) * growth.prune
        )
        if not len(value):
            break
        if levels:
            levels[-1].children = children
        level = _Level(value, np.broadcast_to(np.int32(0), len(value)))
        levels.append(level)
        if growth.counts:
            level.classes, entries = distinct, int(distinct.sum())
            level.count_class, level.tally = np.empty(entries, np.int32), np.zeros(entries, weights.dtype)
            count_classes(keys, classes, weights, starts, ends, level.count_class, level.tally)
        if growth.prune:
            level.best, level.share = best, share
        ends = np.where(distinct == 1 if growth.prune else value == growth.last_value, starts, ends)
    if growth.prune and levels and not growth.keep_from:
        levels[-1].children = np.zeros(len(levels[-1].value), np.int32)
        _prune(levels, root_best)
    for level in levels if growth.counts and not growth.weigh else ():
        # Most of these fit in a byte, and all tasks' pieces are held until the end.
        level.classes, level.tally = _narrowed(level.classes), _narrowed(level.tally)
        level.children = _narrowed(level.children)
    return levels


def _narrowed(counts: Array) -> Array:
    return counts.astype(np.min_scalar_type(counts.max(initial=0)))


def _prune(levels: list[_Level], root_best: Array) -> None:
    """Bottom up, drop each childless node whose class is its parent's."""
    root = _Level(_NONE, np.array([len(levels[0].value)], np.int32))
    root.best = root_best
    for parent, level in reversed(list(zip([root, *levels], levels, strict=False))):
        keep = prune_children(parent.children, parent.best, level.best, level.children)
        if keep.all():
            continue
        level.value, level.best, level.share = level.value[keep], level.best[keep], level.share[keep]
        level.children = level.children[keep]
        if len(level.classes):
            entries = np.repeat(keep, level.classes)
            level.count_class, level.tally = level.count_class[entries], level.tally[entries]
            level.classes = level.classes[keep]


@phase("joining", None)
def join(offsets: Array, levels: list[_Level]) -> Trie:
    def take(field: str) -> list[Array]:
        pieces = [getattr(level, field) for level in levels]
        for level in levels:
            setattr(level, field, _NONE)
        return pieces

    def running_total(start: int, pieces: list[Array], end: int) -> Array:
        pieces.insert(0, np.array([start]))
        totals = join_and_release(pieces, index_type(end))
        return np.cumsum(totals, out=totals)

    nodes, entries = sum(len(level.value) for level in levels), sum(len(level.tally) for level in levels)
    tally_type = levels[0].tally.dtype.type
    children = take("children")
    while len(children) > 1 and not children[-1].any():
        children.pop()
    if len(children) > 1:
        children[-1] = children[-1][: np.flatnonzero(children[-1])[-1] + 1]
    return Trie(
        offsets=np.array(offsets, np.int64),
        first_child=running_total(1, children, nodes),
        value=join_and_release(take("value"), np.int32),
        best=join_and_release(take("best"), np.int32),
        share=join_and_release(take("share"), np.uint8),
        first_count=running_total(0, take("classes"), entries) if entries else _NONE.copy(),
        count_class=join_and_release(take("count_class"), np.int32),
        tally=join_and_release(take("tally"), tally_type),
    ).frozen()
