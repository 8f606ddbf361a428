"""How often words are assumed to be mistaken. A clean corpus cannot tell, and every threshold needs it."""

import numpy as np

from confusables.edits import slip_between
from corpora.arrays import Array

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
_MOST_RATES, _MOST_ODDS = 5, 0.06


def error_odds(rate: float, words: tuple[str, str], counts: Array, *, listed: bool) -> Array:
    """For each of two words, the odds that where it stands the other was meant."""
    rates, most = np.full(2, rate), np.full(2, min(_MOST_RATES * rate, _MOST_ODDS))
    if slip_between(*words) in ("apostrophe", "accent"):
        bare = int(len(words[1].encode()) < len(words[0].encode()))
        rates[bare] *= _DROPPED_MARK
        most[bare] = 3 if listed else most[bare] * _DROPPED_MARK  # Most uses of "wont" are errors.
    return np.minimum(rates * counts[::-1] / counts, most)
