"""Merging the sources: by interpolation, or in the thesis's fixed order."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from corpora.arrays import Array
from corpora.errors import InputError
from igtree.entry.context import Context
from igtree.entry.sources import Source

Fit = Callable[[Context, Sequence[str]], Array]  # A factor on the probability of each word.


class Suggestion(NamedTuple):
    word: str
    probability: float
    source: str


class Weighted(NamedTuple):
    source: Source
    weight: float

    def at(self, context: Context) -> float:
        trust = getattr(self.source, "trust", None)
        return self.weight * trust(context) if trust else self.weight


def probabilities_from(source: Source, context: Context, words: Sequence[str]) -> Array:
    probabilities = np.asarray(source.probabilities(context, words), float)
    if probabilities.shape != (len(words),):
        raise InputError(f"the source {source.name!r} must give one probability for each word")
    return probabilities


class Interpolation(NamedTuple):
    sources: list[Weighted]
    fits: list[Fit]

    def best(self, context: Context, n: int, extra: int, allows: Callable[[str], bool]) -> list[Suggestion]:
        """`extra` says how many of the likeliest words `allows` is known to refuse."""
        trusted, asked = self._trusted(context), n + extra
        while True:
            lists = [list(source.candidates(context, asked)) for source, _ in trusted]
            proposed = dict.fromkeys(word.lower() for words in lists for word in words)
            words = [word for word in proposed if word.startswith(context.prefix) and allows(word)]
            if len(words) >= n or all(len(each) < asked for each in lists):
                return self._ranked(trusted, context, words, n)
            asked *= 4

    def rank(self, context: Context, words: Sequence[str]) -> list[Suggestion]:
        """Equally likely words stay in their order."""
        return self._ranked(self._trusted(context), context, words, len(words))

    def _trusted(self, context: Context) -> list[Weighted]:
        return [Weighted(each.source, weight) for each in self.sources if (weight := each.at(context)) > 0]

    def _ranked(
        self, trusted: list[Weighted], context: Context, words: Sequence[str], n: int
    ) -> list[Suggestion]:
        if not words or not trusted:
            return []
        weights = np.array([each.weight for each in trusted])
        parts = np.array([probabilities_from(source, context, words) for source, _ in trusted])
        parts *= (weights / weights.sum())[:, None]
        total = parts.sum(axis=0)
        for fit in self.fits:
            total *= fit(context, words)
        best = np.argsort(-total, kind="stable")[:n]
        ranked = zip(best.tolist(), total[best].tolist(), parts.argmax(axis=0)[best].tolist(), strict=True)
        return [
            Suggestion(words[at], min(share, 1.0), trusted[source].source.name)
            for at, share, source in ranked
        ]


class Cascade(NamedTuple):
    """A later stage only fills the places that the earlier ones left."""

    stages: list[Interpolation]

    def best(self, context: Context, n: int, extra: int, allows: Callable[[str], bool]) -> list[Suggestion]:
        chosen: dict[str, Suggestion] = {}
        for suggestion in self._in_turn(context, n, extra, allows):
            chosen.setdefault(suggestion.word, suggestion)
            if len(chosen) == n:
                break
        return list(chosen.values())

    def _in_turn(
        self, context: Context, n: int, extra: int, allows: Callable[[str], bool]
    ) -> Iterator[Suggestion]:
        for stage in self.stages:
            # A fit can lift a word that its source ranks low.
            yield from stage.best(context, n, extra + 20 * bool(stage.fits), allows)
