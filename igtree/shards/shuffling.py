"""Sending each example's window to its shard. An id takes a byte for every seven bits of it."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import xxhash

from corpora.arrays import Array
from corpora.errors import InputError
from corpora.jit import inner_kernel, kernel, wide
from corpora.parallel import slices, stop_point
from igtree.cluster import records
from igtree.cluster.planning import Part, Routes
from igtree.cluster.streams import Stream
from igtree.cluster.work import Work
from windowing.examples import Examples


class Shuffled(NamedTuple):
    """One file for each stretch of the tokens, each with a segment for every shard."""

    stream: Stream
    stem: Path
    files: int

    def pieces(self, shard: int) -> Iterator[Examples]:
        for data, rows in self._segments(shard):
            cells = np.empty(rows * self.stream.width, np.int32)
            _decode(data, cells)
            yield self._examples(cells)

    def whole(self, shard: int, examples: int) -> Examples:
        cells, at = np.empty(examples * self.stream.width, np.int32), 0
        for data, rows in self._segments(shard):
            _decode(data, cells[at : (at := at + rows * self.stream.width)])
        return self._examples(cells)

    def _examples(self, cells: Array) -> Examples:
        positions = np.arange(self.stream.left, len(cells), self.stream.width, dtype=np.int32)
        return Examples(cells, positions, np.empty(0, np.int64), self.stream.symbols)

    def _segments(self, shard: int) -> Iterator[tuple[Array, int]]:
        for path in (Path(f"{self.stem}-{number}") for number in range(self.files)):
            stop_point()
            table, data = records.load(path, verify=False)
            start, end, rows, checksum = table[shard].tolist()
            if _checksum(data[start:end], rows) != checksum:
                raise InputError(f"{path}: is damaged, so the run must start again")
            yield data[start:end], rows


def shuffle(
    work: Work, name: str, stream: Stream, routes: Routes, shards: list[Part], capacity: int
) -> Shuffled:
    parts = slices(stream.tokens.size, capacity)
    work.run("sharding", name, _split, [(stream, routes, len(shards), part) for part in parts])
    return Shuffled(stream, work.path(name), len(parts))


def bytes_of_ids(counts: Array) -> float:
    """The mean size of an id, given how often each occurs."""
    return sum(float(counts[1 << 7 * extra :].sum()) for extra in range(1, 5)) / float(counts.sum()) + 1


def _split(stream: Stream, routes: Routes, shards: int, part: slice) -> tuple[Array, Array]:
    route, blocks, rows = routes.router(stream.symbols), [], np.zeros(shards, np.int64)
    for cells, positions in stream.blocks(part):
        blocks.append(_encode(cells, positions, route(cells, positions), stream.left, stream.right, rows))
    segments = [data[bounds[shard] : bounds[shard + 1]] for shard in range(shards) for data, bounds in blocks]
    bounds, data = (
        np.sum([bounds for _, bounds in blocks], axis=0),
        np.concatenate([np.empty(0, np.uint8), *segments]),
    )
    table = np.column_stack([bounds[:-1], bounds[1:], rows, rows])
    table[:, 3] = [_checksum(data[start:end], count) for start, end, count in table[:, :3].tolist()]
    return table, data


def _checksum(data: Array, rows: int) -> int:
    return xxhash.xxh3_64_intdigest(data.data, rows) >> 1


@kernel
def _encode(
    cells: Array, positions: Array, bins: Array, left: int, right: int, rows: Array
) -> tuple[Array, Array]:
    """The windows in order of their bins, and where each bin starts. Adds to the number of `rows` of each."""
    coded, starts, at = np.empty(5 * len(cells), np.uint8), np.empty(len(cells) + 1, np.uint32), 0
    for index in range(len(cells)):
        starts[index], rest = at, wide(cells[index])
        while rest > 127:
            coded[at], rest, at = rest & 127 | 128, rest >> 7, at + 1
        coded[at], at = rest, at + 1
    starts[len(cells)] = at
    bounds = np.zeros(len(rows) + 2, np.int64)
    for i in range(len(positions)):
        if bins[i] >= 0:
            bounds[bins[i] + 2] += starts[positions[i] + right + 1] - starts[positions[i] - left]
            rows[bins[i]] += 1
    for shard in range(len(rows)):
        bounds[shard + 2] += bounds[shard + 1]
    data = np.empty(bounds[-1], np.uint8)
    for i in range(len(positions)):
        if bins[i] >= 0:
            first, last = starts[positions[i] - left], starts[positions[i] + right + 1]
            target = np.uint64(bounds[bins[i] + 1])
            for step in range(np.uint64(last - first)):
                data[target + step] = coded[first + step]
            bounds[bins[i] + 1] += last - first
    return data, bounds[:-1]


@inner_kernel
def _decode(data: Array, cells: Array) -> None:
    """Without branches, which the lengths would defeat."""
    at = value = shift = 0
    for byte in data:
        value |= (wide(byte) & 127) << shift
        cells[np.uint64(at)] = value
        goes_on = wide(byte) >> 7
        at, value, shift = at + 1 - goes_on, value * goes_on, (shift + 7) * goes_on
