"""The most disk space that a run will take, so that it can stop before it writes its shards.

The rows of one trie are on disk until its shards are grown, and all grown shards until the model is saved.
"""

import math
from typing import NamedTuple

import numpy as np

from corpora.support.arrays import Array, divide_up
from corpora.support.parallel import slices
from igtree.shards import records
from igtree.shards.shuffling import bytes_of_ids
from igtree.shards.streams import Stream
from igtree.shards.work import Work
from igtree.trie.growing import Growth
from windowing.examples import CLASS_OFFSET

_PLAIN_NODE_BYTES = 13
_PLAIN_NODES = 1.5  # For each example. Prose has under one, and random text of two words has most, at 1.3.
_NODE_BYTES, _COUNT_BYTES, _RAW_COUNT_BYTES = 12, 8, 4  # In a trie of counts.
_PACKED_SHARE = 0.75  # Of such a trie's bytes, those that the model's file needs. Prose needs about 0.6.
_FILE_BYTES = 4096  # Beside what a file holds, for its header and its last block.
_SEGMENT_BYTES = 32  # For each shard, in each file of rows.
_PLAN_BYTES = 48  # For each symbol of a large node.
_VOCABULARY_BYTES = 100  # For each symbol, in the model.

_SAMPLE = 100_000  # At most about this many sequences of each length are kept, to tell how many there are.
_MOST_TASK_TOKENS = 50_000_000
_MIXER = np.uint64(0x9E3779B97F4A7C15)  # 2**64 over the golden ratio, as in Fibonacci hashing.


class Planned(NamedTuple):
    """A trie that `grow_sharded` will be asked for."""

    stream: Stream
    offsets: Array
    growth: Growth
    examples: int  # At most.
    keep_raw: bool = False


def reserve_disk(work: Work, tries: list[Planned], counts: Array, capacity: int) -> None:
    """Fail now unless there is room for these tries. `counts` says how often each id is in the text.

    At worst, every example has nodes of its own. Only if that would not fit is the text read, to count them.
    """
    beside_shards = max(_rows(each.stream, counts, capacity) for each in tries)
    symbols = max(each.stream.symbols for each in tries)
    fixed = work.bytes_in("tokens.raw", "words") + sum(_plan(each, counts, capacity) for each in tries)

    def peak(grown: int) -> int:
        is_pruned = any(each.keep_raw for each in tries)  # Such a model is small.
        is_packed = all(each.growth.counts for each in tries)
        model = math.ceil(_PACKED_SHARE * grown) if is_packed else grown
        if is_pruned or not work.shares_disk_with_model:
            model = 0
        return fixed + grown + max(beside_shards, model) + _VOCABULARY_BYTES * symbols

    needed = peak(sum(_grown(each, _most_sequences(each)) for each in tries))
    if not work.has_room_for(needed):
        needed = peak(sum(_grown(each, _counted_sequences(work, each)) for each in tries))
    work.reserve(needed)


def _shards(stream: Stream, capacity: int) -> int:
    """At most. Any two neighbours are more than full together, unless a large node stands between them."""
    return 3 * divide_up(stream.tokens.size, capacity)


def _rows(stream: Stream, counts: Array, capacity: int) -> int:
    """A cell is in no more windows than they are wide."""
    files = divide_up(stream.tokens.size, capacity)
    tables = files * (_FILE_BYTES + _SEGMENT_BYTES * _shards(stream, capacity))
    return tables + math.ceil(bytes_of_ids(counts) * stream.width * stream.tokens.size)


def _plan(trie: Planned, counts: Array, capacity: int) -> int:
    """The counts of the large nodes, and what each shard takes whatever its subtrees."""
    symbols = trie.stream.symbols
    large = np.append(counts[counts > capacity], counts.sum())  # With the root.
    shards = _shards(trie.stream, capacity)
    files = shards + len(large) * len(trie.offsets)
    root_counts = min(shards * symbols, trie.examples) if trie.growth.counts else 0
    large_counts = int(np.minimum(large, symbols).sum())
    return _FILE_BYTES * files + _PLAN_BYTES * large_counts + _count_bytes(trie) * root_counts


def _count_bytes(trie: Planned) -> int:
    return _COUNT_BYTES + _RAW_COUNT_BYTES if trie.keep_raw else _COUNT_BYTES


def _grown(trie: Planned, sequences: list[tuple[int, int]]) -> int:
    """`sequences` has, for each level, its different contexts, and those with their different classes."""
    nodes, class_counts = map(sum, zip(*sequences, strict=True))
    if trie.growth.prune:
        return _PLAIN_NODE_BYTES * min(nodes, math.ceil(_PLAIN_NODES * trie.examples))
    return _NODE_BYTES * nodes + _count_bytes(trie) * class_counts


def _most_sequences(trie: Planned) -> list[tuple[int, int]]:
    examples, symbols = trie.examples, trie.stream.symbols
    depths = range(1, len(trie.offsets) + 1)
    return [(min(symbols**depth, examples), min(symbols ** (depth + 1), examples)) for depth in depths]


def _counted_sequences(work: Work, trie: Planned) -> list[tuple[int, int]]:
    """From a sample. Sequences are chosen by their hashes, so a common one is no likelier than a rare one."""
    if trie.growth.prune:  # Most of its sequences get no node.
        return _most_sequences(trie)
    tokens = trie.stream.tokens.size
    one_in = divide_up(tokens, _SAMPLE)
    stretches = slices(tokens, min(divide_up(tokens, work.runner.slots), _MOST_TASK_TOKENS))
    name = f"{trie.stream.numbers.name}-{trie.stream.kind}{len(stretches)}-sample"
    paths = work.run(
        "forecasting", name, _sample, [(trie.stream, trie.offsets, one_in, each) for each in stretches]
    )
    samples = [np.empty(0, np.uint64)] * (2 * len(trie.offsets))
    for path in paths:
        samples = list(map(np.union1d, samples, records.load(path, mapped=False)))
    work.discard(name)
    # Four standard errors are added.
    totals = [math.ceil(one_in * (len(each) + 4 * math.sqrt(len(each) + 4))) for each in samples]
    return list(zip(totals[::2], totals[1::2], strict=True))


def _sample(stream: Stream, offsets: Array, one_in: int, stretch: slice) -> list[Array]:
    """The task for one stretch. For each level, the lowest hashes of contexts, without and with a class."""
    highest = np.uint64((2**64 - 1) // one_in)
    found: list[list[Array]] = [[] for _ in range(2 * len(offsets))]
    for cells, positions in stream.blocks(stretch):
        classes = cells[positions + CLASS_OFFSET]
        contexts = np.ones(len(positions), np.uint64)
        for level, offset in enumerate(offsets.tolist()):
            contexts = _extended(contexts, cells[positions + offset])
            for place, hashes in enumerate((contexts, _extended(contexts, classes)), 2 * level):
                found[place].append(np.unique(hashes[hashes <= highest]))
    return [np.unique(np.concatenate(blocks)) for blocks in found]


def _extended(hashes: Array, ids: Array) -> Array:
    """The hashes of sequences that are one id longer."""
    mixed = (hashes + ids.astype(np.uint64)) * _MIXER
    return (mixed ^ (mixed >> np.uint64(32))) * _MIXER
