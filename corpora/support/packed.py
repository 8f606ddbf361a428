"""An array of whole numbers in little more than a byte each, for numbers that lie close to their neighbours.

Every item keeps its lowest byte, and every block of 32 items keeps its least item, the base. That is enough
if the block spans less than 256:

    items   1020  1023  1030        base 1020, whose low byte is 252
    low      252   255     6        the third is 1020 + (6 - 252) % 256

A block that spans more is kept whole, and its base, which is then negative, says where.
"""

from typing import Any, NamedTuple

import numpy as np

from corpora.support.arrays import Array, all_within, divide_up, frozen, index_type
from corpora.support.parallel import slices

BLOCK_BITS = 5
BLOCK = 1 << BLOCK_BITS
LOW_BYTE = 0xFF
_PACKED_AT_ONCE = 1 << 17  # Items: whole blocks, and few enough to stay in the processor's cache.


class Packed(NamedTuple):
    """It is indexed like a read-only array, from Python and, by one index at a time, from kernels."""

    low: Array  # (items,) uint8
    base: Array  # (blocks,): the least item, or -1 less the place of the block in `whole`
    whole: Array  # The items of the blocks that span too much. A short last block repeats its last item.

    @classmethod
    def of(cls, items: Array) -> "Packed":
        packer = Packer()
        parts = [packer.pack(items[part]) for part in slices(len(items), _PACKED_AT_ONCE)]
        base, whole = (np.concatenate(part, dtype=packer.dtype) for part in zip(*parts, strict=True))
        return cls(frozen(items.astype(np.uint8)), frozen(base), frozen(whole))

    @property
    def dtype(self) -> np.dtype[Any]:
        return self.base.dtype

    def __len__(self) -> int:
        return len(self.low)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.asarray(self[:], dtype)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            start, stop, step = index.indices(len(self))
            return self._run(start, max(start, stop)) if step == 1 else self._at(np.arange(start, stop, step))
        if isinstance(index, int | np.integer):
            return self._one(range(len(self.low))[index])
        return self._at(np.asarray(index))

    def _one(self, index: int) -> int:
        base = self.base.item(index >> BLOCK_BITS)
        if base < 0:
            return self.whole.item(-1 - base + index % BLOCK)
        return base + ((self.low.item(index) - base) & LOW_BYTE)

    def _at(self, indices: Array) -> Array:
        """None may be negative."""
        base = self.base[indices >> BLOCK_BITS]
        items = base + (self.low[indices] - base.astype(np.uint8))
        is_whole = base < 0
        items[is_whole] = self.whole[-1 - base[is_whole] + indices[is_whole] % BLOCK]
        return items

    def _run(self, start: int, stop: int) -> Array:
        base = self.base[start >> BLOCK_BITS : divide_up(stop, BLOCK)]
        before = start % BLOCK
        blocks = _in_blocks(self.low[start - before : stop])
        items = base[:, None] + (blocks - base.astype(np.uint8)[:, None])
        if len(kept_whole := (base < 0).nonzero()[0]):
            items[kept_whole] = self.whole[-1 - base[kept_whole, None] + np.arange(BLOCK)]
        return items.ravel()[before : before + stop - start]

    def has_sound_sizes(self) -> bool:
        return (
            self.low.dtype == np.uint8
            and self.base.dtype == self.whole.dtype
            and self.base.dtype.kind == "i"
            and len(self.base) == divide_up(len(self), BLOCK)
        )

    def are_sound_bases(self, bases: Array) -> bool:
        """Whether these of its bases, which came from a file, lead neither out of `whole` nor of the type."""
        last_place = len(self.whole) - BLOCK
        return all_within(bases, min(0, -1 - last_place), np.iinfo(self.dtype).max - LOW_BYTE + 1)


class Packer:
    """Makes `base` and `whole` a piece at a time. Each piece but the last must be of whole blocks."""

    def __init__(self) -> None:
        self._kept_whole = 0  # Items so far.
        self._largest = 0

    @property
    def dtype(self) -> np.dtype[Any]:
        """The type that holds all so far. It depends on the items, and not on the type that they came in."""
        return np.dtype(index_type(max(self._largest + LOW_BYTE, self._kept_whole)))

    def pack(self, items: Array) -> tuple[Array, Array]:
        blocks = _in_blocks(items)
        starts = np.arange(0, len(items), BLOCK)
        base, highest = np.minimum.reduceat(items, starts), np.maximum.reduceat(items, starts)
        too_wide = np.flatnonzero((highest - base > LOW_BYTE) | (base < 0))
        base = base.astype(np.int64)
        base[too_wide] = -1 - self._kept_whole - BLOCK * np.arange(len(too_wide))
        self._kept_whole += BLOCK * len(too_wide)
        self._largest = max(self._largest, int(highest.max(initial=0)))
        return base, blocks[too_wide].ravel()


def _in_blocks(items: Array) -> Array:
    """(blocks, BLOCK), filled up with the last item."""
    if lacking := -len(items) % BLOCK:
        items = np.concatenate([items, np.repeat(items[-1:], lacking)])
    return items.reshape(-1, BLOCK)
