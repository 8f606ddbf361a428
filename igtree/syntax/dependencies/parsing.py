"""Beam search for the likeliest transitions."""

import zlib
from collections.abc import Iterable

import numpy as np

from corpora.arrays import Array
from corpora.conllu import Sentence
from corpora.jit import inner_kernel, kernel, wide
from igtree.syntax.dependencies.states import (
    RIGHT_ARC,
    TEMPLATES,
    apply,
    fill_features,
    fill_probabilities,
    first_state,
    legal_actions,
)

_HOPELESS = 9.0  # A state this far behind the best, in log probability, is not followed.


def hashed(texts: Iterable[str]) -> Array:
    return np.array([zlib.crc32(text.encode(errors="replace")) for text in texts], np.int64)


def parse(weights: Array, words: list[str], tags: list[str], width: int = 4) -> list[int]:
    """The head of each word, counted from 1, with 0 for the root."""
    heads = search(weights, hashed(words), hashed(tags), False, width)[0] + 1
    left_over = np.flatnonzero(heads == 0)
    heads[left_over[1:]] = left_over[:1] + 1
    return list(heads.tolist())


def attachment_score(weights: Array, treebank: list[Sentence], width: int) -> float:
    """The percentage of all words, punctuation included, that get their head, given their tags."""
    hits = [
        head == word.head
        for words, _ in treebank
        for head, word in zip(
            parse(weights, [each.form for each in words], [each.tag for each in words], width),
            words,
            strict=True,
        )
    ]
    return 100 * sum(hits) / len(hits)


@inner_kernel
def _offer(states: Array, scores: Array, state: Array, score: float, q: int, action: int) -> None:
    """Put the state after `action` in the place of the worst, if it is better."""
    worst = 0
    for at in range(len(scores)):
        worst = at if scores[at] < scores[worst] else worst
    if score > scores[worst]:
        for at in range(len(state)):
            states[worst, at] = state[at]
        scores[worst] = score
        apply(states[worst], len(state) // 4, q, action)


@kernel
def search(weights: Array, words: Array, tags: Array, blind: bool, width: int) -> tuple[Array, float]:
    """The heads in the best partial graph, -1 where there is none yet, and its log probability.

    States are compared when they have read the same words, whatever transitions that took.
    """
    size, first = wide(len(words)), first_state(wide(len(words)))
    beam, pending, advanced = (
        np.empty((width, len(first)), np.int32),
        np.empty((width, len(first)), np.int32),
        np.empty((width, len(first)), np.int32),
    )
    scores, pending_scores, advanced_scores = (
        np.full(width, -np.inf),
        np.full(width, -np.inf),
        np.full(width, -np.inf),
    )
    atoms, rows, probabilities = np.empty(16, np.int64), np.empty(len(TEMPLATES), np.int32), np.empty(4)
    for at in range(len(first)):
        beam[0, at] = first[at]
    scores[0], best = 0.0, 0.0
    for q in range(size):
        best, alive = -np.inf, True
        while alive:
            alive = False
            for at in range(width):
                score, scores[at] = scores[at], -np.inf
                if score <= best - _HOPELESS:
                    continue
                fill_features(beam[at], words, tags, q, blind, atoms, rows)
                fill_probabilities(weights, rows, legal_actions(beam[at], size), probabilities)
                for action in range(4):
                    if probabilities[action] > 0:
                        after = score + np.log(probabilities[action])
                        if action <= RIGHT_ARC:
                            _offer(advanced, advanced_scores, beam[at], after, q, action)
                            best = max(best, after)
                        else:
                            _offer(pending, pending_scores, beam[at], after, q, action)
                            alive = True
            beam, pending, scores, pending_scores = pending, beam, pending_scores, scores
        beam, advanced, scores, advanced_scores = advanced, beam, advanced_scores, scores
    winner = 0
    for at in range(width):
        winner = at if scores[at] > scores[winner] else winner
    return beam[winner, 1 + size : 1 + 2 * size].copy(), best
