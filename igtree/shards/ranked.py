"""A ranked model from a token file, alone or added to an older model."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from corpora.support.arrays import Array, bounds_of, divide_up, index_type, release_freed_memory
from corpora.support.progress import phase
from igtree.shards import records
from igtree.shards.adding import Addition, add_sharded
from igtree.shards.forecasting import Planned, reserve_disk
from igtree.shards.joining import Joined, Stretch, in_whole_blocks
from igtree.shards.sizing import size_shards
from igtree.shards.spool import Spool
from igtree.shards.streams import Numbers, Stream
from igtree.shards.subtrees import grow_sharded
from igtree.shards.work import Work
from igtree.trie.layout import counts_only
from igtree.trie.modelfile import Streamed, open_model, write_model
from igtree.words.ranked.casing import capital_rate
from igtree.words.ranked.compact import Limits, choose_forms, compacted, least_count
from igtree.words.ranked.counting import COUNTS, forms_to_keep, numbered_forms, unite
from igtree.words.ranked.pruning import Candidates
from igtree.words.ranked.smoothing import (
    BLOCK_BITS,
    CROWDED,
    WIDE_BITS,
    Smoothing,
    block_maxima,
    crowded_sums,
    discounted,
    discounts_from,
    small_counts,
)
from igtree.words.ranked.spellings import Spellings
from igtree.words.ranked.stored import Settings, Stored
from igtree.words.ranked.training import counts_of
from igtree.words.ranked.weighting import Weighting

_PRUNING_BYTES = 200  # For each count that pruning has to weigh.
# The memory that growing takes for each example, and for each token of its context.
_EXAMPLE_BYTES = 160
_LEVEL_BYTES = 35
# Adding two tries, for each class count: in memory while its shard is merged, and on disk after that.
_MERGING_BYTES, _MERGED_BYTES = 120, 20
_FEWEST_MERGED, _MOST_MERGED = 200_000, 8_000_000  # Counts in a shard.


def train_ranked_sharded(work: Work, spool: Spool, settings: Settings, depth: int, limits: Limits) -> Stored:
    """The whole model if it keeps to `limits`, and else a pruned one. `depth` is the longest context.

    An unpruned result must be written before `work` ends.
    """
    if limits.may_stay_whole(settings.tokens):
        whole = _whole(work, spool, settings, depth, limits.attached)
        if limits.max_size is None or whole.size() <= limits.max_size:
            return whole
    return _pruned(work, spool, settings, depth, limits)


def update_ranked_sharded(work: Work, spool: Spool, old: Stored, release_old: Callable[[], None]) -> Stored:
    """The new text becomes a model of its own, and then the two files are added up.

    `release_old` frees the memory of what has been read of the old one. The result must be written before
    `work` ends.
    """
    forms = len(old.spellings.shape) + len(spool.counts)
    room = work.budget.require(forms, _FEWEST_MERGED * _MERGING_BYTES, numbered=True)
    capacity = min(room // _MERGING_BYTES, _MOST_MERGED)
    path = work.path("added.raw")
    if not path.exists():
        settings = old.settings._replace(tokens=spool.examples)
        write_model(path, *_whole(work, spool, settings, len(old.trie.offsets), {}).contents())
    work.discard("whole")
    with open_model(path, "ranked", frugal=True) as file:
        added = Stored.read(file)

    def release() -> None:
        release_old()
        file.release()

    spellings, tries, casings, tokens = unite(counts_of(old), counts_of(added))
    release_freed_memory()
    entries = sum(len(side.trie.tally) for side in (*tries, *casings))
    work.reserve(spool.tokens.nbytes + file.size + _MERGED_BYTES * entries)
    of_forms = Addition(casings, len(spellings.shape), tokens, has_continuations=False, release=release)
    of_words = Addition(tries, len(spellings.words), tokens, has_continuations=True, release=release)
    casing = add_sharded(work, "sum-casing", of_forms, capacity)
    trie = add_sharded(work, "sum-contexts", of_words, capacity)
    return _stored(old.settings._replace(tokens=tokens), spellings, trie, casing, old.attached)


def _whole(work: Work, spool: Spool, settings: Settings, depth: int, attached: dict[str, Array]) -> Stored:
    forms = spool.forms()
    spellings, new_ids = numbered_forms(forms, forms_to_keep(forms, spool.counts, settings.mute))
    del forms
    casing, trie = _count(work, "whole", spool, spellings, new_ids, depth, keep_raw=False)
    return _stored(settings, spellings, trie, casing, attached)


@phase("smoothing", None)
def _stored(
    settings: Settings, spellings: Spellings, trie: Joined, casing: Joined, attached: dict[str, Array]
) -> Stored:
    settings = settings._replace(capital_rate=_capital_rate(casing, spellings))
    packed = trie.packed()
    return Stored(
        settings, spellings, packed, _smoothing(trie, packed.tally.dtype), casing.packed(), attached
    )


def _pruned(work: Work, spool: Spool, settings: Settings, depth: int, limits: Limits) -> Stored:
    """Counts on disk, and then prunes in memory those counts that are high enough to have a chance."""

    def read_forms(span: slice, margin: int) -> Iterator[Array]:
        return (ids[: len(ids) - margin] for _, ids in spool.tokens.blocks(margin, part=span))

    forms, weighting = spool.forms(), Weighting.of(spool.source_ends, limits.weights)
    weighted = weighting.uses(read_forms, spool.counts)
    kept, merged = choose_forms(forms, spool.counts, weighted, settings.mute, limits)
    spellings, new_ids = numbered_forms(forms, kept)
    del forms
    casing, trie = _count(work, "pruned", spool, spellings, new_ids[merged], depth, keep_raw=True)
    least = least_count((stretch.raw_tally() for stretch in trie.stretches()), limits)
    entries = sum(int(np.count_nonzero(stretch.raw_tally() >= least)) for stretch in trie.stretches())
    needed = _PRUNING_BYTES * max(entries, casing.entries)
    work.budget.require(len(spool.counts), needed, ", or a higher --min-count")
    word_of = spellings.word_of_forms()[new_ids[merged]]

    def read_words(span: slice, margin: int) -> Iterator[Array]:
        return map(word_of.take, read_forms(span, margin))

    candidates = weighting.weighed(read_words, _candidates(trie, least), len(spellings.words))
    return compacted(settings, spellings, casing.loaded(), candidates, limits)


def _count(
    work: Work, name: str, spool: Spool, spellings: Spellings, new_ids: Array, depth: int, *, keep_raw: bool
) -> tuple[Joined, Joined]:
    """Two tries: of the forms written after each word, and of the words seen after each context."""
    sizes = size_shards(work, len(spool.counts), spool.examples, _EXAMPLE_BYTES + _LEVEL_BYTES * depth)
    word_of = spellings.word_of_forms()
    numbers = work.path(f"{name}-numbers")
    records.save(numbers, Numbers(new_ids, word_of, spellings.role))
    offsets = -np.arange(1, depth + 1, dtype=np.int64)
    casing = Stream(spool.tokens, numbers, "casing", left=1, right=0, symbols=len(word_of))
    contexts = Stream(spool.tokens, numbers, "contexts", left=depth, right=0, symbols=len(spellings.words))
    tries = [
        Planned(casing, offsets[:1], COUNTS, spool.examples),
        Planned(contexts, offsets, COUNTS, spool.tokens.size, keep_raw),
    ]
    reserve_disk(work, tries, np.bincount(word_of[new_ids], spool.counts), sizes.capacity)
    return (
        grow_sharded(work, f"{name}-casing", casing, offsets[:1], COUNTS, sizes),
        grow_sharded(work, f"{name}-contexts", contexts, offsets, COUNTS, sizes, keep_raw=keep_raw),
    )


def _capital_rate(casing: Joined, spellings: Spellings) -> float:
    """The root's first child is the start of a sentence."""
    first = next(stretch for stretch in casing.stretches() if stretch.depth == 1)
    return capital_rate(first.trie, spellings, first.nodes.start)


