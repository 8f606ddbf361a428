"""The keypad measures of Ganslandt, Jörwall and Nugues (2009), and tuning their scorers."""

import time
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from corpora.support.errors import InputError
from corpora.support.progress import phase
from corpora.tokens.sentences import split_sentences
from igtree.entry.engine import Engine
from igtree.entry.keypad.combination import Combination, tune
from igtree.entry.keypad.ranking import SCORED
from igtree.entry.offering import fold
from igtree.entry.predictor import Predictor
from igtree.lexicons.context import WINDOW
from igtree.syntax.scorers import Scorers


class KeypadScore(NamedTuple):
    """Over the words that are in the dictionary, but for the last two."""

    kspc: float  # Keystrokes per character.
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


def _entries(engine: Engine, lines: list[str], reach: str) -> Iterator[_Entry]:
    """`reach` is how far back the text before each word goes: sentence, paragraph or document."""
    before = ""
    with phase("typing", len(lines), " lines") as advance:
        for line in lines:
            continues_document = reach == "document" and line.strip()
            before = before + "\n" if continues_document else ""
            for sentence in split_sentences(engine.main.tokenizer.split(line)):
                before = "" if reach == "sentence" else before[-WINDOW:]
                for token in sentence:
                    word = token.lower()
                    if any(map(str.isalpha, word)) and (keys := engine.layout.signature(word)):
                        yield _Entry(before, word, keys, engine.dictionary.matches(keys))
                    before = before[-WINDOW:] + token + " "
            advance(1)


def evaluate_keypad(predictor: Predictor, lines: list[str], context: str) -> KeypadScore:
    """A word costs a press for each letter, and one more for each word before it in its list."""
    layout = predictor.engine.layout
    predictor.keypad("", next(iter(layout.letters)))  # Loading is not part of a word's time.
    seconds, our_places, baseline_places = [], [], []
    letters = unknown_words = unknown_letters = unknown_presses = 0
    for before, word, keys, matches in _entries(predictor.engine, lines, context):
        started = time.perf_counter()
        listed = [fold(each.word) for each in predictor.keypad(before, keys)]
        seconds.append(time.perf_counter() - started)
        if word in matches and word in listed:
            letters += len(keys)
            our_places.append(listed.index(word))
            baseline_places.append([match for match in matches if match in listed].index(word))
        else:
            unknown_words += 1
            unknown_letters += len(keys)
            unknown_presses += layout.multi_tap(word)
    if not our_places:
        raise InputError("the text holds no word of the dictionary that the keypad can spell")
    our_extra, baseline_extra = sum(our_places), sum(baseline_places)
    return KeypadScore(
        kspc=1 + our_extra / letters,
        accuracy=_percent_first(our_places),
        error_reduction=100 * (1 - our_extra / baseline_extra) if baseline_extra else 0.0,
        baseline_kspc=1 + baseline_extra / letters,
        baseline_accuracy=_percent_first(baseline_places),
        words=len(our_places),
        p99_ms=1e3 * float(np.percentile(seconds, 99)),
        unknown_words=unknown_words,
        kspc_with_unknown=(letters + our_extra + unknown_presses) / (letters + unknown_letters),
    )


def _percent_first(places: list[int]) -> float:
    return 100 * (places.count(0) / len(places))


def tune_scorers(
    predictor: Predictor, scorers: Scorers, names: Sequence[str], lines: list[str], context: str
) -> Combination:
    """`names` starts with the ranker that the others are added to."""
    engine = predictor.engine
    scores, intended = [], []
    for before, word, _, matches in _entries(engine, lines, context):
        if len(matches) < 2:
            continue
        at_word = engine.context_at(before)
        shortlist = engine.ranking.shortlist(names[0], at_word, matches)[:SCORED]
        if word in shortlist:
            scores.append(engine.ranking.scores(names, scorers, at_word, shortlist))
            intended.append(shortlist.index(word))
    if not scores:
        raise InputError("the held-out text has no word that shares its keys with another")
    weights = tune(scores, intended).round(4).tolist()
    return Combination(dict(zip(names, weights, strict=True)), scorers)
