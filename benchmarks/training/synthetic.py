"""Synthetic text of any length: real sentences, shuffled and mutated. It serves to measure time and memory.

Usage: python -m benchmarks.training.synthetic CORPUS TOKENS > FILE
"""

import sys

import numpy as np

from corpora.reading.sources import find_sources
from corpora.support.arrays import Array
from corpora.support.jit import kernel
from corpora.tokens.stream import Reading, read_corpus
from corpora.tokens.vocabulary import EDGE, Vocabulary

SWAPPED, COINED = 0.1, 0.001  # The shares of tokens replaced by a random one, and made into a new word.
SENTENCES_A_LINE, BATCH = 5, 100_000


@kernel
def spell(ids: Array, ends: Array, coinage: Array, text: Array, starts: Array) -> Array:
    out, at = np.empty((starts[ids + 1] - starts[ids]).sum() + 4 * len(ids), np.uint8), 0
    for i in range(len(ids)):
        for index in range(starts[ids[i]], starts[ids[i] + 1] - 1):
            out[at], at = text[index], at + 1
        for place in range(4 if coinage[i] and 97 <= out[at - 1] <= 122 else 0):
            out[at], at = 97 + (coinage[i] >> 4 * place & 15), at + 1
        out[at], at = 10 if ends[i] else 32, at + 1
    return out[:at]


def write(source: str, tokens: int) -> None:
    corpus = read_corpus(find_sources(source), Reading(), padding=1, threads=2)
    real, words = corpus.ids[corpus.ids != EDGE], Vocabulary.from_words(corpus.words)
    bounds = 1 + np.flatnonzero(real == corpus.words.index("."))
    random = np.random.default_rng(0)
    while tokens:
        chosen = random.integers(len(bounds) - 1, size=BATCH)
        sizes = bounds[chosen + 1] - bounds[chosen]
        ids = real[np.repeat(bounds[chosen + 1] - sizes.cumsum(), sizes) + np.arange(sizes.sum())]
        ends, coinage = np.zeros(len(ids), bool), np.zeros(len(ids), np.int32)
        ends[sizes.cumsum()[SENTENCES_A_LINE - 1 :: SENTENCES_A_LINE] - 1] = True
        swapped, coined = (
            random.integers(len(ids), size=int(share * len(ids))) for share in (SWAPPED, COINED)
        )
        ids[swapped] = real[random.integers(len(real), size=len(swapped))]
        coinage[coined] = random.integers(1, 1 << 16, size=len(coined))
        sys.stdout.buffer.write(spell(ids[:tokens], ends, coinage, words.text, words.starts).data)
        tokens -= len(ids[:tokens])


if __name__ == "__main__":
    write(sys.argv[1], int(sys.argv[2]))
