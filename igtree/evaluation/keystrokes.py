"""Keystrokes that a writer would save who always takes the right word as soon as it is offered."""

import math
import re
import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from corpora.arrays import Array
from corpora.errors import InputError
from corpora.progress import phase
from corpora.sources import Paths, find_sources
from corpora.tokenizer import APOSTROPHES
from igtree.entry.context import WINDOW
from igtree.entry.offering import fold
from igtree.entry.predictor import Predictor

WORD = re.compile(rf"\w+(?:[{APOSTROPHES}]\w+)*")
_Z = 1.96  # For 95% intervals.


class Savings(NamedTuple):
    """In percent, but for the counts and the times."""

    words: int
    plain_keys: int
    savings: float
    savings_interval: float  # Half its width.
    words_predicted: float
    words_predicted_interval: float
    limit: float
    median_ms: float
    p99_ms: float


class Typed(NamedTuple):
    plain: Array  # (words,): keys without prediction, which are the letters and a space
    keys: Array
    seconds: Array  # Of each call.

    def savings(self) -> Savings:
        words, plain = len(self.keys), int(self.plain.sum())
        used, predicted = float(self.keys.sum() / plain), float((self.keys < self.plain).mean())
        # The keys of one word stand or fall together, so the word is the unit of the sample.
        spread = math.sqrt(float(((self.keys - used * self.plain) ** 2).sum())) / plain
        return Savings(
            words, plain, 100 * (1 - used), 100 * _Z * spread,
            100 * predicted, 100 * _Z * math.sqrt(predicted * (1 - predicted) / words),
            100 * (1 - words / plain), *(1e3 * np.percentile(self.seconds, [50, 99])).tolist(),
        )  # fmt: skip

    def learning_rate(self, points: int = 40) -> list[tuple[int, float]]:
        """The savings so far, after ever more words."""
        ends = np.unique(np.linspace(0, len(self.keys), points + 1)[1:].round().clip(1).astype(int))
        saved = 100 * (1 - self.keys.cumsum() / self.plain.cumsum())
        return list(zip(ends.tolist(), saved[ends - 1].tolist(), strict=True))


def read_lines(paths: Paths, encoding: str | None = None) -> list[str]:
    """Paragraphs, with an empty line between documents."""
    sources = find_sources(paths)
    lines = [line for each in sources for line in [*"".join(each.prose(encoding, id)).split("\n"), ""]]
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
    predictor: Predictor, lines: list[str], *, n: int = 5, learn: bool = False, showings: int = 0
) -> Typed:
    """A pick costs one key and brings the space. Marks and capitals are free."""
    plain, keys, seconds = [], [], []
    for before, word in words_in_context(predictor, lines, learn):
        shown: dict[str, int] = {}
        wanted = fold(word)
        for typed in range(len(word) + 1):
            dropped = [each for each, times in shown.items() if times >= showings > 0]
            started = time.perf_counter()
            menu = predictor.suggest(before + word[:typed], n, dropped)
            seconds.append(time.perf_counter() - started)
            offered = [fold(each.word) for each in menu]
            if wanted in offered:
                break
            shown |= {each: shown.get(each, 0) + 1 for each in offered}
        plain.append(len(word) + 1)
        keys.append(typed + 1)
    return Typed(np.array(plain), np.array(keys), np.array(seconds))
