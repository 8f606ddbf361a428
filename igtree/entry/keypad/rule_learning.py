"""Transformation-based learning. Triggers are words already typed, so each signature is learned alone."""

import heapq
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from corpora.arrays import Array, bounds_of
from corpora.progress import phase
from corpora.sentences import is_stop
from corpora.stream import Corpus
from corpora.vocabulary import EDGE
from igtree.entry.keypad.layout import Layout
from igtree.entry.keypad.rules import ANY, START, Rule

_MOST_WORDS = 12  # Of one signature. Rarer ones stay at the end of its list.
_PASSES = 3  # A rule can call for exceptions, which the next pass finds.


def learn_rules(corpus: Corpus, layout: Layout, least: int) -> list[Rule]:
    """The corpus is in lower case and padded by 2. A rule must save `least` presses."""
    ids, counts = corpus.ids, np.bincount(corpus.ids, minlength=len(corpus.words))
    groups: dict[str, list[int]] = {}
    signatures = layout.signatures(corpus.words)
    for word in np.argsort(-counts, kind="stable").tolist():
        if signatures[word] and counts[word] and any(map(str.isalpha, corpus.words[word])):
            groups.setdefault(signatures[word], []).append(word)
    contested = [
        words[:_MOST_WORDS] for words in groups.values() if len(words) > 1 and counts[words[1]] >= least
    ]
    stops, letters = (
        np.array(list(map(test, corpus.words)))
        for test in (is_stop, lambda word: len(word) == 1 and word.isalpha())
    )
    ends = stops[ids]
    ends[1:] &= ~(letters[ids[:-1]] & (ids[1:] == corpus.words.index(".") if "." in corpus.words else False))
    context, names = np.where(ends, EDGE, ids), [START, *corpus.words[1:], ANY]
    by_word, first = np.argsort(ids, kind="stable"), bounds_of(counts)
    rules: list[list[Rule]] = []
    with phase("learning rules", len(contested), " signatures") as advance:
        for words in contested:
            places = np.concatenate([by_word[first[word] : first[word + 1]] for word in words])
            last = context[places - 1].astype(np.int64)
            second, wild = context[places - 2] * (last != EDGE).astype(np.int64), len(names) - 1
            triggers = np.stack(
                [wild * len(names) + last, second * len(names) + wild, second * len(names) + last]
            )
            learned = _learn(np.repeat(np.arange(len(words)), counts[words]), triggers, len(words), least)
            rules.append([
                Rule(names[words[old]], names[words[new]], (names[one], names[other]), saved)
                for old, new, key, saved in learned
                for one, other in [divmod(key, len(names))]
            ])  # fmt: skip
            advance(1)
    return [
        rule for each in sorted(rules, key=lambda each: -sum(rule.saved for rule in each)) for rule in each
    ]


def _learn(intended: Array, triggers: Array, words: int, least: int) -> Iterator[tuple[int, int, int, int]]:
    """`intended` holds each occurrence's word, numbered from the most frequent. `triggers` is (3, n)."""
    places = np.tile(np.arange(words, dtype=np.int8), (len(intended), 1))  # Of each word in each list.
    order = np.argsort(triggers.ravel(), kind="stable")
    keys, rows = triggers.ravel()[order], order % len(intended)
    bounds = np.flatnonzero(np.r_[True, keys[1:] != keys[:-1], True])
    spans, group = list(pairwise(bounds.tolist())), np.repeat(np.arange(len(bounds) - 1), np.diff(bounds))
    pairs, pair_of = np.unique(group * words + intended[rows], return_inverse=True)
    fidelity = (np.bincount(pair_of) / np.diff(bounds)[pairs // words]) ** 2
    for _ in range(_PASSES):
        # The paper's quality: the word's cycles under the trigger, times P(word | trigger) squared.
        cycles = np.bincount(pair_of, places[rows, intended[rows]])
        queue = [(-cycles[at] * fidelity[at], at) for at in np.flatnonzero(cycles >= least).tolist()]
        heapq.heapify(queue)
        while queue:
            at = heapq.heappop(queue)[1]
            trigger, word = divmod(int(pairs[at]), words)
            matched = rows[slice(*spans[trigger])]
            own, promoted = places[matched, intended[matched]], places[matched, word]
            spared = int(own[intended[matched] == word].sum())
            if (
                spared >= least and queue and -spared * fidelity[at] > queue[0][0]
            ):  # Earlier rules took its work.
                heapq.heappush(queue, (-spared * fidelity[at], at))
            elif (saved := spared - int((own < promoted).sum())) >= max(least, spared / 5):
                heads = places[matched[promoted > 0]].argmin(axis=1)
                places[matched] += places[matched] < promoted[:, None]
                places[matched, word] = 0
                yield int(np.bincount(heads).argmax()), word, int(keys[spans[trigger][0]]), saved
