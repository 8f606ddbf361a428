"""Training on and testing instance files, with TiMBL's output lines."""

import time
from bisect import bisect_right
from collections.abc import Callable, Generator, Set
from contextlib import closing
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from corpora.support.arrays import Array, join_and_release, with_room
from corpora.support.atomic import atomic_write
from corpora.support.errors import InputError
from corpora.support.parallel import read_ahead, thread_count
from corpora.support.progress import phase
from igtree.tables.tree import Table, TableTree
from igtree.trie.layout import ROOT
from windowing.fields import Fields, join_lines, lines_as_fields
from windowing.instances import InstanceFile
from windowing.symbols import Symbols

_FEATURES, _CLASS = np.s_[:, :-1], np.s_[:, -1]  # The columns of a block of rows.
_ESCAPES = str.maketrans({" ": r"\_", "\t": r"\t", "\\": r"\\"})  # In a list of class counts.


class Score(NamedTuple):
    correct: int
    tested: int
    seconds: float


class _ValueIds:
    """From fields to the ids that a tree has for them. Each distinct field is looked up once."""

    def __init__(self, tree: TableTree) -> None:
        self._tree = tree
        self._symbols = Symbols()
        self._ids = np.empty(0, np.int32)  # By the number that `_symbols` gives.
        self._known = 0

    def of(self, fields: Fields) -> Array:
        numbers = self._symbols.number(fields)
        new = self._tree.ids_of(self._symbols.texts(self._known))
        self._ids = with_room(self._ids, self._known + len(new))
        self._ids[self._known : self._known + len(new)] = new
        self._known += len(new)
        return self._ids.take(numbers)


def fit_instances(file: InstanceFile, weighting: str, keep_counts: bool) -> TableTree:
    values, labels = Symbols(), Symbols()
    pieces = []
    with phase("reading", None, " lines") as advance, closing(_blocks_of(file)) as blocks:
        for rows in blocks:
            piece = np.column_stack([values.number(rows.part(_FEATURES)), labels.number(rows.part(_CLASS))])
            pieces.append(piece.ravel())
            advance(len(piece))
    cells = join_and_release(pieces, np.int32).reshape(-1, piece.shape[1])
    return TableTree.fit(Table(cells, values.texts(), labels.texts()), weighting, keep_counts, threads=None)


def classify_instances(
    tree: TableTree, file: InstanceFile, output: str, extras: Set[str], normalise: bool
) -> Score:
    """Write each instance with its prediction.

    `extras` holds any of TiMBL's db (the class counts), di (the weight of the features that were not
    matched) and md (the depth of the match).
    """
    started = time.perf_counter()
    describe = _node_describer(tree, extras, normalise)
    labels = lines_as_fields("\n".join(map(str, tree.labels)) + "\n")
    if len(labels.starts) != len(tree.labels):
        raise InputError(f"{output}: cannot write: a class of the model holds a line break")
    values, classes = _ValueIds(tree), Symbols()
    correct = tested = 0
    with (
        atomic_write(output) as stream,
        phase("testing", None, " lines") as advance,
        closing(_blocks_of(file)) as blocks,
    ):
        for rows in blocks:
            nodes = tree.nodes_of(values.of(rows.part(_FEATURES)))
            guesses = labels.part(tree.trie.best[nodes])
            lines = join_lines(rows, guesses, file.layout or "Columns")
            if extras:  # A line at a time, because the counts of a large node can take a megabyte.
                for line, node in zip(lines.tobytes().split(b"\n")[:-1], nodes.tolist(), strict=True):
                    stream.write(b"%s%s\n" % (line, describe(node)))
            else:
                stream.write(lines.data)
            correct += int(np.count_nonzero(classes.number(guesses) == classes.number(rows.part(_CLASS))))
            tested += len(nodes)
            advance(len(nodes))
    return Score(correct, tested, time.perf_counter() - started)


def _blocks_of(file: InstanceFile) -> Generator[Fields, None, None]:
    """A second core decodes and splits the next lines meanwhile."""
    return read_ahead(file, thread_count(None))


def _node_describer(tree: TableTree, extras: Set[str], normalise: bool) -> Callable[[int], bytes]:
    """A function from the node where an instance stops to the end of its line."""
    if "db" in extras and not tree.has_counts:
        raise InputError("+vdb needs class counts: train with +D")
    level_bounds = tree.trie.level_bounds()
    weight_of_level = tree.weights[tree.feature_order].tolist()

    @lru_cache(maxsize=4096)
    def describe(node: int) -> bytes:
        depth = bisect_right(level_bounds, node) - 1
        text = ""
        if "db" in extras:
            text += f" {_distribution(tree, node, normalise)}"
        if "di" in extras:
            text += f"        {sum(weight_of_level[depth:]):#.14g}"
        if "md" in extras:
            is_leaf = node != ROOT and not tree.trie.children(node)
            text += f" {depth}:{'L' if is_leaf else 'N'}"
        return text.encode()

    return describe


def _distribution(tree: TableTree, node: int, normalise: bool) -> str:
    """As in "{ X 2.00000, Y 1.00000 }", with the classes in the order that training met them."""
    entries = tree.trie.entries(node)
    classes, counts = tree.trie.count_class[entries], tree.trie.tally[entries]
    if normalise:
        counts = counts / counts.sum()
    order = np.argsort(tree.first_seen[classes])
    listed = zip(classes[order].tolist(), counts[order].tolist(), strict=True)
    items = (f"{str(tree.labels[label]).translate(_ESCAPES)} {tally:#.6g}" for label, tally in listed)
    return "{ " + ", ".join(items) + " }"
