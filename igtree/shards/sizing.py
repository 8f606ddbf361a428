"""How large a shard may be."""

from typing import NamedTuple

from igtree.shards.work import Work

# Examples in a shard. Larger shards are no faster, and more is lost when one is cut off.
FEWEST_EXAMPLES = 100_000
_MOST = 8_000_000
# What a task takes whatever its shard, and for each word.
_TASK_BYTES = 15_000_000
_SYMBOL_BYTES = 70
_SHARDS_A_SLOT = 4  # So that the tasks that run at once end at about the same time.
_ROOM_TOLERANCE = 1.1


class Sizes(NamedTuple):
    capacity: int  # Examples in a shard.
    room: int  # Bytes for a task.


def size_shards(work: Work, words: int, examples: int, bytes_an_example: int) -> Sizes:
    """Also lowers the number of threads, if the budget has no room for all."""
    overhead = _TASK_BYTES + _SYMBOL_BYTES * words
    smallest_task = overhead + FEWEST_EXAMPLES * bytes_an_example
    all_room = work.budget.require(words, smallest_task * work.least_threads, numbered=True)
    work.threads = min(work.threads, all_room // smallest_task)

    room = all_room // work.threads - overhead
    fitting = room // bytes_an_example
    even_share = max(examples // (_SHARDS_A_SLOT * work.runner.slots), FEWEST_EXAMPLES)
    addressable = 2**30 // bytes_an_example * 4  # Positions in a shard's cells are int32.
    sizes = Sizes(capacity=min(fitting, even_share, _MOST, addressable), room=room)

    # A resumed run keeps its shards, if they still fit.
    earlier = Sizes(*work.result("sizes", tuple, sizes))
    if earlier.capacity <= fitting and earlier.room <= _ROOM_TOLERANCE * room:
        return earlier
    return sizes
