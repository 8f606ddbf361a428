"""The one pass over the tokens that gathers every expert's examples."""

import os
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np

from confusables.experts.contexts import REACH, windows_at
from confusables.training.words import Numbering
from corpora.support.arrays import Array
from corpora.support.progress import phase
from igtree.shards.spool import TokenFile

_PASSAGE = 1 << 14  # Tokens that are held out together, about a long document.
_LEAST_PASSAGES = 40
_HELD_ROWS = 1 << 20  # In memory, before they are written.
# One example in a word's file.
ROW = np.dtype([("window", np.uint16, 2 * REACH + 1), ("passage", np.int32)])


class Sample(NamedTuple):
    """Occurrences of a word, or of several, in corpus order."""

    windows: Array  # (2 * REACH + 1, n) uint16
    passages: Array  # (n,) int32
    labels: Array  # (n,) uint8: which of the words it is

    def where(self, chosen: Array) -> "Sample":
        return Sample(self.windows[:, chosen], self.passages[chosen], self.labels[chosen])


def evenly(size: int, most: int) -> Array:
    """At most `most` indices below `size`, evenly spread: `evenly(10, 4)` is 0, 2, 5, 7."""
    taken = min(size, most)
    return np.arange(taken) * size // max(taken, 1)


def gather_examples(tokens: TokenFile, numbering: Numbering, most: dict[int, int], stem: Path) -> None:
    """Write about `most[word]` occurrences of each word, from all over the corpus, to a file of its own."""
    chance = np.zeros(len(numbering.counts), np.float32)  # That an occurrence of each word is taken.
    for word, wanted in most.items():
        chance[word] = wanted / numbering.counts[word]
        _file(stem, word).write_bytes(b"")
    passage_length = max(min(_PASSAGE, tokens.size // _LEAST_PASSAGES), 1)
    random = np.random.default_rng(0)
    held: dict[int, list[Array]] = defaultdict(list)
    held_rows = 0
    with phase("gathering", tokens.size) as advance:
        for start, ids in tokens.blocks(REACH):
            words = numbering.word_of[ids[REACH:-REACH]]  # A block has REACH more tokens on each side.
            chosen = np.flatnonzero(random.random(len(words), np.float32) < chance[words])
            chosen = chosen[np.argsort(words[chosen], kind="stable")]
            rows = np.empty(len(chosen), ROW)
            rows["window"] = windows_at(numbering.symbol_of[ids], chosen + REACH).T
            rows["passage"] = (start + chosen) // passage_length
            found, firsts, sizes = np.unique(words[chosen], return_index=True, return_counts=True)
            for word, first, size in zip(found.tolist(), firsts.tolist(), sizes.tolist(), strict=True):
                held[word].append(rows[first : first + size])
            held_rows += len(rows)
            if held_rows >= _HELD_ROWS:
                _append(held, stem)
                held_rows = 0
            advance(len(words))
    _append(held, stem)
    for word in most:
        with _file(stem, word).open("ab") as file:
            os.fsync(file.fileno())


def _file(stem: Path, word: int) -> Path:
    return Path(f"{stem}-{word}.raw")


def _append(held: dict[int, list[Array]], stem: Path) -> None:
    """Move the held rows to the ends of their words' files."""
    while held:
        word, pieces = held.popitem()
        with _file(stem, word).open("ab") as file:
            file.writelines(piece.tobytes() for piece in pieces)


def read_sample(stem: Path, word: int, most: int) -> Sample:
    rows = np.fromfile(_file(stem, word), ROW)
    if len(rows) > most:
        rows = rows[evenly(len(rows), most)]
    return Sample(rows["window"].T, rows["passage"], np.zeros(len(rows), np.uint8))


def mixed(samples: list[Sample]) -> Sample:
    """The samples of the words of a set as one, labelled by their place in the list."""
    passages = np.concatenate([sample.passages for sample in samples])
    labels = np.repeat(np.arange(len(samples), dtype=np.uint8), [len(sample.labels) for sample in samples])
    order = np.argsort(passages, kind="stable")
    windows = np.hstack([sample.windows for sample in samples])
    return Sample(windows.take(order, axis=1), passages[order], labels[order])
