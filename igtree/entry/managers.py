"""Merging the sources: by interpolation, or in the thesis's fixed order."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from corpora.support.arrays import Array
from corpora.support.errors import InputError
from igtree.entry.sources.protocol import Fit, Source
from igtree.lexicons.context import Context

Allows = Callable[[str], bool]  # Whether a word may be offered.

_SPARE_FOR_FITS = 20  # Further candidates, because a fit can lift a word that its source ranks low.


class Suggestion(NamedTuple):
    word: str
    probability: float
    source: str


def reweighed(found: Sequence[Suggestion], scores: Array) -> list[Suggestion]:
    """Best first by `scores`, in whose proportions the words share the probability that they had."""
    total = np.array([each.probability for each in found]).sum()
    probabilities = (scores * (total / scores.sum())).clip(max=1)
    order = np.argsort(-probabilities, kind="stable").tolist()
    return [found[place]._replace(probability=float(probabilities[place])) for place in order]


class Weighted(NamedTuple):
    source: Source
    weight: float

    def at(self, context: Context) -> float:
        """The weight, times any trust that the source has in itself here."""
        trust = getattr(self.source, "trust", None)
        return self.weight * trust(context) if trust else self.weight


def probabilities_from(source: Source, context: Context, words: Sequence[str]) -> Array:
    probabilities = np.asarray(source.probabilities(context, words), float)
    if probabilities.shape != (len(words),):
        raise InputError(f"the source {source.name!r} must give one probability for each word")
    return probabilities


class Interpolation(NamedTuple):
    """P(word) is the weighted mean of the sources' probabilities, times each fit."""

    sources: list[Weighted]
    fits: list[Fit]

    def best(self, context: Context, n: int, extra: int, allows: Allows) -> list[Suggestion]:
        """The `n` likeliest allowed words that any source proposes.

        Each source is asked for `extra` more, such as the number of words that `allows` is known to refuse.
        """
        trusted = self._trusted(context)
        asked = n + extra
        while True:
            proposals = [list(source.candidates(context, asked)) for source, _ in trusted]
            distinct = dict.fromkeys(word.lower() for proposal in proposals for word in proposal)
            words = [word for word in distinct if word.startswith(context.prefix) and allows(word)]
            if len(words) >= n or all(len(proposal) < asked for proposal in proposals):
                return self._ranked(trusted, context, words, n)
            asked *= 4  # Too many were refused, and some source has more.

    def rank(self, context: Context, words: Sequence[str]) -> list[Suggestion]:
        """Equally likely words stay in their order."""
        return self._ranked(self._trusted(context), context, words, len(words))

    def _trusted(self, context: Context) -> list[Weighted]:
        """The sources that have any weight in this context, with that weight."""
        return [Weighted(each.source, weight) for each in self.sources if (weight := each.at(context)) > 0]

    def _ranked(
        self, trusted: list[Weighted], context: Context, words: Sequence[str], n: int
    ) -> list[Suggestion]:
        if not words or not trusted:
            return []
        weights = np.array([weight for _, weight in trusted])
        # (sources, words): what each source adds to each word's probability.
        parts = np.array([probabilities_from(source, context, words) for source, _ in trusted])
        parts *= (weights / weights.sum())[:, None]
        probabilities = parts.sum(axis=0)
        for fit in self.fits:
            probabilities *= fit(context, words)
        best = np.argsort(-probabilities, kind="stable")[:n]
        main_sources = parts.argmax(axis=0)[best]
        rows = zip(best.tolist(), probabilities[best].tolist(), main_sources.tolist(), strict=True)
        return [
            Suggestion(words[word], min(probability, 1.0), trusted[source].source.name)
            for word, probability, source in rows
        ]


class Cascade(NamedTuple):
    """A later stage only fills the places that the earlier ones left."""

    stages: list[Interpolation]

    def best(self, context: Context, n: int, extra: int, allows: Allows) -> list[Suggestion]:
        chosen: dict[str, Suggestion] = {}
        for stage in self.stages:
            spare = _SPARE_FOR_FITS if stage.fits else 0
            for suggestion in stage.best(context, n, extra + spare, allows):
                chosen.setdefault(suggestion.word, suggestion)
                if len(chosen) == n:
                    return list(chosen.values())
        return list(chosen.values())
