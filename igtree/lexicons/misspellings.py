"""The misspellings that a model has learned from its text, told by its own counts.

A word is taken for one if it is far rarer than another word, from which it differs in a way that
seldom makes a real word. Any one edit would not do: nearly all the rare words that are an edit away
from a common one are real, as "trough" and "manger" are.
"""

import unicodedata
from collections.abc import Iterator

import numpy as np

from corpora.support.arrays import largest
from igtree.lexicons.main_lexicon import MainLexicon

_RARER_WITHOUT_MARKS = 50  # "dont" is 1,000 times rarer than "don't", but "shed" is no rarer than "she'd".
_RARER_WITH_A_SLIP = 500  # As "posible" is.
_LONG = 8  # Letters. Among shorter words, a slip often gives a real one.
_MOST_WORDS = 5000  # Only the commonest words can have a misspelling that is so much rarer.
_WEAK_VOWELS = "aei"


def misspellings(main: MainLexicon) -> set[str]:
    frequencies = main.frequencies
    ceilings: dict[str, float] = {}  # By spelling: the frequency below which it is a misspelling.
    rarest = frequencies[frequencies > 0].min(initial=1)
    for word_id in largest(frequencies, _MOST_WORDS)[::-1].tolist():  # So the commonest has the last say.
        word, frequency = main.vocabulary[word_id], float(frequencies[word_id])
        if len(word) >= _LONG and word.isalpha() and frequency > _RARER_WITH_A_SLIP * rarest:
            ceilings |= dict.fromkeys(_slips_of(word), frequency / _RARER_WITH_A_SLIP)
        if (bare := _without_marks(word)) != word:
            ceilings[bare] = frequency / _RARER_WITHOUT_MARKS
    spellings = list(ceilings)
    found = frequencies[main.vocabulary.find_all(spellings)]
    is_misspelling = (found > 0) & (found < np.fromiter(ceilings.values(), float))
    return {spellings[place] for place in np.flatnonzero(is_misspelling).tolist()}


def _without_marks(word: str) -> str:
    """Without apostrophes and accents."""
    if word.isascii():
        return word.replace("'", "")
    letters = unicodedata.normalize("NFD", word.replace("'", ""))
    return unicodedata.normalize("NFC", "".join(each for each in letters if not "\u0300" <= each <= "\u036f"))


def _slips_of(word: str) -> Iterator[str]:
    """A letter doubled, undoubled or swapped, or a weak vowel changed. Endings are grammar, and stay."""
    for place in range(1, len(word) - 2):
        before, letter, after = word[:place], word[place], word[place + 1 :]
        yield before + after if letter == after[0] else before + letter + letter + after
        yield before + after[0] + letter + after[1:]
        if letter in _WEAK_VOWELS:
            yield from (before + vowel + after for vowel in _WEAK_VOWELS)
