"""Transformation-based learning of keypad rules (Brooks and Lee, 2006).

A word costs as many extra presses as its place in its match list, counted from 0. Say that "of" and
"me" share their keys, and "of" is first. After "to", "me" was meant 30 times and "of" twice. Then the
rule that moves "me" to the head after "to" spares 30 presses and costs 2, so it saves 28.

Triggers are words already typed, so each signature is learned alone.
"""

import heapq
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from corpora.support.arrays import Array, bounds_of
from corpora.support.progress import phase
from corpora.tokens.sentences import is_stop
from corpora.tokens.stream import Corpus
from corpora.tokens.vocabulary import EDGE
from igtree.entry.keypad.layout import Layout
from igtree.entry.keypad.rules import ANY, START, Rule

_MOST_WORDS = 12  # Of one signature. Rarer ones stay at the end of its list.
_PASSES = 3  # A rule can call for exceptions, which the next pass finds.
_LEAST_SHARE_SAVED = 5  # A rule must save one in this many of the presses that it spares its own word.


class Promotion(NamedTuple):
    """A rule in numbers. Its words are numbered within their signature, from the most frequent."""

    displaced: int
    word: int
    trigger: int
    saved: int


def learn_rules(corpus: Corpus, layout: Layout, least: int) -> list[Rule]:
    """The corpus is in lower case and padded by 2. A rule must save `least` presses.

    The rules of one signature stay together and in order, and the signatures that save most come first.
    """
    counts = np.bincount(corpus.ids, minlength=len(corpus.words))
    contested = _contested_lists(corpus.words, counts, layout, least)
    context = _without_sentence_ends(corpus)
    names = [START, *corpus.words[1:], ANY]  # By id. START takes the place of EDGE.
    positions_by_word, first = np.argsort(corpus.ids, kind="stable"), bounds_of(counts)
    by_signature: list[list[Rule]] = []
    with phase("learning rules", len(contested), " signatures") as advance:
        for words in contested:
            positions = np.concatenate([positions_by_word[first[word] : first[word + 1]] for word in words])
            intended = np.repeat(np.arange(len(words)), counts[words])
            triggers = _triggers(context, positions, len(names))
            rules = []
            for displaced, word, trigger, saved in learn_promotions(intended, triggers, len(words), least):
                second_last, last = divmod(trigger, len(names))
                tokens = (names[second_last], names[last])
                rules.append(Rule(names[words[displaced]], names[words[word]], tokens, saved))
            by_signature.append(rules)
            advance(1)
    by_signature.sort(key=lambda rules: sum(rule.saved for rule in rules), reverse=True)
    return [rule for rules in by_signature for rule in rules]


def _contested_lists(words: list[str], counts: Array, layout: Layout, least: int) -> list[list[int]]:
    """The match lists, as ids from the most frequent, whose second word is common enough to earn a rule."""
    signatures = layout.signatures(words)
    lists: dict[str, list[int]] = {}
    for word in np.argsort(-counts, kind="stable").tolist():
        if signatures[word] and counts[word] and any(map(str.isalpha, words[word])):
            lists.setdefault(signatures[word], []).append(word)
    return [ids[:_MOST_WORDS] for ids in lists.values() if len(ids) > 1 and counts[ids[1]] >= least]


def _without_sentence_ends(corpus: Corpus) -> Array:
    """The ids, with EDGE for each stop that ends a sentence. A full stop after a single letter does not."""
    ids, words = corpus.ids, corpus.words
    ends_sentence = np.array([is_stop(word) for word in words])[ids]
    if "." in words:
        is_letter = np.array([len(word) == 1 and word.isalpha() for word in words])
        ends_abbreviation = is_letter[ids[:-1]] & (ids[1:] == words.index("."))
        ends_sentence[1:] &= ~ends_abbreviation
    return np.where(ends_sentence, EDGE, ids)


def _triggers(context: Array, positions: Array, names: int) -> Array:
    """(3, positions): the triggers that hold at each position, each as `second_last * names + last`."""
    any_token = names - 1
    last = context[positions - 1].astype(np.int64)
    second_last = np.where(last == EDGE, EDGE, context[positions - 2]).astype(np.int64)
    return np.stack([any_token * names + last, second_last * names + any_token, second_last * names + last])


def learn_promotions(intended: Array, triggers: Array, words: int, least: int) -> Iterator[Promotion]:
    """The rules for one signature of `words` words, in the order in which they apply.

    `intended` is (occurrences,), the word that was meant at each. `triggers` is (3, occurrences).
    Every pair of a trigger and a word that was meant under it is a candidate. They are tried greedily, by
    the paper's quality: the presses that the word costs under the trigger, times P(word | trigger) squared.
    """
    # (occurrences, words): where each word stands in each occurrence's list, after the rules so far.
    places = np.tile(np.arange(words, dtype=np.int8), (len(intended), 1))

    # A sighting is one trigger at one occurrence. They are sorted by trigger.
    order = np.argsort(triggers.ravel(), kind="stable")
    sighted, occurrence_of = triggers.ravel()[order], order % len(intended)
    bounds = np.flatnonzero(np.r_[True, sighted[1:] != sighted[:-1], True])  # Of each distinct trigger.
    sizes = np.diff(bounds)
    trigger_of = np.repeat(np.arange(len(sizes)), sizes)
    candidates, candidate_of = np.unique(trigger_of * words + intended[occurrence_of], return_inverse=True)
    fidelity = (np.bincount(candidate_of) / sizes[candidates // words]) ** 2

    for _ in range(_PASSES):
        presses = np.bincount(candidate_of, places[occurrence_of, intended[occurrence_of]])
        # Qualities are negated, because a heap gives the lowest first.
        queue = [
            (-presses[each] * fidelity[each], each) for each in np.flatnonzero(presses >= least).tolist()
        ]
        heapq.heapify(queue)
        while queue:
            _, candidate = heapq.heappop(queue)
            trigger, word = divmod(int(candidates[candidate]), words)
            matched = occurrence_of[bounds[trigger] : bounds[trigger + 1]]
            place_of_intended, place_of_word = places[matched, intended[matched]], places[matched, word]
            spared = int(place_of_intended[intended[matched] == word].sum())
            priority = -spared * fidelity[candidate]
            if spared >= least and queue and priority > queue[0][0]:
                # Earlier rules took some of its work, so it is no longer the best.
                heapq.heappush(queue, (priority, candidate))
                continue
            pushed_down = int(np.count_nonzero(place_of_intended < place_of_word))
            saved = spared - pushed_down
            if saved >= max(least, spared / _LEAST_SHARE_SAVED):
                old_heads = places[matched[place_of_word > 0]].argmin(axis=1)
                _move_to_head(places, matched, word)
                displaced = int(np.bincount(old_heads).argmax())
                yield Promotion(displaced, word, int(sighted[bounds[trigger]]), saved)


def _move_to_head(places: Array, occurrences: Array, word: int) -> None:
    lists = places[occurrences]
    is_ahead = lists < lists[:, [word]]
    lists[is_ahead] += 1
    lists[:, word] = 0
    places[occurrences] = lists
