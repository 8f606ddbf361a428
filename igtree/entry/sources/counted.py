"""The words and the bigrams of a counted lexicon: the writer's own, or in a cascade a subject's."""

from collections.abc import Callable, Sequence

from igtree.entry.sources.protocol import Lexicons
from igtree.lexicons.context import Context
from igtree.lexicons.lexicon import Lexicon, Tally

# These were chosen on held-out text, both connected and in scattered paragraphs.
# How many uses earn half of a source's weight. A handful of words must not fill the menu.
_WORDS_FOR_TRUST = 5000
BIGRAMS_FOR_TRUST = 3
_DISCOUNT = 0.8  # Taken off each count. One use says little: the main lexicon knows better.


class CountedSource:
    """The frequencies of a lexicon's words or, with `bigrams`, of those that followed the last word."""

    def __init__(self, name: str, lexicon: Callable[[], Lexicon], *, bigrams: bool) -> None:
        """`lexicon` is called on each use, because the personal one is replaced when a word is forgotten."""
        self.name = name
        self._lexicon = lexicon
        self._bigrams = bigrams
        self._nothing = Tally()

    def trust(self, context: Context) -> float:
        tally = self._tally(context)
        # After a word that many different words have followed, the next is likely to be new again.
        doubt = BIGRAMS_FOR_TRUST + len(tally.counts) if self._bigrams else _WORDS_FOR_TRUST
        return _discounted_total(tally) / (tally.total + doubt)

    def candidates(self, context: Context, n: int) -> list[str]:
        return self._tally(context).commonest(context.prefix, n)

    def probabilities(self, context: Context, words: Sequence[str]) -> list[float]:
        tally = self._tally(context)
        total = _discounted_total(tally) or 1
        return [max(tally.counts.get(word, 0) - _DISCOUNT, 0) / total for word in words]

    def _tally(self, context: Context) -> Tally:
        lexicon = self._lexicon()
        if self._bigrams:
            return lexicon.followers.get(context.history.previous, self._nothing)
        return lexicon.words


class PersonalBigramSource(CountedSource):
    def __init__(self, lexicons: Lexicons) -> None:
        super().__init__("personal-bigrams", lambda: lexicons.personal.lexicon, bigrams=True)


def _discounted_total(tally: Tally) -> float:
    return tally.total - _DISCOUNT * len(tally.counts)
