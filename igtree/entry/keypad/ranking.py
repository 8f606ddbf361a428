"""Putting a match list in order."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from corpora.reading.sources import StrPath
from corpora.support.arrays import Array
from corpora.support.errors import InputError
from igtree.entry.keypad.combination import Combination
from igtree.entry.keypad.rules import read_rules
from igtree.entry.managers import Interpolation, Suggestion
from igtree.lexicons.context import Context
from igtree.lexicons.main_lexicon import MainLexicon
from igtree.syntax.scorers import SCORES, Scorers
from igtree.trie.modelfile import is_model

RANKERS = ("pipeline", "frequency", "bigram", "trie")
ALL_SCORES = (*RANKERS, *SCORES)
SCORED = 8  # How many of a list's words the syntactic scorers are asked about.
_UNSEEN = 1e-10  # Added to every probability, so that none is 0.


class Ranking:
    def __init__(self, ranker: StrPath, main: MainLexicon, pipeline: Callable[[], Interpolation]) -> None:
        """`ranker` is one of RANKERS, or a file of rules or of scorers."""
        self._main, self._pipeline, self._name = main, pipeline, str(ranker)
        self._rules = self._combination = None
        if ranker in RANKERS:
            return
        if not Path(ranker).exists():
            raise InputError(f"{ranker}: is not a file of rules or scorers, nor one of {', '.join(RANKERS)}")
        if is_model(ranker):
            self._combination = Combination.load(ranker, ALL_SCORES)
        else:
            self._rules = read_rules(ranker)

    def rank(self, context: Context, words: Sequence[str]) -> list[Suggestion]:
        """`words` come most frequent first. Probabilities are shares of the list."""
        if self._combination:
            ranked = self._combined(self._combination, context, words)
        elif self._rules:
            shares = self._probabilities("frequency", context, words).tolist()
            ordered = self._rules.order(context.history.sentence, words)
            ranked = [Suggestion(word, share, "rules") for word, share in zip(ordered, shares, strict=True)]
        elif self._name == "pipeline":
            ranked = self._pipeline().rank(context, words)
            if not ranked:  # No source has any weight here.
                ranked = [Suggestion(word, 0.0, "frequency") for word in words]
        else:
            ranked = _sorted(words, self._probabilities(self._name, context, words), self._name)
        total = sum(each.probability + _UNSEEN for each in ranked)
        return [Suggestion(word, (share + _UNSEEN) / total, source) for word, share, source in ranked]

    def shortlist(self, base: str, context: Context, words: Sequence[str]) -> list[str]:
        """The words in the order of `base`, which is one of RANKERS."""
        return [each.word for each in _sorted(words, self._probabilities(base, context, words), base)]

    def scores(self, names: Sequence[str], scorers: Scorers, context: Context, words: Sequence[str]) -> Array:
        """(words, names): the logarithm of each of the named scores."""
        columns = dict(zip(SCORES, scorers.scores(context.history.sentence, words).T, strict=True))
        for name in set(names) - set(SCORES):
            columns[name] = np.log(self._probabilities(name, context, words) + _UNSEEN)
        return np.column_stack([columns[name] for name in names])

    def _combined(self, combination: Combination, context: Context, words: Sequence[str]) -> list[Suggestion]:
        """Only the head of the list is scored. The other words stay behind it, in their order."""
        names = list(combination.weights)
        words = self.shortlist(names[0] if names[0] in RANKERS else "frequency", context, words)
        scores = np.full(len(words), -np.inf)
        weights = np.array(list(combination.weights.values()))
        scores[:SCORED] = self.scores(names, combination.scorers, context, words[:SCORED]) @ weights
        return _sorted(words, np.exp(scores - scores.max()), "scorers")

    def _probabilities(self, name: str, context: Context, words: Sequence[str]) -> Array:
        main = self._main
        if name == "pipeline":
            found = {word: share for word, share, _ in self._pipeline().rank(context, words)}
            return np.array([found.get(word, 0.0) for word in words])
        if name == "frequency":
            return main.frequencies[main.ids(words)]
        ids = main.context_at(context.history)
        return main.probabilities(ids[-1:] if name == "bigram" else ids, main.ids(words))


def _sorted(words: Sequence[str], probabilities: Array, source: str) -> list[Suggestion]:
    return [
        Suggestion(words[at], float(probabilities[at]), source)
        for at in np.argsort(-probabilities, kind="stable")
    ]
