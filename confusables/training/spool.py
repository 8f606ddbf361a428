"""A corpus as token ids in a temporary file, so that its size is not limited by memory."""

from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from corpora.arrays import Array
from corpora.errors import InputError, describe_os_error
from corpora.stream import TokenStream

BLOCK = 1 << 20


class Spool:
    def __init__(self, stream: TokenStream, file: BinaryIO, folder: str) -> None:
        self._file, self.size = file, 0
        counts = np.zeros(0, np.int64)
        try:
            for ids in stream:
                file.write(ids.data)
                self.size += len(ids)
                more = np.bincount(ids, minlength=len(counts))
                more[: len(counts)] += counts
                counts = more
            file.flush()
        except OSError as error:
            raise InputError(
                f"{folder}: cannot hold the tokens: {describe_os_error(error)}; they take 4 bytes each, "
                f"over {4 * self.size:,} in all (TMPDIR names another folder)"
            ) from None
        self.forms = stream.words()
        self.counts = np.pad(counts, (0, len(self.forms) - len(counts)))

    def blocks(self, margin: int = 0, every: int = 1) -> Iterator[tuple[int, Array]]:
        """Yield (position, ids) for each block, or for one in `every`, with `margin` more on each side."""
        for start in range(0, self.size, BLOCK * every):
            end = min(start + BLOCK, self.size)
            first, last = max(start - margin, 0), min(end + margin, self.size)
            self._file.seek(4 * first)
            ids = np.frombuffer(self._file.read(4 * (last - first)), np.int32)
            yield start, np.pad(ids, (first - (start - margin), end + margin - last))
