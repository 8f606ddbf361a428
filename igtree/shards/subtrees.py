"""Growing the subtrees of each shard, and the large nodes above them. `planning` explains both."""

from pathlib import Path

import numpy as np

from corpora.support.arrays import Array
from igtree.shards import records
from igtree.shards.joining import Grown, Joined, Piece
from igtree.shards.planning import Part, Routes, plan
from igtree.shards.shuffling import Shuffled, shuffle
from igtree.shards.sizing import Sizes
from igtree.shards.streams import Stream
from igtree.shards.work import Work
from igtree.trie.grouping import group_by
from igtree.trie.growing import Growth, grow_levels, join, share_of
from igtree.trie.layout import ROOT, Trie
from igtree.words.ranked.smoothing import count_continuations
from windowing.examples import CLASS_OFFSET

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
    """The trie that `igtree.trie.growing.grow` would give, in pieces on disk.

    A trie of contexts gets its continuation counts, and with `keep_raw` also keeps the raw ones.
    """
    name = f"{name}{sizes.capacity}x{sizes.room}"  # Files of other sizes are of no use to a resumed run.
    root = plan(work, name, stream, offsets, growth, sizes.capacity, sizes.room)
    shards = [part for part in root.walk() if not part.is_large]
    paths = {shard: work.path(f"{name}-grown-{number}") for number, shard in enumerate(shards)}
    if not all(path.exists() for path in paths.values()):
        routes = Routes.of(root, offsets, shards)
        shuffled = shuffle(work, f"{name}-rows", stream, routes, shards, sizes.capacity)
        arguments = []
        for number, shard in enumerate(shards):
            parent = shard.parent or root
            untested = offsets[parent.depth :]
            arguments.append((shuffled, number, shard.examples, untested, growth, parent.best, keep_raw))
        work.run("growing", f"{name}-grown", _grow_shard, arguments)
    work.discard(f"{name}-rows")
    return Joined(offsets, _pieces(work, name, root, paths, stream, growth), stream.tokens.size)


def _grow_shard(
    shuffled: Shuffled,
    shard: int,
    size: int,
    offsets: Array,
    growth: Growth,
    parent_best: int,
    keep_raw: bool,
) -> Grown:
    """The task for one shard of `size` examples. The root of its trie stands in for the large node above."""
    examples = shuffled.whole(shard, size)
    by_class = group_by(examples, CLASS_OFFSET, threads=1)
    levels = grow_levels(examples, by_class, offsets, growth, threads=1, best=parent_best)
    del examples, by_class
    trie = join(offsets, levels)
    raw = trie.tally.copy() if keep_raw else _NONE
    if shuffled.stream.kind == "contexts":
        count_continuations(trie, shuffled.stream.symbols, threads=1)
    return Grown(trie, raw)


def _pieces(
    work: Work, name: str, root: Part, shard_paths: dict[Part, Path], stream: Stream, growth: Growth
) -> list[Piece]:
    """The grown shards and a piece for each large node, in the order of the trie."""
    parts = list(root.walk())
    pieces: dict[Part, Piece] = {}
    for number, part in reversed(list(enumerate(parts))):  # A node needs its children's pieces.
        if not part.is_large:
            pieces[part] = Piece.of(shard_paths[part], part.depth - 1, is_shard=True)
            continue
        below = [pieces[child] for child in part.parts if child in pieces]
        children = sum(len(piece.nodes_at(part.depth + 1)) for piece in below)
        repeats_parent = part.parent is not None and part.best == part.parent.best
        if growth.prune and children == 0 and repeats_parent:
            continue
        path = work.path(f"{name}-node-{number}")
        records.save(path, _large_node(part, children, below, stream, growth))
        pieces[part] = Piece.of(path, part.depth, is_shard=False)
    return [pieces[part] for part in parts if part in pieces]


def _large_node(node: Part, children: int, below: list[Piece], stream: Stream, growth: Growth) -> Grown:
    """A trie of one node, which claims `children` that are in the pieces `below`."""
    classes, raw = node.classes()
    bare = Trie(
        offsets=np.empty(0, np.int64),
        value=np.array([node.value], np.int32),
        first_child=np.array([1, 1 + children]),
        best=_NONE,
        share=_NONE,
        first_count=_NONE,
        count_class=_NONE,
        tally=_NONE,
    )
    if growth.prune:
        best = np.array([node.best], np.int32)
        share = np.array([share_of(int(raw.max()), node.examples)], np.uint8)
        return Grown(bare._replace(best=best, share=share), _NONE)
    tally = raw
    if stream.kind == "contexts" and children > 0:
        tally = _continuations(below, stream.symbols)[classes]
    return Grown(
        bare._replace(first_count=np.array([0, len(classes)]), count_class=classes, tally=tally), raw
    )


def _continuations(below: list[Piece], symbols: int) -> Array:
    """(symbols,): for each word, how many children of a large node saw it."""
    seen_by = np.zeros(symbols, np.int64)
    for piece in below:
        trie = piece.load().trie
        entries = trie.entries(ROOT)
        # A shard's root has that count already, for the children in the shard. A large node is one child.
        seen_by[trie.count_class[entries]] += trie.tally[entries] if piece.is_shard else 1
    return seen_by
