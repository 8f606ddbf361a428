"""Training on and testing instance files, with TiMBL's output lines."""

import time
from collections.abc import Callable, Set
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from corpora.atomic import atomic_write
from corpora.errors import InputError
from corpora.progress import phase
from igtree.tables.classifier import IGTreeClassifier
from windowing.instances import SEPARATORS, InstanceFile


class Score(NamedTuple):
    correct: int
    tested: int
    seconds: float


def fit_instances(file: InstanceFile, weighting: str, keep_counts: bool) -> IGTreeClassifier:
    batches = (([row[:-1] for row in rows], [row[-1] for row in rows]) for rows in file)
    return IGTreeClassifier(weighting, keep_counts)._fit_batches(batches)


def classify_instances(
    classifier: IGTreeClassifier, file: InstanceFile, output: str, extras: Set[str], normalise: bool
) -> Score:
    """Write each instance with its prediction. `extras` holds any of db, di and md."""
    describe = _node_describer(classifier, extras, normalise)
    labels = [str(label) for label in classifier._labels]
    correct = tested = 0
    started = time.perf_counter()
    with atomic_write(output) as stream, phase("testing", None, " lines") as advance:
        for rows in file:
            separator = SEPARATORS[file.layout or "Columns"]
            nodes = classifier._walk([row[:-1] for row in rows])
            guesses = [labels[best] for best in classifier._trie.best[nodes].tolist()]
            correct += sum(row[-1] == guess for row, guess in zip(rows, guesses, strict=True))
            tested += len(rows)
            for row, guess, node in zip(rows, guesses, nodes.tolist(), strict=True):
                stream.write(
                    f"{separator.join(row)}{separator}{guess}{describe(node) if extras else ''}\n".encode()
                )
            advance(len(rows))
    return Score(correct, tested, time.perf_counter() - started)


def _node_describer(classifier: IGTreeClassifier, extras: Set[str], normalise: bool) -> Callable[[int], str]:
    trie = classifier._trie
    if "db" in extras and not len(trie.tally):
        raise InputError("+vdb needs class counts: train with +D")
    levels = trie.level_bounds()
    weights = classifier.feature_weights_[classifier.feature_order_].tolist()

    @lru_cache(maxsize=4096)
    def describe(node: int) -> str:
        depth = int(np.searchsorted(levels, node, "right")) - 1
        text = ""
        if "db" in extras:
            classes, counts = trie.count_class[trie.entries(node)], trie.tally[trie.entries(node)]
            order = np.argsort(classifier._first_seen[classes])
            shown = (counts / counts.sum() if normalise else counts)[order].tolist()
            pairs = zip(classes[order].tolist(), shown, strict=True)
            text += " { " + ", ".join(f"{classifier._labels[label]} {n:#.6g}" for label, n in pairs) + " }"
        if "di" in extras:
            text += f"        {sum(weights[depth:]):#.14g}"
        if "md" in extras:
            text += f" {depth}:{'N' if trie.children(node) or not node else 'L'}"
        return text

    return describe
