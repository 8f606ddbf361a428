"""Writing a ranked model in the ARPA format."""

import gzip
import logging
import os
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from corpora.arrays import Array
from corpora.atomic import atomic_write
from corpora.jit import inner_kernel, kernel, wide
from corpora.parallel import slices
from corpora.progress import phase
from corpora.sources import StrPath
from corpora.vocabulary import EDGE, FIRST_WORD, UNKNOWN, Vocabulary
from igtree.trie.layout import Trie
from igtree.words.ranked.scoring import find_path, new_path, node_sums, path_probability
from igtree.words.ranked.smoothing import Smoothed

log = logging.getLogger(__name__)

_MARKERS = ("</s>", "<unk>", "<s>")
_LINES_AT_ONCE = 1 << 17
_NUMBER_BYTES = 12


def write_arpa(path: StrPath, blocks: Iterator[bytes]) -> None:
    with atomic_write(path) as stream:
        if os.fspath(path).endswith(".gz"):
            with gzip.GzipFile("", "wb", 3, stream, mtime=0) as packed:
                packed.writelines(blocks)
        else:
            stream.writelines(blocks)


def arpa_blocks(trie: Trie, model: Smoothed, vocabulary: Vocabulary) -> Iterator[bytes]:
    words = vocabulary.words()[FIRST_WORD:]
    for marker in sorted(set(_MARKERS).intersection(words)):
        log.warning(
            "the corpus holds the word %s, which ARPA reserves; it is written as \\%s", marker, marker
        )
        words[words.index(marker)] = "\\" + marker
    names = Vocabulary.from_words([*_MARKERS[:2], *words, _MARKERS[2]])
    bounds = trie.first_count[trie.level_bounds()].tolist()
    levels = list(pairwise(bounds if len(bounds) > 2 else [*bounds, bounds[-1]]))  # Readers need bigrams.
    sizes = [len(names), *(end - start for start, end in levels[1:])]
    with phase("exporting", sum(sizes), " n-grams") as advance:
        yield ("\\data\\\n" + "".join(f"ngram {n}={size}\n" for n, size in enumerate(sizes, 1))).encode()
        for level, (start, end) in enumerate(levels):
            yield f"\n\\{level + 1}-grams:\n".encode()
            for grams in _grams(trie, level, start, end, len(vocabulary)):
                numbers = _numbers(model, grams, level + 1 < len(levels))
                if level:
                    grams[grams[:, 0] == EDGE, 0] = len(vocabulary)
                else:  # One id is both markers. The start is never predicted, and the end is no context.
                    grams = np.vstack([np.array([[len(vocabulary)]], np.int32), grams])
                    numbers = np.vstack([[-99, numbers[0, 1]], numbers])
                    numbers[1, 1] = 0
                size = int(np.diff(names.starts)[grams].sum()) + 2 * _NUMBER_BYTES * len(grams)
                yield _lines(grams, numbers, names.text, names.starts, size).tobytes()
                advance(len(grams))
        yield b"\n\\end\\\n"


def _grams(trie: Trie, level: int, start: int, end: int, words: int) -> Iterator[Array]:
    """The n-grams of one level, in blocks of (lines, level + 1) ids."""
    if not level:
        yield np.array([EDGE, UNKNOWN, *range(FIRST_WORD, words)], np.int32)[:, None]
        return
    for block in slices(end - start, _LINES_AT_ONCE):
        entries = np.arange(start + block.start, start + block.stop, dtype=trie.first_count.dtype)
        nodes = np.searchsorted(trie.first_count, entries, "right") - 1
        grams = np.empty((len(entries), level + 1), np.int32)
        grams[:, level] = trie.count_class[entries]
        for column in range(level):
            grams[:, column] = trie.value[nodes]
            nodes = np.searchsorted(trie.first_child, nodes.astype(trie.first_child.dtype), "right") - 1
        yield grams


@kernel
def _numbers(model: Smoothed, grams: Array, backoffs: bool) -> Array:
    """The log probability of each n-gram, and its log back-off weight, which is 0 if it has none."""
    nodes, weights = new_path(model)
    numbers = np.zeros((len(grams), 2), np.float64)
    length = grams.shape[1]
    for row in range(len(grams)):
        levels = find_path(model, grams[row], length - 1, nodes, weights)
        numbers[row, 0] = np.log10(path_probability(model, nodes, weights, levels, wide(grams[row, -1])))
        is_context = backoffs and (length == 1 or grams[row, -1] != EDGE)
        if is_context and find_path(model, grams[row], length, nodes, weights) > length:
            total, rest = node_sums(model, wide(nodes[length]), length)
            numbers[row, 1] = np.log10(rest / total)
    return numbers


@inner_kernel
def _put_number(text: Array, at: int, number: float) -> int:
    """Write a number from -99 to 0 with six decimals."""
    millionths = int(min(max(-number, 0.0), 99.0) * 1e6 + 0.5)
    text[at] = ord("-")
    end = at + (10 if millionths >= 10**7 else 9)
    for place in range(end - 1, at, -1):
        if place == end - 7:
            text[place] = ord(".")
        else:
            text[place] = ord("0") + millionths % 10
            millionths //= 10
    return end


@kernel
def _lines(grams: Array, numbers: Array, names: Array, starts: Array, size: int) -> Array:
    text = np.empty(size, np.uint8)
    at = wide(0)
    for row in range(len(grams)):
        at = _put_number(text, at, numbers[row, 0])
        for column in range(grams.shape[1]):
            text[at] = ord(" ") if column else ord("\t")
            at += 1
            for byte in names[starts[grams[row, column]] : starts[grams[row, column] + 1] - 1]:
                text[at] = byte
                at += 1
        if numbers[row, 1]:
            text[at] = ord("\t")
            at = _put_number(text, at + 1, numbers[row, 1])
        text[at] = ord("\n")
        at += 1
    return text[:at]