def _discounts(trie: Joined) -> Array:
    counts = np.zeros((len(trie.offsets) + 1, 4), np.int64)  # For each level, its tallies of 1 to 4.
    for stretch in trie.stretches():
        counts[stretch.depth] += small_counts(stretch.tally())
    return discounts_from(counts)


def _smoothing(trie: Joined, tally_type: np.dtype[Any]) -> Smoothing:
    """The tables that smoothing in memory would give. The large ones are streamed, a stretch at a time."""
    kept, passed = discounted(_discounts(trie))
    no_rest = np.empty(0, np.uint8)

    def crowded_in(stretch: Stretch) -> Array:
        return np.flatnonzero(stretch.classes() > CROWDED)

    def crowded_nodes() -> Iterator[Array]:
        nodes_before = 0
        for stretch in trie.stretches():
            yield nodes_before + crowded_in(stretch)
            nodes_before += stretch.size

    def sums(stretch: Stretch) -> Array:
        nodes = stretch.nodes.start + crowded_in(stretch)
        levels = np.full(len(nodes), stretch.depth)
        return crowded_sums(stretch.trie, kept, passed, no_rest, nodes, levels)

    def maxima(block_size: int) -> Streamed:
        def chunks() -> Iterator[Array]:
            for tally in in_whole_blocks(map(Stretch.tally, trie.stretches()), block_size):
                yield block_maxima(tally, block_size)

        return Streamed(tally_type, divide_up(trie.entries, block_size), chunks)

    crowded = sum(map(len, crowded_nodes()))
    streamed: dict[str, Any] = {
        "crowded": Streamed(np.dtype(np.int64), crowded, crowded_nodes),
        "crowded_sums": trie.column(np.float64, 2 * crowded, sums),
        "block_max": maxima(1 << BLOCK_BITS),
        "wide_max": maxima(1 << WIDE_BITS),
    }
    return Smoothing(kept=kept, passed=passed, rest=no_rest, **streamed)


