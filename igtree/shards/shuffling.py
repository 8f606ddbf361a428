"""Sending each example's window to its shard.

Ids are written as variable-length integers (LEB128): seven bits a byte from the lowest, with the top bit
set in all but the last. So 5 is the byte 0x05, and 300 is 0xAC 0x02. Common words of a plain model have low
ids, and take one byte.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import xxhash

from corpora.support.arrays import Array
from corpora.support.errors import InputError
from corpora.support.jit import inner_kernel, kernel, wide
from corpora.support.parallel import slices, stop_point
from igtree.shards import records
from igtree.shards.planning import Part, Routes
from igtree.shards.streams import Stream
from igtree.shards.work import Work
from windowing.examples import Examples

_PAYLOAD_BITS = 7
_PAYLOAD = (1 << _PAYLOAD_BITS) - 1
_GOES_ON = 1 << _PAYLOAD_BITS
_MOST_BYTES = 5  # Of an int32.


class _Segment(NamedTuple):
    """Where one shard's windows are in the data of one file. It is a row of the file's table."""

    start: int
    end: int
    windows: int
    checksum: int


class Shuffled(NamedTuple):
    """One file for each stretch of the tokens, each with a segment for every shard."""

    stream: Stream
    stem: Path
    files: int

    def pieces(self, shard: int) -> Iterator[Examples]:
        """A shard's examples, a file at a time."""
        for data, windows in self._segments(shard):
            cells = np.empty(windows * self.stream.width, np.int32)
            _decode(data, cells)
            yield self._examples(cells)

    def whole(self, shard: int, examples: int) -> Examples:
        """All of a shard's examples, whose number is known from the plan."""
        cells = np.empty(examples * self.stream.width, np.int32)
        start = 0
        for data, windows in self._segments(shard):
            end = start + windows * self.stream.width
            _decode(data, cells[start:end])
            start = end
        return self._examples(cells)

    def _examples(self, cells: Array) -> Examples:
        """`cells` is the windows end to end. The caller chooses the offsets."""
        positions = np.arange(self.stream.left, len(cells), self.stream.width, dtype=np.int32)
        return Examples(cells, positions, np.empty(0, np.int64), self.stream.symbols)

    def _segments(self, shard: int) -> Iterator[tuple[Array, int]]:
        """The shard's bytes in each file, and how many windows they hold."""
        for number in range(self.files):
            stop_point()
            path = Path(f"{self.stem}-{number}")
            # Checking the whole file would read every shard's bytes, so a segment has its own checksum.
            table, data = records.load(path, verify=False)
            segment = _Segment(*table[shard].tolist())
            own = data[segment.start : segment.end]
            if _checksum(own, segment.windows) != segment.checksum:
                raise InputError(f"{path}: is damaged, so the run must start again")
            yield own, segment.windows


def shuffle(
    work: Work, name: str, stream: Stream, routes: Routes, shards: list[Part], capacity: int
) -> Shuffled:
    """`routes` has `shards` as its bins. Each task reads `capacity` tokens."""
    stretches = slices(stream.tokens.size, capacity)
    work.run("sharding", name, _split, [(stream, routes, len(shards), stretch) for stretch in stretches])
    return Shuffled(stream, work.path(name), len(stretches))


def bytes_of_ids(counts: Array) -> float:
    """The mean size of an id, given how often each occurs."""
    lowest_of_each_length = [1 << (_PAYLOAD_BITS * length) for length in range(1, _MOST_BYTES)]
    extra_bytes = sum(float(counts[lowest:].sum()) for lowest in lowest_of_each_length)
    return 1 + extra_bytes / float(counts.sum())


def _split(stream: Stream, routes: Routes, shards: int, stretch: slice) -> tuple[Array, Array]:
    """The task for one stretch of the tokens. Gives a table of segments, (shards, 4), and their bytes."""
    route = routes.router(stream.symbols)
    windows = np.zeros(shards, np.int64)
    blocks = []
    for cells, positions in stream.blocks(stretch):
        blocks.append(_encode(cells, positions, route(cells, positions), stream.left, stream.right, windows))

    # Each block is in order of shards. Take the first shard's part of every block, then the second's.
    parts = [coded[cuts[shard] : cuts[shard + 1]] for shard in range(shards) for coded, cuts in blocks]
    data = np.concatenate([np.empty(0, np.uint8), *parts])
    bounds = np.sum([cuts for _, cuts in blocks], axis=0).tolist()
    table = []
    for shard, count in enumerate(windows.tolist()):
        start, end = bounds[shard], bounds[shard + 1]
        table.append(_Segment(start, end, count, _checksum(data[start:end], count)))
    return np.array(table, np.int64).reshape(shards, len(_Segment._fields)), data


def _checksum(data: Array, windows: int) -> int:
    """63 bits, to fit in an int64."""
    return xxhash.xxh3_64_intdigest(data.data, seed=windows) >> 1


@kernel
def _encode_cells(cells: Array) -> tuple[Array, Array]:
    """The bytes of all cells, and where each cell's begin, (cells + 1,)."""
    coded = np.empty(_MOST_BYTES * len(cells), np.uint8)
    starts = np.empty(len(cells) + 1, np.uint32)
    at = 0
    for index in range(len(cells)):
        starts[index] = at
        rest = wide(cells[index])
        while rest > _PAYLOAD:
            coded[at] = (rest & _PAYLOAD) | _GOES_ON
            rest >>= _PAYLOAD_BITS
            at += 1
        coded[at] = rest
        at += 1
    starts[len(cells)] = at
    return coded, starts


@kernel
def _encode(
    cells: Array, positions: Array, bins: Array, left: int, right: int, windows: Array
) -> tuple[Array, Array]:
    """The bytes of the windows in order of their bins, and where each bin's begin, (bins + 1,).

    Adds to the number of `windows` of each bin. Windows overlap, so each cell is coded once, and a counting
    sort then copies each window's run of bytes to its bin.
    """
    coded, starts = _encode_cells(cells)
    bounds = np.zeros(len(windows) + 1, np.int64)
    for i in range(len(positions)):
        if bins[i] >= 0:
            bounds[bins[i] + 1] += starts[positions[i] + right + 1] - starts[positions[i] - left]
            windows[bins[i]] += 1
    cursors = np.empty(len(windows), np.int64)
    for shard in range(len(windows)):
        cursors[shard] = bounds[shard]
        bounds[shard + 1] += bounds[shard]

    data = np.empty(bounds[-1], np.uint8)
    for i in range(len(positions)):
        if bins[i] >= 0:
            start, end = starts[positions[i] - left], starts[positions[i] + right + 1]
            target = np.uint64(cursors[bins[i]])  # An unsigned index spares numba's test for a negative one.
            for step in range(np.uint64(end - start)):
                data[target + step] = coded[start + step]
            cursors[bins[i]] += end - start
    return data, bounds


@inner_kernel
def _decode(data: Array, cells: Array) -> None:
    """Fill `cells` with the ids in `data`.

    The lengths of ids cannot be predicted, so a branch on them would be slow. Instead every byte stores the
    id so far, and its top bit, as a factor of 1 or 0, keeps or clears the state.
    """
    at = value = shift = 0
    for byte in data:
        value |= (wide(byte) & _PAYLOAD) << shift
        cells[np.uint64(at)] = value
        top_bit = wide(byte) >> _PAYLOAD_BITS
        at += 1 - top_bit
        value *= top_bit
        shift = (shift + _PAYLOAD_BITS) * top_bit
