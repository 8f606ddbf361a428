"""The writer's own words, each as far as it fits at the cursor."""

from collections.abc import Sequence

from igtree.entry.sources.protocol import Lexicons
from igtree.lexicons.context import Context, History

_WORDS_FOR_TRUST = 1000  # So many uses earn half of the source's weight.
_WORDS_SUMMED = 40


class PersonalSource:
    name = "personal"

    def __init__(self, lexicons: Lexicons) -> None:
        self._personal = lexicons.personal
        self._lifts = lexicons.lifts

    def trust(self, context: Context) -> float:
        uses = self._personal.lexicon.words.total
        return uses / (uses + _WORDS_FOR_TRUST)

    def candidates(self, context: Context, n: int) -> list[str]:
        return self._personal.lexicon.words.commonest(context.prefix, n)

    def probabilities(self, context: Context, words: Sequence[str]) -> list[float]:
        scores, total = self._scores(context.history, words), context.history.once(self._total)
        return [min(scores.get(word, 0) / total, 1.0) for word in words]

    def _scores(self, history: History, words: Sequence[str]) -> dict[str, float]:
        """For those of the words that the writer has used: their uses times their lifts."""
        uses = self._personal.lexicon.words.counts
        used = [word for word in words if word in uses]
        return {
            word: uses[word] * lift for word, lift in zip(used, self._lifts.of(history, used), strict=True)
        }

    def _total(self, history: History) -> float:
        """About the sum of all the words' scores. Beyond the commonest, their lifts are taken to be 1."""
        tally = self._personal.lexicon.words
        scores = self._scores(history, tally.commonest("", _WORDS_SUMMED))
        other_uses = tally.total - sum(map(tally.counts.__getitem__, scores))
        return sum(scores.values()) + other_uses or 1.0