class _Kept(NamedTuple):
    """The nodes that keep any count. "Old" numbers are those of the joined trie."""

    old_node: Array  # (nodes,)
    old_first_child: Array  # (nodes,)
    value: Array  # (nodes,)
    classes: Array  # (nodes,): how many it keeps
    total: Array  # (nodes,): the sum of its counts, dropped ones included
    count_class: Array  # (entries,)
    tally: Array  # (entries,)


def _candidates(trie: Joined, least: int) -> Candidates:
    """The trie of the raw counts of at least `least`, and all of the root's, in memory."""
    by_field = zip(*_kept_of_stretches(trie, least), strict=True)
    kept = _Kept(*map(np.concatenate, by_field))
    nodes = len(kept.value)
    # A node's children start at the first kept node that is not before its old first child.
    first_child = np.append(np.searchsorted(kept.old_node, kept.old_first_child), nodes)
    counts = counts_only(
        offsets=trie.offsets,
        value=kept.value,
        first_child=first_child.astype(index_type(nodes)),
        first_count=bounds_of(kept.classes),
        count_class=kept.count_class,
        tally=kept.tally,
    )
    return Candidates(counts, np.ones(len(kept.tally), np.float32), kept.total, _discounts(trie))


def _kept_of_stretches(trie: Joined, least: int) -> Iterator[_Kept]:
    first_node, first_child = 0, 1  # Of the next stretch, in the joined trie.
    for stretch in trie.stretches():
        raw, children = stretch.raw_tally(), stretch.children()
        is_kept = raw >= least if stretch.depth > 0 else np.ones(len(raw), bool)
        first_entries = bounds_of(stretch.classes())[:-1]
        kept_classes = np.add.reduceat(is_kept, first_entries, dtype=np.int64)
        nodes = np.flatnonzero(kept_classes)
        children_before = children.cumsum(dtype=np.int64) - children
        yield _Kept(
            old_node=first_node + nodes,
            old_first_child=first_child + children_before[nodes],
            value=stretch.values()[nodes],
            classes=kept_classes[nodes],
            total=np.add.reduceat(raw, first_entries, dtype=np.int64)[nodes],
            count_class=stretch.trie.count_class[stretch.entries][is_kept].astype(np.int32),
            tally=raw[is_kept].astype(trie.tally_type),
        )
        first_node += stretch.size
        first_child += int(children.sum())
