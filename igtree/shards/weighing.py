"""Feature weights from shards of whole classes. Only whole numbers are added up, so nothing differs.

A weight needs two spectra (see `igtree.trie.weights.spectrum`): that of the feature's values, and that of
its (class, value) pairs. All pairs of one class are in one shard, so the shards' spectra can just be joined.

Only the left side goes through shards: `igtree.trie.mirroring` derives the rest.
"""

import numpy as np

from corpora.support.arrays import Array, divide_up
from corpora.support.parallel import slices
from corpora.tokens.vocabulary import FIRST_WORD
from igtree.shards import records
from igtree.shards.planning import Part, Routes, Tallies, cut, tally_cells
from igtree.shards.shuffling import Shuffled, shuffle
from igtree.shards.sizing import Sizes
from igtree.shards.streams import Stream
from igtree.shards.work import Work
from igtree.trie.grouping import group_by
from igtree.trie.mirroring import Neighbours, Side, mirrored_weights
from igtree.trie.weights import Weights, count_pairs, spectrum
from windowing.examples import CLASS_OFFSET, positions_where

_NO_BINS = np.empty(0, np.int32)
_COUNTING_BYTES = 64  # For each symbol, for each offset that a task counts.

Spectra = dict[int, Array]  # By offset.


def weigh(work: Work, stream: Stream, offsets: Array, classes: Array, sizes: Sizes) -> Weights:
    """What `feature_weights` would give in memory. `classes`, (symbols,), counts the examples of each."""
    if not work.has("weights"):
        name = f"classes{sizes.capacity}"
        reach = max(stream.left, stream.right)
        stream = stream._replace(left=reach, right=0)
        fitting = sizes.room // (_COUNTING_BYTES * stream.symbols)
        at_once = max(1, min(fitting, divide_up(reach, work.runner.slots)))
        left_offsets = -np.arange(1, reach + 1)
        batches = [left_offsets[part] for part in slices(reach, at_once)]

        pairs = _left_pairs(work, name, stream, classes, batches, sizes.capacity)
        sides = _sides(work, f"{name}-sides{at_once}", stream, classes, batches)
        weights = mirrored_weights(classes, offsets, pairs, sides)
        records.save(work.path("weights"), tuple(weights))
        work.discard(name)
    return Weights(*records.load(work.path("weights")))


def _left_pairs(
    work: Work, name: str, stream: Stream, classes: Array, batches: list[Array], capacity: int
) -> Spectra:
    """The spectrum of (class, value) pairs at each offset in `batches`."""
    root = Part.root()
    root.parts = shards = list(cut(root, Tallies.of(classes), capacity))
    routes = Routes.of(root, np.array([CLASS_OFFSET], np.int64), shards)
    shuffled = shuffle(work, f"{name}-rows", stream, routes, shards, capacity)
    arguments = [
        (shuffled, number, each.examples, each.is_large, batches) for number, each in enumerate(shards)
    ]
    paths = work.run("weighing", f"{name}-pairs", _pairs, arguments)
    by_shard = [records.load(path, mapped=False) for path in paths]
    return {
        offset: np.hstack([spectra[feature] for spectra in by_shard])
        for feature, offset in enumerate(np.concatenate(batches).tolist())
    }


def _pairs(shuffled: Shuffled, shard: int, size: int, is_large: bool, batches: list[Array]) -> list[Array]:
    """The task for one shard: for each feature, the spectrum of its (class, value) pairs."""
    if not is_large:
        examples = shuffled.whole(shard, size)._replace(offsets=np.concatenate(batches))
        by_class = group_by(examples, CLASS_OFFSET, threads=1)
        pairs, _ = count_pairs(examples, by_class, threads=1, with_values=False)
        return pairs
    # It does not fit in memory. But it is one class, so its pairs are its values.
    spectra: list[Array] = []
    for offsets in batches:
        counts = np.zeros((len(offsets), shuffled.stream.symbols), np.int64)
        for examples in shuffled.pieces(shard):
            _tally(examples.cells, examples.positions, offsets, counts)
        spectra += map(spectrum, counts)
    return spectra


def _sides(work: Work, name: str, stream: Stream, classes: Array, batches: list[Array]) -> dict[int, Side]:
    """What the gaps tell of each offset in `batches`, and of its mirror."""
    sides = {}
    for path in work.run("weighing", name, _beside_gaps, [(stream, classes, batch) for batch in batches]):
        for offset, spectra in records.load(path, mapped=False).items():
            sides[offset] = Side(*spectra)
    return sides


def _beside_gaps(stream: Stream, classes: Array, left_offsets: Array) -> dict[int, tuple[Array, ...]]:
    """The task for these offsets and their mirrors: the `Side` of each."""
    by_distance = [Neighbours(-offset, FIRST_WORD, stream.symbols) for offset in left_offsets.tolist()]
    for cells, _ in stream.blocks():
        own_cells = cells[stream.margin : -stream.margin]
        gaps = positions_where(lambda block: block < FIRST_WORD, own_cells, threads=1) + stream.margin
        for neighbours in by_distance:
            neighbours.add(cells, gaps)
    return {offset: tuple(side) for each in by_distance for offset, side in each.sides(classes).items()}


def _tally(cells: Array, positions: Array, offsets: Array, counts: Array) -> None:
    """Add the cells at each offset from the positions to `counts`, (offsets, symbols)."""
    for row, offset in enumerate(offsets.tolist()):
        tally_cells(cells, positions, offset, _NO_BINS, counts[row : row + 1])
