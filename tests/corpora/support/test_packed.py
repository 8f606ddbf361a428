import numpy as np
import pytest

from corpora.support import packed as packing
from corpora.support.jit import kernel
from corpora.support.packed import Packed

RNG = np.random.default_rng(0)
ITEMS = {
    "one": np.array([7]),
    "at the edge of a byte": np.array([1000, 1255] * 16 + [1000, 1256] * 16 + [3]),
    "bounds": RNG.zipf(2.0, 1000).cumsum(),
    "tallies": RNG.zipf(1.7, 999),
    "past two billion": 2**31 - 300 + RNG.zipf(2.0, 500).cumsum(),
    "negative": np.array([5, -3, 4]),
}


@kernel
def unpacked(packed):
    items = np.empty(len(packed), np.int64)
    for at in range(len(packed)):
        items[at] = packed[at]
    return items


@pytest.mark.parametrize("name", ITEMS)
def test_every_way_of_reading_gives_the_items(monkeypatch, name):
    monkeypatch.setattr(packing, "_PACKED_AT_ONCE", 64)
    items = ITEMS[name]
    packed = Packed.of(items)
    assert packed.has_sound_sizes() and packed.are_sound_bases(packed.base)
    assert unpacked(packed).tolist() == np.asarray(packed).tolist() == items.tolist()
    assert [packed[at] for at in range(-len(items), len(items))] == 2 * items.tolist()
    indices = RNG.integers(len(items), size=50)
    for index in (indices, slice(5, 70), slice(32, 64), slice(40, 3), slice(-3, 10**6), slice(None, None, 7)):
        assert packed[index].tolist() == items[index].tolist()
    with pytest.raises(IndexError):
        packed[len(items)]


def test_only_a_block_that_spans_more_than_a_byte_is_kept_whole():
    assert Packed.of(ITEMS["at the edge of a byte"]).base.tolist() == [1000, -1, 3]


def test_a_base_that_leads_outside_is_unsound():
    packed = Packed.of(ITEMS["at the edge of a byte"])
    assert not packed.are_sound_bases(np.array([-2]))
    assert not packed.are_sound_bases(np.array([2**31 - 100]))
