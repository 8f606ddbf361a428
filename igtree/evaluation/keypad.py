"""The keypad measures of Ganslandt, Jörwall and Nugues (2009), and tuning their scorers."""

import time
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from corpora.errors import InputError
from corpora.progress import phase
from corpora.sentences import split_sentences
from igtree.entry.context import WINDOW
from igtree.entry.keypad.combination import Combination, tune
from igtree.entry.keypad.ranking import SCORED
from igtree.entry.offering import fold
from igtree.entry.predictor import Predictor
from igtree.syntax.scorers import Scorers


class KeypadScore(NamedTuple):
    """Over the words that are in the dictionary, but for the last two."""

    kspc: float
    accuracy: float  # percent
    error_reduction: float  # Percent of the extra presses that most frequent first needs.
    baseline_kspc: float
    baseline_accuracy: float
    words: int
    p99_ms: float
    unknown_words: int
    kspc_with_unknown: float  # Those are spelled out by multi-tap.


class _Entry(NamedTuple):
    before: str
    word: str
    keys: str
    matches: list[str]  # Most frequent first.


def _entries(predictor: Predictor, lines: list[str], context: str) -> Iterator[_Entry]:
    """`context` is how far back the text before each word goes: sentence, paragraph or document."""
    before = ""
    with phase("typing", len(lines), " lines") as advance:
        for line in lines:
            before = before + "\n" if context == "document" and line.strip() else ""
            for sentence in split_sentences(predictor._main.tokenizer.split(line)):
                before = "" if context == "sentence" else before[-WINDOW:]
                for token in sentence:
                    word = token.lower()
                    if any(map(str.isalpha, word)) and (keys := predictor._layout.signature(word)):
                        yield _Entry(before, word, keys, predictor._dictionary.matches(keys))
                    before = before[-WINDOW:] + token + " "
            advance(1)


def evaluate_keypad(predictor: Predictor, lines: list[str], context: str) -> KeypadScore:
    predictor.keypad("", next(iter(predictor._layout.letters)))  # Loading is not part of a word's time.
    rows, seconds, unknown = [], [], []
    for before, word, keys, matches in _entries(predictor, lines, context):
        started = time.perf_counter()
        listed = [fold(each.word) for each in predictor.keypad(before, keys)]
        seconds.append(time.perf_counter() - started)
        if word in matches and word in listed:
            rows.append(
                (len(keys), listed.index(word), [each for each in matches if each in listed].index(word))
            )
        else:
            unknown.append((len(keys), predictor._layout.multi_tap(word)))
    if not rows:
        raise InputError("the text holds no word of the dictionary that the keypad can spell")
    (letters, ours, baseline), hits = np.sum(rows, axis=0).tolist(), 100 * (np.array(rows) == 0).mean(axis=0)
    return KeypadScore(
        kspc=1 + ours / letters,
        accuracy=float(hits[1]),
        error_reduction=100 * (1 - ours / baseline) if baseline else 0.0,
        baseline_kspc=1 + baseline / letters,
        baseline_accuracy=float(hits[2]),
        words=len(rows),
        p99_ms=1e3 * float(np.percentile(seconds, 99)),
        unknown_words=len(unknown),
        kspc_with_unknown=(letters + ours + sum(taps for _, taps in unknown))
        / (letters + sum(size for size, _ in unknown)),
    )


def tune_scorers(
    predictor: Predictor, scorers: Scorers, names: Sequence[str], lines: list[str], context: str
) -> Combination:
    """`names` starts with the ranker that the others are added to."""
    scores, intended = [], []
    for before, word, _, matches in _entries(predictor, lines, context):
        if len(matches) > 1:
            place = predictor._context(before)[0]
            if word in (words := predictor._ranking.shortlist(names[0], place, matches)[:SCORED]):
                scores.append(predictor._ranking.scores(names, scorers, place, words))
                intended.append(words.index(word))
    if not scores:
        raise InputError("the held-out text has no word that shares its keys with another")
    return Combination(dict(zip(names, tune(scores, intended).round(4).tolist(), strict=True)), scorers)
