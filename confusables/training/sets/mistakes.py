"""How often words are assumed to be mistaken. A clean corpus cannot tell, and every threshold needs it."""

import numpy as np

from confusables.experts.edits import slip_between
from corpora.support.arrays import Array

# For discovered pairs: the share of a word's uses that are written as the other word.
RATES = {
    "homophone": 0.002,
    "apostrophe": 0.002,
    "accent": 0.005,
    "sound": 0.001,
    "doubling": 0.001,
    "swap": 0.0005,
    "letter": 0.0002,
    "key": 0.0002,
    "edit": 0.0001,
}
_DROPPED_MARK = 8  # Leaving out an apostrophe or an accent is this much likelier than adding one.
# However common the other word is, most uses of a written word are meant.
_MOST_TIMES_RATE = 5
_MOST_ODDS = 0.06
_MOST_ODDS_OF_LISTED_BARE_WORD = 3  # But most uses of "wont" are errors.


def error_odds(rate: float, words: tuple[str, str], counts: Array, *, listed: bool) -> Array:
    """For each of two words, the odds that where it stands the other was meant, (2,).

    If 1% of 3,000 uses of "than" come out as "then", and 1,000 uses of "then" are meant, the odds against
    a written "then" are 30 to 1,000.
    """
    rates = np.full(2, rate)
    ceilings = np.full(2, min(_MOST_TIMES_RATE * rate, _MOST_ODDS))
    if slip_between(*words) in ("apostrophe", "accent"):
        bare = np.argmin([len(word.encode()) for word in words])  # A mark takes bytes.
        rates[bare] *= _DROPPED_MARK
        if listed:
            ceilings[bare] = _MOST_ODDS_OF_LISTED_BARE_WORD
        else:
            ceilings[bare] *= _DROPPED_MARK
    counts_of_other = counts[::-1]
    return np.minimum(rates * counts_of_other / counts, ceilings)
