"""A corpus as token ids in a file, so that its size is not limited by memory."""

import os
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from corpora.support.arrays import Array, release_freed_memory, with_room
from corpora.support.parallel import stop_point
from corpora.tokens.stream import Corpus, TokenStream
from corpora.tokens.vocabulary import EDGE, UNKNOWN
from igtree.shards import records
from igtree.shards.work import Work
from windowing.muting import count_ids

BLOCK = 1 << 18  # Tokens.
_ID_BYTES = 4
_COUNTER_BYTES = 70  # For each word, in each further thread.
_PATIENCE = 100_000_000  # Tokens that are read on, past too small a budget, to name the one that would do.


class TokenFile(NamedTuple):
    """Ids as int32, with nothing else in the file."""

    path: str
    size: int  # In tokens.

    @property
    def nbytes(self) -> int:
        return _ID_BYTES * self.size

    def blocks(
        self, margin: int = 0, every: int = 1, part: slice = slice(None)
    ) -> Iterator[tuple[int, Array]]:
        """Yield (position, ids) for each block, or for one in `every`, with `margin` more on each side.

        The position is that of the block without its margin. Beyond the file's ends, a margin is EDGE.
        """
        begin, stop, _ = part.indices(self.size)
        for start in range(begin, stop, BLOCK * every):
            stop_point()
            end = min(start + BLOCK, stop)
            left, right = min(margin, start), min(margin, self.size - end)  # What the file has of them.
            ids = np.fromfile(
                self.path, np.int32, left + end - start + right, offset=_ID_BYTES * (start - left)
            )
            yield start, np.pad(ids, (margin - left, margin - right), constant_values=EDGE)


class Spool(NamedTuple):
    """A corpus on disk. Its ids are those of forms, the words as written, in order of first appearance."""

    tokens: TokenFile
    counts: Array  # (forms,) int64
    text: Array  # The forms in UTF-8, with line feeds between them.
    source_ends: list[int]  # Where among the tokens each source that was read ends.

    def forms(self) -> list[str]:
        return self.text.tobytes().decode().split("\n")

    @property
    def examples(self) -> int:
        return int(self.counts[UNKNOWN:].sum())  # A corpus may itself have unknown words.


def read_or_spool(stream: TokenStream, work: Work, bytes_a_token: float) -> Corpus | Spool:
    """The corpus in memory, if training there at `bytes_a_token` would keep to the budget."""
    if work.has("words"):
        return spool(stream, work)
    if work.budget.is_small:
        stream.be_frugal()
    pieces = iter(stream)
    held, size = np.empty(0, np.int32), 0
    for ids in pieces:
        held = with_room(held, size + len(ids))
        held[size : size + len(ids)] = ids
        size += len(ids)
        counters = _COUNTER_BYTES * stream.word_count * (work.threads - 1)
        if size * bytes_a_token + counters > work.budget.room(stream.word_count):
            all_pieces = chain(_drained([held[:size]]), pieces)
            del held
            return spool(stream, work, all_pieces)
    corpus = Corpus(held[:size], stream.words(), stream.padding, tuple(stream.source_ends))
    stream.release()
    return corpus


def _drained(held: list[Array]) -> Iterator[Array]:
    """Empties the list as it goes, so that each piece is freed once it is written."""
    while held:
        yield held.pop(0)


def spool(stream: TokenStream, work: Work, pieces: Iterable[Array] | None = None) -> Spool:
    """Write the stream's ids, unless an earlier run has. `pieces` are those ids, if reading has begun."""
    path = work.path("tokens.raw")
    if not work.has("words"):
        counts, size = np.zeros(0, np.int64), 0
        with path.open("wb") as file:
            for ids in stream if pieces is None else pieces:
                size += len(ids)
                work.disk_needed = max(_ID_BYTES * size, stream.total_bytes or 0)
                file.write(ids.data)
                earlier_counts = counts  # Shorter, if this piece brought new words.
                counts = count_ids(ids, stream.word_count)
                counts[: len(earlier_counts)] += earlier_counts
                if work.budget.is_small:
                    release_freed_memory()
                if size > _PATIENCE:
                    work.budget.require(stream.word_count, 0, " for the words so far, and more for the rest")
            file.flush()
            os.fsync(file.fileno())
        text = np.frombuffer(stream.spelled_words(), np.uint8)
        records.save(work.path("words"), (size, counts, text, stream.source_ends))
        stream.release()
        release_freed_memory()
    size, counts, text, source_ends = records.load(work.path("words"))
    return Spool(TokenFile(str(path), size), counts, text, source_ends)
