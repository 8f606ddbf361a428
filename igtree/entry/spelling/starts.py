"""Words that begin with what was typed, to a reader of the language, though not letter for letter."""

from collections.abc import Iterator

from corpora.support.arrays import largest
from igtree.entry.managers import Allows, Interpolation, Suggestion
from igtree.entry.offering import Offering
from igtree.entry.spelling import hangul, turkish
from igtree.lexicons.compounds import split_elision
from igtree.lexicons.context import Context
from igtree.lexicons.main_lexicon import MainLexicon

_CANDIDATES = 40  # The commonest of each lexicon.
_HANGUL_CANDIDATES = 200  # More, as not all that are in reach have the typed keys.
_ELIDING = 0.002  # A model in which words with l' are more frequent than this is of a language that elides.
_UNSEEN_ELISION = 0.05  # What a word's probability counts after an article that it was never seen with.


class OtherStarts:
    def __init__(self, main: MainLexicon, offering: Offering) -> None:
        self._main = main
        self._offering = offering
        low, high = main.engine.word_range("l'")
        self._elides = main.frequencies[low:high].sum() > _ELIDING

    def suggestions(
        self, context: Context, typed: str, ranking: Interpolation, allows: Allows
    ) -> list[Suggestion]:
        """`typed` is the prefix with its capitals."""
        if not typed:
            return []
        words = [*self._turkish(context, typed), *self._hangul(context)]
        found = ranking.rank(context, list(filter(allows, dict.fromkeys(words)))) if words else []
        elided, rest = split_elision(context.prefix)
        if elided:
            words = self._starting_with(rest, context, in_main=self._elides)
            words = [word for word in dict.fromkeys(words) if allows(word) and allows(elided + word)]
            for word, probability, source in ranking.rank(context, words):
                found.append(Suggestion(elided + word, probability * _UNSEEN_ELISION, source))
        return [each for each in found if each.probability > 0]

    def _turkish(self, context: Context, typed: str) -> Iterator[str]:
        for prefix in sorted(turkish.other_prefixes(typed)):
            words = self._starting_with(prefix, context, in_main=True)
            if typed[0] == "ı" and prefix[0] == "i":  # That stands for it only in words written with I.
                words = [word for word in words if self._offering.usual_form(word, context.history)[0] == "I"]
            yield from words

    def _hangul(self, context: Context) -> list[str]:
        reach = None if context.prefix.isascii() else hangul.reach(context.prefix)
        if reach is None:
            return []
        first, last = reach
        main = self._main
        (low, _), (_, high) = main.engine.word_range(first), main.engine.word_range(last)
        places = largest(main.frequencies[low:high], _HANGUL_CANDIDATES)
        words = [main.word_of(low + place) for place in places.tolist()]
        for lexicon in self._offering.own_lexicons:
            words += lexicon.words.between(first, last)
        words += [word for word in context.history.lowered if first <= word[: len(last)] <= last]
        keys = hangul.keystrokes(context.prefix)
        return [word for word in words if hangul.keystrokes(word).startswith(keys)]

    def _starting_with(self, prefix: str, context: Context, *, in_main: bool) -> list[str]:
        words = list(self._main.commonest(prefix, _CANDIDATES)) if in_main else []
        for lexicon in self._offering.own_lexicons:
            words += lexicon.words.commonest(prefix, _CANDIDATES)
        if prefix.isascii() or not context.history.text.isascii():
            words += [word for word in context.history.lowered if word.startswith(prefix)]
        return words
