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
    """`classes` counts the examples of each.

    Two words k apart are the same pair seen from either one, so only the left side goes through shards.
    """
    if not work.has("weights"):
        stream = stream._replace(left=max(stream.left, stream.right), right=0)
        root, name = Part(0, 0, 0, True), f"classes{sizes.capacity}"
        root.parts = shards = list(cut(root, Tallies.of(classes), sizes.capacity))
        routes = Routes.of(root, np.zeros(1, np.int64), shards)
        shuffled = shuffle(work, f"{name}-rows", stream, routes, shards, sizes.capacity)
        at_once = max(1, min(sizes.room // (64 * stream.symbols), -(-stream.left // work.runner.slots)))
        batches = [-1 - np.arange(stream.left)[part] for part in slices(stream.left, at_once)]
        arguments = [(shuffled, at, each.examples, each.is_large, batches) for at, each in enumerate(shards)]
        paths = work.run("weighing", f"{name}-pairs", _pairs, arguments)
        joint = zip(*(records.load(path, mapped=False) for path in paths), strict=True)
        pairs = {-distance: np.hstack(parts) for distance, parts in enumerate(joint, 1)}
        paths = work.run("weighing", f"{name}-edges{at_once}", _edges, [(stream, each) for each in batches])
        edges = {offset: each for path in paths for offset, each in records.load(path, mapped=False).items()}
        for left in list(pairs):  # A spectrum may take outcomes away.
            pairs[-left] = np.hstack([pairs[left], edges[left][1] * [[1], [-1]], edges[-left][1]])
        weights = weights_from(
            classes, [pairs[each] for each in offsets], [edges[each][0] for each in offsets]
        )
        records.save(work.path("weights"), tuple(weights))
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


def _edges(stream: Stream, left_offsets: Array) -> dict[int, tuple[Array, Array]]:
    """For these offsets and their mirrors: the spectra of values, and of pairs whose value is no word.

    Both come from the neighbours of the few cells that are not examples.
    """
    offsets = np.concatenate([left_offsets, -left_offsets])
    everywhere = np.zeros((1, stream.symbols), np.int64)
    beside = np.zeros((FIRST_WORD, len(offsets), stream.symbols), np.int64)
    for cells, _ in stream.blocks():
        own = np.arange(stream.margin, len(cells) - stream.margin, dtype=np.int32)
        tally_cells(cells, own, 0, _NO_BINS, everywhere)
        for symbol in range(FIRST_WORD):
            _tally(cells, own[cells[stream.margin : -stream.margin] == symbol], offsets, beside[symbol])
    # Both ends of the text are padding, so every offset sees `everywhere` from all cells together.
    return {
        offset: (
            spectrum(everywhere[0] - beside[:, at].sum(axis=0)),
            spectrum(beside[:, at - len(left_offsets), FIRST_WORD:]),
        )
        for at, offset in enumerate(offsets.tolist())
    }


def _tally(cells: Array, positions: Array, offsets: Array, counts: Array) -> None:
    for at, offset in enumerate(offsets.tolist()):
        tally_cells(cells, positions, offset, _NO_BINS, counts[at : at + 1])
