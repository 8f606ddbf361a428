"""Beam search for the likeliest transitions."""

import zlib
from collections.abc import Iterable

import numpy as np

from corpora.support.arrays import Array
from corpora.support.jit import inner_kernel, kernel, wide
from corpora.tokens.conllu import Sentence
from igtree.syntax.dependencies.states import (
    ACTIONS,
    ATOMS,
    TEMPLATES,
    apply,
    fill_features,
    fill_probabilities,
    first_state,
    head_slot,
    legal_actions,
    reads_word,
)

_HOPELESS = 9.0  # A state this far behind the best, in log probability, is not followed.


def hashed(texts: Iterable[str]) -> Array:
    """A number below 2**32 for each word or tag, so that the parser needs no vocabulary."""
    return np.array([zlib.crc32(text.encode(errors="replace")) for text in texts], np.int64)


def parse(weights: Array, words: list[str], tags: list[str], width: int = 4) -> list[int]:
    """The head of each word, counted from 1, with 0 for the root."""
    places, _ = search(weights, hashed(words), hashed(tags), False, width)
    heads = places + 1
    # A tree has one root. So of the words that got no head, all others hang from the first.
    headless = np.flatnonzero(heads == 0)
    heads[headless[1:]] = headless[:1] + 1
    return list(heads.tolist())


def attachment_score(weights: Array, treebank: list[Sentence], width: int) -> float:
    """The percentage of all words, punctuation included, that get their head, given their tags."""
    hits = []
    for words, _ in treebank:
        heads = parse(weights, [word.form for word in words], [word.tag for word in words], width)
        hits += [head == word.head for head, word in zip(heads, words, strict=True)]
    return 100 * hits.count(True) / len(hits)


@kernel
def _empty_beam(width: int, state_size: int) -> tuple[Array, Array]:
    """Room for states, and their log probabilities. A place with minus infinity is free."""
    return np.empty((width, state_size), np.int32), np.full(width, -np.inf)


@inner_kernel
def _copy(source: Array, target: Array) -> None:
    """A loop, because an inner kernel cannot assign to a slice: that may allocate."""
    for at in range(len(source)):
        target[at] = source[at]


@inner_kernel
def _offer(
    beam: Array, scores: Array, state: Array, score: float, size: int, front: int, action: int
) -> None:
    """Put the state after `action` in the place of the beam's worst, if it is better."""
    worst = 0
    for at in range(len(scores)):
        if scores[at] < scores[worst]:
            worst = at
    if score > scores[worst]:
        _copy(state, beam[worst])
        apply(beam[worst], size, front, action)
        scores[worst] = score


@kernel
def search(weights: Array, words: Array, tags: Array, blind: bool, width: int) -> tuple[Array, float]:
    """The head of each word in the best partial graph, NONE where it has none yet, and its log probability.

    States are compared when they have read the same words, whatever transitions that took. So for each
    word, every action is tried on each state of `beam`. The results that have read the word go to
    `advanced`. The others go to `pending`, which is the beam for another round, until none is left.
    """
    size = wide(len(words))
    start = first_state(size)
    beam, scores = _empty_beam(width, len(start))
    pending, pending_scores = _empty_beam(width, len(start))
    advanced, advanced_scores = _empty_beam(width, len(start))
    atoms, rows = np.empty(ATOMS, np.int64), np.empty(len(TEMPLATES), np.int32)
    probabilities = np.empty(ACTIONS)
    _copy(start, beam[0])
    scores[0] = best = 0.0
    for front in range(size):
        best = -np.inf  # Of the advanced states.
        any_pending = True
        while any_pending:
            any_pending = False
            for at in range(width):
                state, score = beam[at], scores[at]
                scores[at] = -np.inf  # That leaves this beam empty, to be used again.
                if score <= best - _HOPELESS:
                    continue
                fill_features(state, words, tags, front, blind, atoms, rows)
                fill_probabilities(weights, rows, legal_actions(state, size), probabilities)
                for action in range(ACTIONS):
                    if probabilities[action] > 0:
                        after = score + np.log(probabilities[action])
                        if reads_word(action):
                            _offer(advanced, advanced_scores, state, after, size, front, action)
                            best = max(best, after)
                        else:
                            _offer(pending, pending_scores, state, after, size, front, action)
                            any_pending = True
            beam, pending = pending, beam
            scores, pending_scores = pending_scores, scores
        beam, advanced = advanced, beam
        scores, advanced_scores = advanced_scores, scores
    winner = 0
    for at in range(width):
        if scores[at] > scores[winner]:
            winner = at
    return beam[winner, head_slot(size, wide(0)) : head_slot(size, size)].copy(), best
