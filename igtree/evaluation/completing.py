"""Precision against recall of sentence completion, as Bickel, Haider and Scheffer (2005) define them."""

import random
from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from corpora.support.errors import InputError
from corpora.support.progress import phase
from corpora.tokens.sentences import has_space, split_sentences
from corpora.tokens.tokenizer import Tokenizer
from igtree.entry.completion.beam import Guess
from igtree.entry.predictor import Predictor

THRESHOLDS = [step / 200 for step in range(10, 200)] + [0.997, 0.999]
_EARLIER_TOKENS = 50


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
            earlier = (earlier + sentence)[-_EARLIER_TOKENS:]
    if not found:
        raise InputError("the text has no sentence of two tokens or more")
    return rng.sample(found, min(most, len(found)))


def completer_of(predictor: Predictor) -> Completer:
    def complete(fragment: Fragment, threshold: float) -> Iterable[Guess]:
        text = " ".join([*fragment.earlier, *fragment.typed, ""])
        return predictor.engine.guesses(predictor.engine.context_at(text), threshold)

    return complete


def precision_and_recall(complete: Completer, queries: list[Fragment]) -> list[Outcome]:
    """The outcome at each threshold at which anything is suggested.

    At a threshold, the suggestion is the longest guess that has that much confidence. So each fragment
    is completed once, and a guess counts at the thresholds between the next one's confidence and its own.
    """
    suggestions = [0] * len(THRESHOLDS)
    suggested = [0] * len(THRESHOLDS)  # Characters.
    accepted = [0] * len(THRESHOLDS)
    with phase("completing", len(queries), " sentences") as advance:
        for query in queries:
            first_unanswered = 0
            for guess in reversed(list(complete(query, THRESHOLDS[0]))):
                size = _characters(guess.tokens)
                is_right = list(guess.tokens) == query.missing[: len(guess.tokens)]
                thresholds_met = bisect_right(THRESHOLDS, guess.confidence)
                for at in range(first_unanswered, thresholds_met):
                    suggestions[at] += 1
                    suggested[at] += size
                    if is_right:
                        accepted[at] += size
                first_unanswered = max(first_unanswered, thresholds_met)
            advance(1)
    missing = sum(_characters(query.missing) for query in queries)
    return [
        Outcome(
            threshold,
            precision=100 * accepted[at] / suggested[at],
            recall=100 * accepted[at] / missing,
            suggestions=suggestions[at],
        )
        for at, threshold in enumerate(THRESHOLDS)
        if suggestions[at]
    ]


def recall_at(precision: float, outcomes: list[Outcome]) -> float:
    return max((each.recall for each in outcomes if each.precision >= precision), default=0.0)


def _characters(tokens: Sequence[str]) -> int:
    """The length of the tokens with their spaces, as they would be written after some word."""
    spaces = [at for at, token in enumerate(tokens) if has_space(["a", *tokens[:at]], token)]
    return sum(map(len, tokens)) + len(spaces)
