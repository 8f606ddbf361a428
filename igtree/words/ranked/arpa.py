"""Writing a ranked model in the ARPA format.

A header counts the n-grams of each order. Then each has a line, with tabs between its three parts:
the log10 probability of its last word, its words, and any log10 back-off weight that it has as a context.
"""

import gzip
import logging
import os
from bisect import bisect_right
from collections.abc import Iterator

import numpy as np

from corpora.reading.sources import StrPath
from corpora.support.arrays import Array
from corpora.support.atomic import atomic_write
from corpora.support.jit import inner_kernel, kernel, wide
from corpora.support.parallel import slices
from corpora.support.progress import phase
from corpora.tokens.vocabulary import EDGE, FIRST_WORD, UNKNOWN, Vocabulary
from igtree.trie.layout import Trie
from igtree.words.ranked.scoring import find_path, new_path, node_sums, path_probability
from igtree.words.ranked.smoothing import Smoothed, entries_by_level

log = logging.getLogger(__name__)

_END, _UNKNOWN, _START = "</s>", "<unk>", "<s>"
_PROBABILITY, _BACKOFF = 0, 1  # The columns of a line's numbers.
_NEVER = -99  # The format's stand-in for the logarithm of 0.
_LINES_AT_ONCE = 1 << 17
_NUMBER_BYTES = 12  # The most that a number takes, with the white space around it.
_DECIMALS = 6


def write_arpa(path: StrPath, blocks: Iterator[bytes]) -> None:
    with atomic_write(path) as stream:
        if os.fspath(path).endswith(".gz"):
            with gzip.GzipFile("", "wb", 3, stream, mtime=0) as packed:
                packed.writelines(blocks)
        else:
            stream.writelines(blocks)


def arpa_blocks(trie: Trie, model: Smoothed, vocabulary: Vocabulary) -> Iterator[bytes]:
    """The text of the file, in pieces."""
    names = _names(vocabulary)
    start_id = len(vocabulary)
    levels = entries_by_level(trie)
    if len(levels) == 1:  # Readers need a section of bigrams, even an empty one.
        levels.append(slice(0, 0))
    sizes = [len(names), *(entries.stop - entries.start for entries in levels[1:])]
    with phase("exporting", sum(sizes), " n-grams") as advance:
        yield ("\\data\\\n" + "".join(f"ngram {n}={size}\n" for n, size in enumerate(sizes, 1))).encode()
        for level, entries in enumerate(levels):
            yield f"\n\\{level + 1}-grams:\n".encode()
            has_backoffs = level + 1 < len(levels)
            for grams in _grams(trie, level, entries, len(vocabulary)):
                numbers = _numbers(model, grams, has_backoffs)
                if level == 0:
                    grams, numbers = _with_start_line(grams, numbers, start_id)
                else:
                    grams[grams[:, 0] == EDGE, 0] = start_id
                size = int(np.diff(names.starts)[grams].sum()) + 2 * _NUMBER_BYTES * len(grams)
                yield _lines(grams, numbers, names.text, names.starts, size).tobytes()
                advance(len(grams))
        yield b"\n\\end\\\n"


def _names(vocabulary: Vocabulary) -> Vocabulary:
    """How each id is written. EDGE is the end marker, and the start marker gets one more id, the last."""
    words = vocabulary.words()[FIRST_WORD:]
    for marker in sorted({_END, _UNKNOWN, _START}.intersection(words)):
        log.warning(
            "the corpus holds the word %s, which ARPA reserves; it is written as \\%s", marker, marker
        )
        words[words.index(marker)] = "\\" + marker
    return Vocabulary.from_words([_END, _UNKNOWN, *words, _START])


def _with_start_line(unigrams: Array, numbers: Array, start_id: int) -> tuple[Array, Array]:
    """Split the line of EDGE in two: the start is never predicted, and the end is never a context."""
    start_numbers = [_NEVER, numbers[EDGE, _BACKOFF]]
    numbers[EDGE, _BACKOFF] = 0
    return np.vstack([np.array([[start_id]], np.int32), unigrams]), np.vstack([start_numbers, numbers])


def _grams(trie: Trie, level: int, entries: slice, words: int) -> Iterator[Array]:
    """The n-grams of one level, in blocks of (lines, level + 1) ids."""
    if level == 0:
        yield np.array([EDGE, UNKNOWN, *range(FIRST_WORD, words)], np.int32)[:, None]
        return
    for part in slices(entries.stop - entries.start, _LINES_AT_ONCE):
        block = np.arange(entries.start + part.start, entries.start + part.stop)
        grams = np.empty((len(block), level + 1), np.int32)
        grams[:, level] = trie.count_class[block]
        # A node's own value is its oldest word, so the way up to the root spells the context in order.
        nodes = _owners(trie.first_count, block)
        for column in range(level):
            grams[:, column] = trie.value[nodes]
            nodes = _owners(trie.first_child, nodes)
        yield grams


def _owners(bounds: Array, items: Array) -> Array:
    """The node in whose range each of the rising items lies. Only those nodes' bounds are unpacked."""
    start, end = bisect_right(bounds, items[0]), bisect_right(bounds, items[-1])
    return start + np.searchsorted(bounds[start:end], items, "right") - 1


@kernel
def _numbers(model: Smoothed, grams: Array, has_backoffs: bool) -> Array:
    """(lines, 2): the log probability of each n-gram, and its log back-off weight, or 0 if it has none."""
    nodes, weights = new_path(model)
    numbers = np.zeros((len(grams), 2), np.float64)
    length = grams.shape[1]
    for row in range(len(grams)):
        gram, word = grams[row], wide(grams[row, -1])
        levels = find_path(model, gram, length - 1, nodes, weights)
        numbers[row, _PROBABILITY] = np.log10(path_probability(model, nodes, weights, levels, word))
        ends_paragraph = length > 1 and word == EDGE
        if has_backoffs and not ends_paragraph:
            is_context = find_path(model, gram, length, nodes, weights) > length
            if is_context:
                total, rest = node_sums(model, wide(nodes[length]), length)
                numbers[row, _BACKOFF] = np.log10(rest / total)
    return numbers


@inner_kernel
def _put_number(text: Array, at: int, number: float) -> int:
    """Write a number from -99 to 0 with six decimals, from its last digit back. Returns where it ends."""
    millionths = int(min(max(-number, 0.0), 99.0) * 1e6 + 0.5)
    whole_digits = 2 if millionths >= 10_000_000 else 1
    text[at] = ord("-")
    point = at + 1 + whole_digits
    end = point + 1 + _DECIMALS
    for place in range(end - 1, at, -1):
        if place == point:
            text[place] = ord(".")
        else:
            text[place] = ord("0") + millionths % 10
            millionths //= 10
    return end


@kernel
def _lines(grams: Array, numbers: Array, names: Array, starts: Array, size: int) -> Array:
    """The lines as at most `size` bytes. `names` and `starts` are the arrays of a `Vocabulary`."""
    text = np.empty(size, np.uint8)
    at = wide(0)
    for row in range(len(grams)):
        at = _put_number(text, at, numbers[row, _PROBABILITY])
        for column in range(grams.shape[1]):
            text[at] = ord("\t") if column == 0 else ord(" ")
            at += 1
            word = grams[row, column]
            for byte in names[starts[word] : starts[word + 1] - 1]:  # Without its separator.
                text[at] = byte
                at += 1
        if numbers[row, _BACKOFF] != 0:
            text[at] = ord("\t")
            at = _put_number(text, at + 1, numbers[row, _BACKOFF])
        text[at] = ord("\n")
        at += 1
    return text[:at]
