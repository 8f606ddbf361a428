"""Training on and testing instance files, with TiMBL's output lines."""

import time
from bisect import bisect_right
from collections.abc import Callable, Set
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from corpora.support.atomic import atomic_write
from corpora.support.errors import InputError
from corpora.support.progress import phase
from igtree.tables.tree import TableTree
from igtree.trie.layout import ROOT
from windowing.instances import SEPARATORS, InstanceFile


class Score(NamedTuple):
    correct: int
    tested: int
    seconds: float


def fit_instances(file: InstanceFile, weighting: str, keep_counts: bool) -> TableTree:
    batches = (([row[:-1] for row in rows], [row[-1] for row in rows]) for rows in file)
    return TableTree.fit(batches, weighting, keep_counts, threads=None)


def classify_instances(
    tree: TableTree, file: InstanceFile, output: str, extras: Set[str], normalise: bool
) -> Score:
    """Write each instance with its prediction.

    `extras` holds any of TiMBL's db (the class counts), di (the weight of the features that were not
    matched) and md (the depth of the match).
    """
    describe = _node_describer(tree, extras, normalise)
    labels = [str(label) for label in tree.labels]
    correct = tested = 0
    started = time.perf_counter()
    with atomic_write(output) as stream, phase("testing", None, " lines") as advance:
        for rows in file:
            separator = SEPARATORS[file.layout or "Columns"]
            nodes = tree.nodes_of([row[:-1] for row in rows])
            guesses = [labels[best] for best in tree.trie.best[nodes].tolist()]
            for row, guess, node in zip(rows, guesses, nodes.tolist(), strict=True):
                if guess == row[-1]:
                    correct += 1
                description = describe(node) if extras else ""
                stream.write(f"{separator.join(row)}{separator}{guess}{description}\n".encode())
            tested += len(rows)
            advance(len(rows))
    return Score(correct, tested, time.perf_counter() - started)


def _node_describer(tree: TableTree, extras: Set[str], normalise: bool) -> Callable[[int], str]:
    """A function from the node where an instance stops to the end of its line."""
    if "db" in extras and not tree.has_counts:
        raise InputError("+vdb needs class counts: train with +D")
    level_bounds = tree.trie.level_bounds()
    weight_of_level = tree.weights[tree.feature_order].tolist()

    @lru_cache(maxsize=4096)
    def describe(node: int) -> str:
        depth = bisect_right(level_bounds, node) - 1
        text = ""
        if "db" in extras:
            text += f" {_distribution(tree, node, normalise)}"
        if "di" in extras:
            text += f"        {sum(weight_of_level[depth:]):#.14g}"
        if "md" in extras:
            is_leaf = node != ROOT and not tree.trie.children(node)
            text += f" {depth}:{'L' if is_leaf else 'N'}"
        return text

    return describe


def _distribution(tree: TableTree, node: int, normalise: bool) -> str:
    """As in "{ X 2.00000, Y 1.00000 }", with the classes in the order that training met them."""
    entries = tree.trie.entries(node)
    classes, counts = tree.trie.count_class[entries], tree.trie.tally[entries]
    if normalise:
        counts = counts / counts.sum()
    order = np.argsort(tree.first_seen[classes])
    listed = zip(classes[order].tolist(), counts[order].tolist(), strict=True)
    return "{ " + ", ".join(f"{tree.labels[label]} {count:#.6g}" for label, count in listed) + " }"
