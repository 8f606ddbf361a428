"""A corpus as token ids in a file, so that its size is not limited by memory."""

import os
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from corpora.arrays import Array, join_and_release
from corpora.parallel import stop_point
from corpora.stream import Corpus, TokenStream
from corpora.vocabulary import FIRST_WORD
from igtree.cluster import records
from igtree.cluster.work import Work
from windowing.muting import count_ids

BLOCK = 1 << 20
_COUNTER_BYTES = 70  # For each word, in each further thread.
_PATIENCE = 100_000_000  # Tokens that are read on, past too small a budget, to name the one that would do.


class TokenFile(NamedTuple):
    path: str
    size: int

    def blocks(
        self, margin: int = 0, every: int = 1, part: slice = slice(None)
    ) -> Iterator[tuple[int, Array]]:
        """Yield (position, ids) for each block, or for one in `every`, with `margin` more on each side."""
        begin, stop, _ = part.indices(self.size)
        for start in range(begin, stop, BLOCK * every):
            stop_point()
            end = min(start + BLOCK, stop)
            first, last = max(start - margin, 0), min(end + margin, self.size)
            ids = np.fromfile(self.path, np.int32, last - first, offset=4 * first)
            yield start, np.pad(ids, (first - (start - margin), end + margin - last))


class Spool(NamedTuple):
    tokens: TokenFile
    counts: Array  # (forms,) int64
    text: Array  # The forms in UTF-8, with line feeds between them.

    def forms(self) -> list[str]:
        return self.text.tobytes().decode().split("\n")

    @property
    def examples(self) -> int:
        return int(self.counts[FIRST_WORD:].sum())


def read_or_spool(stream: TokenStream, work: Work, bytes_a_token: float) -> Corpus | Spool:
    """The corpus in memory, if training there at `bytes_a_token` would keep to the budget."""
    if work.has("words"):
        return spool(stream, work)
    pieces, held, size = iter(stream), [], 0
    for ids in pieces:
        held.append(ids)
        size += len(ids)
        counters = _COUNTER_BYTES * stream.word_count * (work.threads - 1)
        if size * bytes_a_token + counters > work.budget.room(stream.word_count):
            return spool(stream, work, chain((held.pop(0) for _ in range(len(held))), pieces))
    return Corpus(join_and_release(held, np.int32), stream.words(), stream.padding, tuple(stream.source_ends))


def spool(stream: TokenStream, work: Work, pieces: Iterable[Array] | None = None) -> Spool:
    path = work.path("tokens.raw")
    if not work.has("words"):
        counts, size = np.zeros(0, np.int64), 0
        with path.open("wb") as file:
            for ids in stream if pieces is None else pieces:
                size += len(ids)
                work.disk_needed = max(4 * size, stream.total_bytes or 0)
                file.write(ids.data)
                more = count_ids(ids, stream.word_count)
                more[: len(counts)] += counts
                counts = more
                if size > _PATIENCE:
                    work.budget.require(stream.word_count, 0, " for the words so far, and more for the rest")
            file.flush()
            os.fsync(file.fileno())
        text = np.frombuffer("\n".join(stream.words()).encode(), np.uint8)
        records.save(work.path("words"), (size, counts, text))
        stream.release()
    size, counts, text = records.load(work.path("words"))
    return Spool(TokenFile(str(path), size), counts, text)
