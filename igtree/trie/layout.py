"""The trie as flat arrays."""

from typing import Any, NamedTuple

import numpy as np

from corpora.support.arrays import Array, all_within, bounds_of, frozen
from corpora.support.packed import Packed
from igtree.trie.modelfile import ModelFile

ROOT = 0
SHARE_SCALE = 255
PACKABLE = ("first_child", "first_count", "tally")  # Their neighbouring items are close.


class Trie(NamedTuple):
    """Nodes are numbered level by level, and node 0 is the root.

    A node's children are sorted by value and end where the next node's begin. So do its class
    counts, which are sorted by class. A trie has the best classes, the counts, or both; the
    arrays of a part that it lacks are empty. docs/architecture.md shows a small one in full.

    In an unpruned ranked model, the PACKABLE arrays are `Packed`, which are indexed as arrays are.
    """

    offsets: Array  # (depth,) int64: level d tests the cell at this distance from the example
    value: Array  # (nodes,): the feature value that leads to the node
    first_child: Array  # (parents + 1,): nodes from `parents` on are childless
    best: Array  # (nodes,): the commonest class
    share: Array  # (nodes,) uint8: its count / (examples + 1), in steps of 1 / SHARE_SCALE
    first_count: Array  # (nodes + 1,)
    count_class: Array  # (entries,)
    tally: Array  # (entries,): how many examples of the node have that class

    @property
    def nodes(self) -> int:
        return len(self.value)

    def arrays(self) -> dict[str, Array]:
        return self._asdict()

    def frozen(self) -> "Trie":
        return Trie._make(array if isinstance(array, Packed) else frozen(array) for array in self)

    def packed(self) -> "Trie":
        """A trie of counts in under two thirds of the bytes."""
        arrays: dict[str, Any] = {name: Packed.of(getattr(self, name)) for name in PACKABLE}
        return self._replace(**arrays)

    def children(self, node: int) -> range:
        if node + 1 >= len(self.first_child):
            return range(0)
        return range(self.first_child[node], self.first_child[node + 1])

    def entries(self, node: int) -> slice:
        """Where the node's class counts are in `count_class` and `tally`."""
        return slice(self.first_count[node], self.first_count[node + 1])

    def parents(self) -> Array:
        """The parent of each node. The root is its own."""
        nodes = np.arange(len(self.first_child) - 1, dtype=self.first_child.dtype)
        return np.concatenate([nodes[:1], np.repeat(nodes, np.diff(self.first_child))])

    def owners(self) -> Array:
        """The node of each class count."""
        return np.repeat(np.arange(self.nodes, dtype=self.first_child.dtype), np.diff(self.first_count))

    def keeping(self, entries: Array) -> tuple["Trie", Array]:
        """The trie of the marked class counts, and a mask of the nodes that still have any.

        The parent of a node that keeps a count must keep one too. Best classes are dropped.
        """
        class_counts = np.add.reduceat(entries, self.first_count[:-1], dtype=self.first_count.dtype)
        is_kept = class_counts > 0
        kept_before = bounds_of(is_kept)  # For each node, how many of those before it are kept.
        child_counts = np.diff(kept_before[self.first_child])
        kept = counts_only(
            offsets=self.offsets,
            value=self.value[is_kept],
            first_child=bounds_of(child_counts[is_kept[: len(child_counts)]]) + 1,
            first_count=bounds_of(class_counts[is_kept]),
            count_class=self.count_class[entries],
            tally=self.tally[entries],
        )
        return kept, is_kept

    def level_bounds(self) -> list[int]:
        """The first node of each level, and then the number of nodes."""
        bounds = [ROOT, ROOT + 1]
        last_pointer = len(self.first_child) - 1
        for _ in range(len(self.offsets)):
            if bounds[-1] >= self.nodes:
                break
            # The next level starts with the children of this level's first node.
            bounds.append(int(self.first_child[min(bounds[-1], last_pointer)]))
        return bounds


def counts_only(
    offsets: Array, value: Array, first_child: Array, first_count: Array, count_class: Array, tally: Array
) -> Trie:
    """A trie without best classes. `first_child` is cut after the last node that has a child."""
    parents = max(1, int(np.searchsorted(first_child, first_child[-1])))
    return Trie(
        offsets=offsets,
        value=value,
        first_child=first_child[: parents + 1],
        best=np.empty(0, np.int32),
        share=np.empty(0, np.uint8),
        first_count=first_count,
        count_class=count_class,
        tally=tally,
    ).frozen()


def read_trie(
    file: ModelFile, prefix: str, *, classes: int, reach: tuple[int, int], packable: tuple[str, ...] = ()
) -> Trie:
    """Read a trie whose classes lie below `classes` and whose offsets lie within `reach`.

    Kernels check no bounds, so every index that one could follow is checked here.
    """
    trie = Trie(**file.group_with_packed(prefix, *packable))
    leftmost, rightmost = reach
    sound = (
        all(array.dtype.kind in "iu" for array in trie)
        and trie.offsets.dtype == np.int64
        and all_within(trie.offsets, leftmost, rightmost + 1)
        and 2 <= len(trie.first_child) <= trie.nodes + 1
        and len(trie.best) == len(trie.share) in (0, trie.nodes)
        and len(trie.first_count) in (0, trie.nodes + 1)
        and len(trie.count_class) == len(trie.tally)
    )
    if sound and file.verify:
        sound = (
            file.are_bounds(trie.first_child, 1, trie.nodes)
            and trie.level_bounds()[-1] == trie.nodes
            and file.all_within(trie.best, 0, classes)
            and (not len(trie.first_count) or file.are_bounds(trie.first_count, 0, len(trie.tally)))
            and file.all_within(trie.count_class, 0, classes)
        )
    file.require(sound, "its trie is inconsistent")
    return trie
