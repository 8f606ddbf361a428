"""Feature weights from shards of whole classes. Only whole numbers are added up, so nothing differs."""

import numpy as np

from corpora.arrays import Array
from corpora.parallel import slices
from corpora.vocabulary import FIRST_WORD
from igtree.cluster import records
from igtree.cluster.planning import Part, Routes, Tallies, cut, tally_cells
from igtree.cluster.shuffling import Shuffled, shuffle
from igtree.cluster.sizing import Sizes
from igtree.cluster.streams import Stream
from igtree.cluster.work import Work
from igtree.trie.grouping import group_by
from igtree.trie.weights import Weights, count_pairs, spectrum, weights_from

_NO_BINS = np.empty(0, np.int32)


def weigh(work: Work, stream: Stream, offsets: Array, classes: Array, sizes: Sizes) -> Weights:
    """`classes` counts the examples of each."""
    if not work.has("weights"):
        root, name = Part(0, 0, 0, True), f"classes{sizes.capacity}"
        root.parts = shards = list(cut(root, Tallies.of(classes), sizes.capacity))
        routes = Routes.of(root, np.zeros(1, np.int64), shards)
        shuffled = shuffle(work, f"{name}-rows", stream, routes, shards, sizes.capacity)
        at_once = max(1, sizes.capacity * 40 // (8 * stream.symbols))
        batches = [
            offsets[part]
            for part in slices(len(offsets), min(at_once, -(-len(offsets) // work.runner.slots)))
        ]
        arguments = [
            (shuffled, at, shard.examples, shard.is_large, batches) for at, shard in enumerate(shards)
        ]
        joint = [
            records.load(path, mapped=False)
            for path in work.run("weighing", f"{name}-pairs", _pairs, arguments)
        ]
        paths = work.run(
            "weighing", f"{name}-values{len(batches)}", _values, [(stream, each) for each in batches]
        )
        values = [each for path in paths for each in records.load(path, mapped=False)]
        joined = [np.concatenate(parts, axis=1) for parts in zip(*joint, strict=True)]
        records.save(work.path("weights"), tuple(weights_from(classes, joined, values)))
        work.discard(name)
    return Weights(*records.load(work.path("weights")))


def _pairs(shuffled: Shuffled, shard: int, size: int, is_large: bool, batches: list[Array]) -> list[Array]:
    """For each feature, the spectrum of its (class, value) pairs."""
    if not is_large:
        examples = shuffled.whole(shard, size)._replace(offsets=np.concatenate(batches))
        return count_pairs(examples, group_by(examples, 0, 1), 1, with_values=False)[0]
    spectra: list[Array] = []
    for offsets in batches:  # One class, so its pairs are its values.
        counts = np.zeros((len(offsets), shuffled.stream.symbols), np.int64)
        for examples in shuffled.pieces(shard):
            _tally(examples.cells, examples.positions, offsets, counts)
        spectra += map(spectrum, counts)
    return spectra


def _values(stream: Stream, offsets: Array) -> list[Array]:
    """Nearly every cell is an example, so count all cells once, and take away what the others add."""
    everywhere = np.zeros((1, stream.symbols), np.int64)
    others = np.zeros((len(offsets), stream.symbols), np.int64)
    for cells, _ in stream.blocks():
        own = np.arange(stream.margin, len(cells) - stream.margin, dtype=np.int32)
        tally_cells(cells, own, 0, _NO_BINS, everywhere)
        # Both ends of the text are padding, so a shift trades only padding for padding.
        _tally(cells, own[cells[stream.margin : -stream.margin] < FIRST_WORD], offsets, others)
    return [spectrum(everywhere[0] - counts) for counts in others]


def _tally(cells: Array, positions: Array, offsets: Array, counts: Array) -> None:
    for at, offset in enumerate(offsets.tolist()):
        tally_cells(cells, positions, offset, _NO_BINS, counts[at : at + 1])
