"""Growing the subtrees of each shard, and the large nodes above them."""

from pathlib import Path

import numpy as np

from corpora.arrays import Array
from igtree.cluster import records
from igtree.cluster.joining import Grown, Joined, Piece
from igtree.cluster.planning import Part, Routes, plan
from igtree.cluster.shuffling import Shuffled, shuffle
from igtree.cluster.sizing import Sizes
from igtree.cluster.streams import Stream
from igtree.cluster.work import Work
from igtree.trie.grouping import group_by
from igtree.trie.growing import Growth, grow_levels, join, share_of
from igtree.trie.layout import Trie
from igtree.words.ranked.smoothing import count_continuations

_NONE = np.empty(0, np.int32)


def grow_sharded(
    work: Work,
    name: str,
    stream: Stream,
    offsets: Array,
    growth: Growth,
    sizes: Sizes,
    *,
    keep_raw: bool = False,
) -> Joined:
    """A trie of contexts gets its continuation counts, and with `keep_raw` also keeps the raw ones."""
    name = f"{name}{sizes.capacity}x{sizes.room}"
    root = plan(work, name, stream, offsets, growth, *sizes)
    shards = [part for part in root.walk() if not part.is_large]
    paths = {shard: work.path(f"{name}-grown-{at}") for at, shard in enumerate(shards)}
    if not all(map(Path.exists, paths.values())):
        shuffled = shuffle(
            work, f"{name}-rows", stream, Routes.of(root, offsets, shards), shards, sizes.capacity
        )
        arguments = [
            (
                shuffled,
                at,
                shard.examples,
                offsets[shard.depth - 1 :],
                growth,
                (shard.parent or root).best,
                keep_raw,
            )
            for at, shard in enumerate(shards)
        ]
        work.run("growing", f"{name}-grown", _grow_shard, arguments)
    work.discard(f"{name}-rows")
    pieces: dict[Part, Piece] = {}
    for at, part in reversed(list(enumerate(root.walk()))):
        if not part.is_large:
            pieces[part] = Piece.of(paths[part], part.depth - 1, 1)
            continue
        below = [pieces[each] for each in part.parts if each in pieces]
        children = sum(piece.nodes_at(part.depth + 1) for piece in below)
        if children or not growth.prune or not part.parent or part.best != part.parent.best:
            path = work.path(f"{name}-node-{at}")
            records.save(path, _large_node(part, children, below, stream, growth))
            pieces[part] = Piece.of(path, part.depth, 0)
    return Joined(offsets, [pieces[part] for part in root.walk() if part in pieces], stream.tokens.size)


def _grow_shard(
    shuffled: Shuffled,
    shard: int,
    size: int,
    offsets: Array,
    growth: Growth,
    parent_best: int,
    keep_raw: bool,
) -> Grown:
    """The root of its trie stands in for the large node above."""
    examples = shuffled.whole(shard, size)
    levels = grow_levels(examples, group_by(examples, 0, 1), offsets, growth, 1, parent_best)
    del examples
    trie = join(offsets, levels)
    raw = trie.tally.copy() if keep_raw else _NONE
    if shuffled.stream.kind == "contexts":
        count_continuations(trie, shuffled.stream.symbols, 1)
    return Grown(trie, raw)


def _large_node(node: Part, children: int, below: list[Piece], stream: Stream, growth: Growth) -> Grown:
    classes, raw = node.classes()
    top = np.empty(0, np.int64), np.array([node.value], np.int32), np.array([1, 1 + children])
    if growth.prune:
        share = np.array([share_of(int(raw.max()), node.examples)], np.uint8)
        return Grown(Trie(*top, np.array([node.best], np.int32), share, _NONE, _NONE, _NONE), _NONE)
    tally = raw
    if stream.kind == "contexts" and children:
        seen_by = np.zeros(stream.symbols, np.int64)
        for piece in below:
            trie = piece.load().trie
            seen_by[trie.count_class[trie.entries(0)]] += trie.tally[trie.entries(0)] if piece.first else 1
        tally = seen_by[classes]
    return Grown(Trie(*top, _NONE, _NONE, np.array([0, len(classes)]), classes, tally), raw)
