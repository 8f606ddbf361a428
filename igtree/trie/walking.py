"""Following examples down a trie until their first mismatch."""

import numpy as np

from corpora.support.arrays import Array
from corpora.support.jit import inner_kernel, wide
from corpora.support.parallel import run_tasks, slices
from corpora.support.progress import phase
from igtree.trie.layout import ROOT, Trie

_EXAMPLES_PER_TASK = 1 << 14


def walk(trie: Trie, cells: Array, positions: Array, threads: int = 1) -> Array:
    """The node at which each example stops. The caller keeps `positions + trie.offsets` in `cells`."""
    nodes = np.empty(len(positions), np.int64)
    positions = positions.astype(np.int64)

    def walk_task(part: slice) -> int:
        _walk(trie.offsets, trie.value, trie.first_child, cells, positions[part], nodes[part])
        return len(nodes[part])

    with phase("predicting", len(positions)) as advance:
        for done in run_tasks(walk_task, slices(len(positions), _EXAMPLES_PER_TASK), threads):
            advance(done)
    return nodes


def path_to(trie: Trie, node: int) -> list[int]:
    """The nodes from the root down to `node`."""
    path = [node]
    while path[-1] != ROOT:
        path.append(_parent(trie, path[-1]))
    return path[::-1]


def _parent(trie: Trie, node: int) -> int:
    """The last node whose children start at or before this one."""
    # With any other type, NumPy would convert the whole array before it searched.
    wanted = trie.first_child.dtype.type(node)
    return int(np.searchsorted(trie.first_child, wanted, "right")) - 1


@inner_kernel
def lower_bound(values: Array, start: int, end: int, wanted: int) -> int:
    """The first index in the sorted `values[start:end]` whose value is not below `wanted`."""
    while start < end:
        middle = (start + end) >> 1
        if values[middle] < wanted:
            start = middle + 1
        else:
            end = middle
    return start


@inner_kernel
def find_child(value: Array, first_child: Array, node: int, wanted: int) -> int:
    """The child of `node` with that value, or -1."""
    if node + 1 >= len(first_child):
        return -1
    end = wide(first_child[node + 1])
    child = lower_bound(value, wide(first_child[node]), end, wide(wanted))
    return child if child < end and value[child] == wanted else -1


@inner_kernel
def _walk(
    offsets: Array, value: Array, first_child: Array, cells: Array, positions: Array, nodes: Array
) -> None:
    for i in range(len(positions)):
        nodes[i] = ROOT
        for offset in offsets:
            child = find_child(value, first_child, nodes[i], cells[positions[i] + offset])
            if child < 0:
                break
            nodes[i] = child
