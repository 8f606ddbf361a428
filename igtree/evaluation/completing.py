"""Precision against recall of sentence completion, as Bickel, Haider and Scheffer (2005) define them."""

import random
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from corpora.errors import InputError
from corpora.progress import phase
from corpora.sentences import has_space, split_sentences
from corpora.tokenizer import Tokenizer
from igtree.entry.beam import Guess
from igtree.entry.predictor import Predictor

THRESHOLDS = [step / 200 for step in range(10, 200)] + [0.997, 0.999]


class Fragment(NamedTuple):
    """Tokens in lower case."""

    earlier: list[str]  # The paragraph before the sentence.
    typed: list[str]
    missing: list[str]


Completer = Callable[[Fragment, float], Iterable[Guess]]  # Ever longer guesses, down to a confidence.


class Outcome(NamedTuple):
    threshold: float
    precision: float  # Percent of the suggested characters that are in wholly right suggestions.
    recall: float  # Those, in percent of all missing characters.
    suggestions: int


def fragments(lines: list[str], most: int, tokenizer: Tokenizer) -> list[Fragment]:
    """Sentences drawn at random, each cut at a random token."""
    rng, found = random.Random(0), []
    for line in lines:
        earlier: list[str] = []
        for sentence in split_sentences([token.lower() for token in tokenizer.split(line)]):
            if len(sentence) > 1:
                cut = rng.randrange(1, len(sentence))
                found.append(Fragment(earlier, sentence[:cut], sentence[cut:]))
            earlier = (earlier + sentence)[-50:]
    if not found:
        raise InputError("the text has no sentence of two tokens or more")
    return rng.sample(found, min(most, len(found)))


def completer_of(predictor: Predictor) -> Completer:
    def complete(fragment: Fragment, threshold: float) -> Iterable[Guess]:
        text = " ".join([*fragment.earlier, *fragment.typed, ""])
        return predictor._guesses(predictor._context(text)[0], threshold)

    return complete


def precision_and_recall(complete: Completer, queries: list[Fragment]) -> list[Outcome]:
    suggested, accepted, cast = ([0] * len(THRESHOLDS) for _ in range(3))
    with phase("completing", len(queries), " sentences") as advance:
        for query in queries:
            at = len(THRESHOLDS)
            guesses = list(complete(query, THRESHOLDS[0]))
            for guess, longer in zip(guesses, [*guesses[1:], Guess((), -1.0)], strict=False):
                size, right = (
                    _characters(guess.tokens),
                    list(guess.tokens) == query.missing[: len(guess.tokens)],
                )
                while at and THRESHOLDS[at - 1] > longer.confidence:
                    at -= 1
                    if THRESHOLDS[at] <= guess.confidence:
                        suggested[at] += size
                        accepted[at] += size * right
                        cast[at] += 1
            advance(1)
    missing = sum(_characters(query.missing) for query in queries)
    rows = zip(THRESHOLDS, accepted, suggested, cast, strict=True)
    return [
        Outcome(least, 100 * right / size, 100 * right / missing, n) for least, right, size, n in rows if n
    ]


def recall_at(precision: float, outcomes: list[Outcome]) -> float:
    return max((each.recall for each in outcomes if each.precision >= precision), default=0.0)


def _characters(tokens: Sequence[str]) -> int:
    return sum(len(token) + has_space(["a", *tokens[:at]], token) for at, token in enumerate(tokens))
