"""The one pass over the tokens that gathers every expert's examples."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from confusables.contexts import REACH, windows_at
from confusables.training.spool import Spool
from confusables.training.words import Numbering
from corpora.arrays import Array
from corpora.progress import phase

_PASSAGE = 1 << 14  # Tokens that are held out together, about a long document.
_LEAST_PASSAGES = 40


class Sample(NamedTuple):
    """Occurrences of a word, or of several, in corpus order."""

    windows: Array  # (2 * REACH + 1, n) uint16
    passages: Array  # (n,) int32
    labels: Array  # (n,) uint8: which of the words it is

    def where(self, chosen: Array) -> "Sample":
        return Sample(self.windows[:, chosen], self.passages[chosen], self.labels[chosen])

    def thinned(self, most: int) -> "Sample":
        return self if len(self.labels) <= most else self.where(evenly(len(self.labels), most))


def evenly(size: int, most: int) -> Array:
    return np.arange(min(size, most)) * size // max(min(size, most), 1)


def gather_examples(spool: Spool, numbering: Numbering, most: dict[int, int]) -> dict[int, Sample]:
    """About `most[word]` occurrences of each word, drawn from the whole corpus, or all if there are fewer."""
    rates = np.zeros(len(numbering.counts), np.float32)
    for word, wanted in most.items():
        rates[word] = wanted / numbering.counts[word]
    passage = max(min(_PASSAGE, spool.size // _LEAST_PASSAGES), 1)
    random = np.random.default_rng(0)
    parts: dict[int, list[tuple[Array, Array]]] = defaultdict(list)
    with phase("gathering", spool.size) as advance:
        for start, ids in spool.blocks(REACH):
            words = numbering.word_of[ids[REACH:-REACH]]
            chosen = np.flatnonzero(random.random(len(words), np.float32) < rates[words])
            chosen = chosen[np.argsort(words[chosen], kind="stable")]
            windows = windows_at(numbering.symbol_of[ids], chosen + REACH)
            passages = ((start + chosen) // passage).astype(np.int32)
            found, firsts, sizes = np.unique(words[chosen], return_index=True, return_counts=True)
            for word, first, end in zip(
                found.tolist(), firsts.tolist(), (firsts + sizes).tolist(), strict=True
            ):
                parts[word].append((windows[:, first:end].copy(), passages[first:end].copy()))
            advance(len(words))
    samples = {}
    while parts:
        word, pieces = parts.popitem()
        passages = np.concatenate([piece[1] for piece in pieces])
        samples[word] = Sample(
            np.hstack([piece[0] for piece in pieces]), passages, np.zeros(len(passages), np.uint8)
        )
    return samples


def mixed(samples: list[Sample]) -> Sample:
    """The samples of the words of a set as one, labelled by their place in the list."""
    passages = np.concatenate([sample.passages for sample in samples])
    labels = np.repeat(np.arange(len(samples), dtype=np.uint8), [len(sample.labels) for sample in samples])
    order = np.argsort(passages, kind="stable")
    return Sample(
        np.hstack([sample.windows for sample in samples]).take(order, axis=1), passages[order], labels[order]
    )
