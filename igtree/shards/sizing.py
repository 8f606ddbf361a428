"""How large a shard may be."""

from typing import NamedTuple

from igtree.cluster.work import Work

_FEWEST, _MOST = 100_000, 8_000_000  # Larger shards are no faster, and more is lost when one is cut off.
_TASK, _SYMBOL = 60_000_000, 100  # What a task takes whatever its shard, and for each word.
_SHARDS_A_SLOT = 4


class Sizes(NamedTuple):
    capacity: int  # Examples in a shard.
    room: int  # Bytes for a task.


def size_shards(work: Work, words: int, examples: int, bytes_an_example: int) -> Sizes:
    """Also lowers the number of threads, if the budget has no room for all."""
    fixed = _TASK + _SYMBOL * words
    least = fixed + _FEWEST * bytes_an_example
    room = work.budget.require(words, least * work.least_threads, numbered=True)
    work.threads = min(work.threads, room // least)
    each = room // work.threads - fixed
    even = max(examples // (_SHARDS_A_SLOT * work.runner.slots), _FEWEST)
    capacity = min(each // bytes_an_example, even, _MOST, 2**30 // bytes_an_example * 4)
    # A resumed run keeps its shards, if they still fit.
    earlier = work.result("sizes", lambda: (capacity, each))
    return (
        Sizes(*earlier)
        if earlier[0] <= each // bytes_an_example and earlier[1] <= 1.1 * each
        else Sizes(capacity, each)
    )
