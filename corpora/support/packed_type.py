"""Teaches numba to index a `Packed`, so that one kernel reads plain and packed arrays alike."""

import zlib
from collections.abc import Callable
from operator import getitem
from typing import Any

import numpy as np
from numba import from_dtype, types
from numba.extending import make_attribute_wrapper, models, overload, register_model, typeof_impl, unbox

from corpora.support.packed import BLOCK, BLOCK_BITS, LOW_BYTE, Packed

_INNER = {"_nrt": False, "forceinline": True}


def _item(packed: Any, index: Any) -> Any:
    """As in `Packed`, but the index may not be negative. An unsigned one spares numba the test for that."""
    at = np.uint64(index)
    base = np.int64(packed.base[at >> np.uint64(BLOCK_BITS)])
    if base < 0:
        return np.int64(packed.whole[np.uint64(-1 - base + (np.int64(index) & (BLOCK - 1)))])
    return base + ((np.int64(packed.low[at]) - base) & LOW_BYTE)


# Part of the type's name, so that no kernel is taken from the cache once the layout or its reader changes.
_EDITION = zlib.crc32(
    _item.__code__.co_code + repr((_item.__code__.co_consts, BLOCK, Packed._fields)).encode()
)


class PackedType(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: np.dtype[Any]) -> None:
        dtypes = (types.uint8, from_dtype(dtype), from_dtype(dtype))
        self.parts = [types.Array(each, 1, "C", readonly=True) for each in dtypes]
        super().__init__(f"Packed({dtype}, {_EDITION})")


class _PackedModel(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, packed: PackedType) -> None:
        super().__init__(manager, packed, list(zip(Packed._fields, packed.parts, strict=True)))


def _unboxed(packed: PackedType, value: Any, context: Any) -> Any:
    return context.unbox(types.Tuple(packed.parts), value)


def _item_for(packed: Any, index: Any) -> Callable[..., Any] | None:
    return _item if isinstance(packed, PackedType) and isinstance(index, types.Integer) else None


def _length_for(packed: Any) -> Callable[..., Any] | None:
    return (lambda packed: len(packed.low)) if isinstance(packed, PackedType) else None


typeof_impl.register(Packed)(lambda value, context: PackedType(value.dtype))
register_model(PackedType)(_PackedModel)
unbox(PackedType)(_unboxed)
for _field in Packed._fields:
    make_attribute_wrapper(PackedType, _field, _field)
overload(getitem, jit_options=_INNER)(_item_for)
overload(len, jit_options=_INNER, strict=False)(_length_for)
