"""Feature weights from shards of whole classes. Only whole numbers are added up, so nothing differs.

A weight needs two spectra (see `igtree.trie.weights.spectrum`): that of the feature's values, and that of
its (class, value) pairs. All pairs of one class are in one shard, so the shards' spectra can just be joined.

Only the left side goes through shards, because two words k apart are the same pair seen from either one.
In "a b <pad>", the feature -1 has the pairs (a, <pad>) and (b, a), and the feature +1 has (a, b) and
(b, <pad>). So the right feature's pairs are the left one's, without the left one's *stray* pairs, whose
value is padding or a muted word, and with its own.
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
from igtree.trie.weights import Weights, count_pairs, spectrum, taken_away, weights_from
from windowing.examples import CLASS_OFFSET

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
        values, strays = _values_and_strays(work, f"{name}-edges{at_once}", stream, batches)
        for left in left_offsets.tolist():
            right = -left
            pairs[right] = np.hstack([pairs[left], taken_away(strays[left]), strays[right]])
        weights = weights_from(classes, [pairs[each] for each in offsets], [values[each] for each in offsets])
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


def _values_and_strays(
    work: Work, name: str, stream: Stream, batches: list[Array]
) -> tuple[Spectra, Spectra]:
    """The spectra of values and of stray pairs, at each offset in `batches` and at its mirror."""
    values: Spectra = {}
    strays: Spectra = {}
    for path in work.run("weighing", name, _edges, [(stream, batch) for batch in batches]):
        for offset, (of_values, of_strays) in records.load(path, mapped=False).items():
            values[offset], strays[offset] = of_values, of_strays
    return values, strays


def _edges(stream: Stream, left_offsets: Array) -> dict[int, tuple[Array, Array]]:
    """The task for these offsets and their mirrors: the spectra of values, and of stray pairs.

    Both come from the neighbours of the few cells that are not examples: padding and muted words.
    """
    offsets = np.concatenate([left_offsets, -left_offsets])
    everywhere = np.zeros((1, stream.symbols), np.int64)
    # By the symbol that is no example, the offset from it, and the symbol found there.
    beside = np.zeros((FIRST_WORD, len(offsets), stream.symbols), np.int64)
    for cells, _ in stream.blocks():
        own = np.arange(stream.margin, len(cells) - stream.margin, dtype=np.int32)
        own_cells = cells[stream.margin : -stream.margin]
        tally_cells(cells, own, CLASS_OFFSET, _NO_BINS, everywhere)
        for symbol in range(FIRST_WORD):
            _tally(cells, own[own_cells == symbol], offsets, beside[symbol])

    column_of = {offset: column for column, offset in enumerate(offsets.tolist())}
    spectra = {}
    for offset, column in column_of.items():
        # Both ends of the text are padding, so every offset sees `everywhere` from all cells together.
        values = everywhere[0] - beside[:, column].sum(axis=0)
        # A word that sees no word at this offset is seen from there at the opposite offset.
        strays = beside[:, column_of[-offset], FIRST_WORD:]
        spectra[offset] = spectrum(values), spectrum(strays)
    return spectra


def _tally(cells: Array, positions: Array, offsets: Array, counts: Array) -> None:
    """Add the cells at each offset from the positions to `counts`, (offsets, symbols)."""
    for row, offset in enumerate(offsets.tolist()):
        tally_cells(cells, positions, offset, _NO_BINS, counts[row : row + 1])
