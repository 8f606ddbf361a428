"""Viterbi beam search for the likeliest next tokens (Bickel, Haider and Scheffer, 2005)."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from corpora.tokens.sentences import is_stop

WIDTH = 20  # Guesses that are followed at once.
MOST_TOKENS = 20
_LEAST_CONFIDENCE = 1e-30  # Even at a threshold of 0, so that a confidence can be divided by.


class Guess(NamedTuple):
    tokens: tuple[str, ...]
    confidence: float


# Tokens guessed so far, and the least probability that is still of use, to the next tokens with theirs.
Expand = Callable[[tuple[str, ...], float], Iterable[tuple[str, float]]]


def best_by_length(expand: Expand, threshold: float, memory: int) -> Iterator[Guess]:
    """The best guess of each length, until one ends the sentence or falls below the threshold.

    Of guesses that end in the same `memory` tokens, only the best can lead to the best of all.
    """
    beam = [Guess((), 1.0)]
    for _ in range(MOST_TOKENS):
        longer = [
            Guess((*tokens, token), confidence * probability)
            for tokens, confidence in beam
            for token, probability in expand(tokens, threshold / confidence)
            if confidence * probability >= max(threshold, _LEAST_CONFIDENCE)
        ]
        best_by_ending: dict[tuple[str, ...], Guess] = {}
        for guess in sorted(longer, key=lambda guess: -guess.confidence):
            best_by_ending.setdefault(guess.tokens[-memory:], guess)
        beam = list(best_by_ending.values())[:WIDTH]
        if not beam:
            return
        yield beam[0]
        if is_stop(beam[0].tokens[-1]):
            return
        beam = [guess for guess in beam if not is_stop(guess.tokens[-1])]


def choices_above(least: float) -> int:
    """How many tokens can each have a probability of `least`, or else as many as the beam holds."""
    return WIDTH if least * WIDTH <= 1 else max(int(1 / least), 1)
