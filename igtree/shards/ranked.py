"""A ranked model from a token file."""

from collections.abc import Iterable, Iterator

import numpy as np

from corpora.arrays import Array, bounds_of, index_type
from corpora.errors import InputError
from corpora.progress import phase
from igtree.cluster import records
from igtree.cluster.joining import Joined, Stretch
from igtree.cluster.shuffling import bytes_of_ids
from igtree.cluster.sizing import size_shards
from igtree.cluster.spool import Spool
from igtree.cluster.streams import Numbers, Stream
from igtree.cluster.subtrees import grow_sharded
from igtree.cluster.work import Work
from igtree.trie.layout import counts_only
from igtree.trie.modelfile import Streamed
from igtree.words.ranked.casing import capital_rate
from igtree.words.ranked.compact import Limits, choose_forms, compacted, least_count
from igtree.words.ranked.counting import COUNTS, forms_to_keep, numbered_forms
from igtree.words.ranked.pruning import Candidates
from igtree.words.ranked.smoothing import (
    BLOCK_BITS,
    CROWDED,
    WIDE_BITS,
    Smoothing,
    crowded_sums,
    discounted,
    discounts_from,
    small_counts,
)
from igtree.words.ranked.spellings import Spellings
from igtree.words.ranked.stored import Settings, Stored

_PRUNING_BYTES = 200  # For each count that pruning has to weigh.


def train_ranked_sharded(work: Work, spool: Spool, settings: Settings, depth: int, limits: Limits) -> Stored:
    """An unpruned result must be written before `work` ends."""
    if limits.may_stay_whole(settings.tokens):
        spellings, new_ids = numbered_forms(
            forms := spool.forms(), forms_to_keep(forms, spool.counts, settings.mute)
        )
        del forms
        casing, trie = _count(work, "whole", spool, spellings, new_ids, depth)
        whole = Stored(
            _with_rate(settings, casing, spellings),
            spellings,
            trie.streamed(),
            _smoothing(trie),
            casing.streamed(),
            limits.attached,
        )
        if limits.max_size is None or whole.size() <= limits.max_size:
            return whole
    if limits.is_weighted:
        raise InputError("--weight needs the corpus in memory; leave out --scheduler, and raise --memory")
    forms = spool.forms()
    kept, merged = choose_forms(forms, spool.counts, spool.counts.astype(float), settings.mute, limits)
    spellings, new_ids = numbered_forms(forms, kept)
    del forms
    casing, trie = _count(work, "pruned", spool, spellings, new_ids[merged], depth)
    least = least_count((each.raw[each.entries] for each in trie.stretches()), limits)
    entries = sum(int(np.count_nonzero(each.raw[each.entries] >= least)) for each in trie.stretches())
    work.budget.require(
        len(spool.counts), _PRUNING_BYTES * max(entries, casing.entries), ", or a higher --min-count"
    )
    return compacted(settings, spellings, casing.loaded(), _candidates(trie, least), limits)


def _count(
    work: Work, name: str, spool: Spool, spellings: Spellings, new_ids: Array, depth: int
) -> tuple[Joined, Joined]:
    sizes = size_shards(work, len(spool.counts), spool.examples, 160 + 35 * depth)
    word_of = spellings.word_of_forms()
    mean_bytes = bytes_of_ids(np.bincount(word_of[new_ids], spool.counts))
    work.reserve(int(4 * spool.tokens.size + mean_bytes * (depth + 1) * spool.examples))
    records.save(numbers := work.path(f"{name}-numbers"), Numbers(new_ids, word_of, spellings.role))
    offsets = -np.arange(1, depth + 1, dtype=np.int64)
    casing = Stream(spool.tokens, numbers, "casing", 1, 0, len(word_of))
    contexts = Stream(spool.tokens, numbers, "contexts", depth, 0, len(spellings.words))
    return (
        grow_sharded(work, f"{name}-casing", casing, offsets[:1], COUNTS, sizes),
        grow_sharded(work, f"{name}-contexts", contexts, offsets, COUNTS, sizes, keep_raw=name == "pruned"),
    )


