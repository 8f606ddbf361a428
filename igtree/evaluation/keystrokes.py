"""Keystrokes that a writer would save who always takes the right word as soon as it is offered."""

import math
import re
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from corpora.reading.files import Choices
from corpora.reading.prose import whole_texts
from corpora.reading.sources import Paths, find_sources
from corpora.support.arrays import Array
from corpora.support.errors import InputError
from corpora.support.progress import phase
from corpora.tokens.tokenizer import APOSTROPHES
from igtree.entry.offering import fold
from igtree.entry.predictor import Predictor
from igtree.evaluation.typist import Typist
from igtree.lexicons.context import WINDOW

WORD = re.compile(rf"\w+(?:[{APOSTROPHES}]\w+)*")
_Z = 1.96  # For 95% intervals.

Menu = Callable[[str, Sequence[str]], list[str]]  # From the text and the words to leave out.


class Savings(NamedTuple):
    """In percent, but for the counts and the times."""

    words: int
    plain_keys: int
    savings: float
    savings_interval: float  # Half its width.
    words_predicted: float
    words_predicted_interval: float
    limit: float  # The savings if every word took one key.
    median_ms: float
    p99_ms: float


class Typed(NamedTuple):
    plain: Array  # (words,): keys without prediction or slips, which are the letters and a space
    keys: Array  # (words,): keys with prediction
    seconds: Array  # Of each call.

    def savings(self) -> Savings:
        words, plain_keys = len(self.keys), int(self.plain.sum())
        share_used = float(self.keys.sum() / plain_keys)
        share_predicted = float(np.count_nonzero(self.keys < self.plain) / words)
        # Standard errors. The keys of one word stand or fall together, so the word is the unit of the sample.
        error_of_used = math.sqrt(float(((self.keys - share_used * self.plain) ** 2).sum())) / plain_keys
        error_of_predicted = math.sqrt(share_predicted * (1 - share_predicted) / words)
        median_ms, p99_ms = (1e3 * np.percentile(self.seconds, [50, 99])).tolist()
        return Savings(
            words=words,
            plain_keys=plain_keys,
            savings=100 * (1 - share_used),
            savings_interval=100 * _Z * error_of_used,
            words_predicted=100 * share_predicted,
            words_predicted_interval=100 * _Z * error_of_predicted,
            limit=100 * (1 - words / plain_keys),
            median_ms=median_ms,
            p99_ms=p99_ms,
        )

    def learning_rate(self, points: int = 40) -> list[tuple[int, float]]:
        """The savings so far, after ever more words."""
        ends = np.unique(np.linspace(0, len(self.keys), points + 1)[1:].round().clip(1).astype(int))
        saved = 100 * (1 - self.keys.cumsum() / self.plain.cumsum())
        return list(zip(ends.tolist(), saved[ends - 1].tolist(), strict=True))


def read_lines(paths: Paths, encoding: str | None = None, **formats: Any) -> list[str]:
    """Paragraphs, with an empty line between documents. `formats` are the other Choices."""
    sources = find_sources(paths)
    documents = whole_texts(sources, Choices(encoding, **formats))
    lines = [line for document in documents for line in [*document.split("\n"), ""]]
    if not any(map(WORD.search, lines)):
        raise InputError(f"{sources[0].name}: holds no words")
    return lines


def words_in_context(predictor: Predictor, lines: list[str], learn: bool) -> Iterator[tuple[str, str]]:
    """Each word with the end of its line before it. With `learn`, finished lines are learned."""
    with phase("typing", len(lines), " lines") as advance:
        for line in lines:
            for match in WORD.finditer(line):
                yield line[max(0, match.start() - WINDOW) : match.start()], match[0]
            if learn:
                predictor.learn(line)
            advance(1)


def simulate(
    predictor: Predictor,
    lines: list[str],
    *,
    n: int = 5,
    learn: bool = False,
    showings: int = 0,
    typist: Typist | None = None,
) -> Typed:
    """A pick costs one key and brings the space. Marks and capitals are free.

    A word that was passed over in `showings` menus is dropped. With 0, none is.
    """

    def menu(text: str, dropped: Sequence[str]) -> list[str]:
        return [each.word for each in predictor.suggest(text, n, dropped)]

    return type_words(menu, words_in_context(predictor, lines, learn), showings, typist or Typist())


def type_words(menu: Menu, words: Iterable[tuple[str, str]], showings: int, typist: Typist) -> Typed:
    """`simulate`, for any program that gives menus. Each word comes after the text before it."""
    plain, keys, seconds = [], [], []
    for before, word in words:
        shown: Counter[str] = Counter()
        for attempt in typist.attempts(word):
            dropped = [each for each, times in shown.items() if showings and times >= showings]
            started = time.perf_counter()
            offered = menu(before + attempt.letters, dropped)
            seconds.append(time.perf_counter() - started)
            offered = list(map(fold, offered))
            if fold(word) in offered:
                break
            shown.update(offered)
        plain.append(len(word) + 1)
        keys.append(attempt.keys + 1)
    return Typed(np.array(plain), np.array(keys), np.array(seconds))