def _with_rate(settings: Settings, casing: Joined, spellings: Spellings) -> Settings:
    first = next(each for each in casing.stretches() if each.depth == 1)
    return settings._replace(capital_rate=capital_rate(first.trie, spellings, first.nodes.start))


def _discounts(trie: Joined) -> Array:
    counts = np.zeros((len(trie.offsets) + 1, 4), np.int64)
    for stretch in trie.stretches():
        counts[stretch.depth] += small_counts(stretch.tally())
    return discounts_from(counts)


@phase("smoothing", None)
def _smoothing(trie: Joined) -> Smoothing:
    kept, passed = discounted(_discounts(trie))

    def crowded() -> Iterator[Array]:
        seen = 0
        for stretch in trie.stretches():
            yield seen + np.flatnonzero(stretch.classes() > CROWDED)
            seen += stretch.nodes.stop - stretch.nodes.start

    def sums(stretch: Stretch) -> Array:
        nodes = stretch.nodes.start + np.flatnonzero(stretch.classes() > CROWDED)
        return crowded_sums(
            stretch.trie, kept, passed, np.empty(0, np.uint8), nodes, np.full(len(nodes), stretch.depth)
        )

    def maxima(bits: int) -> Streamed:
        def tallies() -> Iterator[Array]:
            return _block_maxima(map(Stretch.tally, trie.stretches()), 1 << bits)

        return Streamed(np.dtype(trie.tally_type), ((trie.entries - 1) >> bits) + 1, tallies)

    count = sum(map(len, crowded()))
    streamed = Streamed(np.dtype(np.int64), count, crowded), trie.column(np.float64, 2 * count, sums)
    return Smoothing._make(
        [kept, passed, np.empty(0, np.uint8), *streamed, maxima(BLOCK_BITS), maxima(WIDE_BITS)]
    )


def _block_maxima(chunks: Iterable[Array], size: int) -> Iterator[Array]:
    rest = np.empty(0, np.int32)
    for chunk in chunks:
        chunk = np.concatenate([rest, chunk])
        whole = len(chunk) - len(chunk) % size
        yield chunk[:whole].reshape(-1, size).max(axis=1)
        rest = chunk[whole:]
    if len(rest):
        yield rest.max(keepdims=True)


def _candidates(trie: Joined, least: int) -> Candidates:
    """The counts of at least `least`, and all of the root's."""
    parts, seen, first_child = [], 0, 1
    for stretch in trie.stretches():
        raw, classes, children = stretch.raw[stretch.entries], stretch.classes(), stretch.children()
        entries, starts = (raw >= least) | (not stretch.depth), classes.cumsum() - classes
        sizes = np.add.reduceat(entries, starts, dtype=np.int64)
        nodes = np.flatnonzero(sizes)
        parts.append(
            (
                seen + nodes,
                (first_child + children.cumsum(dtype=np.int64) - children)[nodes],
                stretch.trie.value[stretch.nodes][nodes],
                sizes[nodes],
                np.add.reduceat(raw, starts, dtype=np.int64)[nodes],
                stretch.trie.count_class[stretch.entries][entries].astype(np.int32),
                raw[entries].astype(trie.tally_type),
            )
        )
        seen, first_child = seen + len(classes), first_child + int(children.sum())
    old_nodes, old_first, value, sizes, totals, count_class, tally = map(
        np.concatenate, zip(*parts, strict=True)
    )
    first = np.append(np.searchsorted(old_nodes, old_first), len(value)).astype(index_type(len(value)))
    kept = counts_only(trie.offsets, value, first, bounds_of(sizes), count_class, tally)
    return Candidates(kept, np.ones(len(tally), np.float32), totals, _discounts(trie))
