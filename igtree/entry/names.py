"""A capital that is typed inside a sentence speaks for a name: "to Ch" is more often Chicago than check."""

from collections.abc import Sequence

import numpy as np

from corpora.tokens.sentences import is_word
from corpora.tokens.vocabulary import UNKNOWN
from igtree.entry.managers import Suggestion, reweighed
from igtree.lexicons.context import Context
from igtree.lexicons.lexicon import Lexicon
from igtree.lexicons.main_lexicon import MainLexicon

SPARE_FOR_NAMES = 8  # Further candidates, among which the writer's own names may be.
# The chance that any word gets a capital: on its own, and after another, as in a title.
_STRAY_CAPITAL, _CAPITAL_IN_A_ROW = 0.02, 0.3


def is_name_begun(context: Context, typed: str) -> bool:
    """After a quote, a colon or a bracket, the capital may as well start a sentence."""
    previous = context.history.previous
    return typed[:1].isupper() and (is_word(previous) or previous == ",")


def names_first(
    found: Sequence[Suggestion], context: Context, main: MainLexicon, own: Sequence[Lexicon]
) -> list[Suggestion]:
    """Ranked again by the chance that each has a capital. They share the probability that they had."""
    before = np.array([each.probability for each in found])
    if not before.any():
        return list(found)
    history = context.history
    follows_capital = len(history.sentence) > 1 and history.written[-1][:1].isupper()
    shares = np.array([_capital_share(each.word, main, own) for each in found])
    return reweighed(found, before * (shares + (_CAPITAL_IN_A_ROW if follows_capital else _STRAY_CAPITAL)))


def _capital_share(word: str, main: MainLexicon, own: Sequence[Lexicon]) -> float:
    """A word that the model lacks is taken for a name, and so is one that the writer often uses as one."""
    word_id = main.id_of(word)
    if word_id == UNKNOWN or any(each.habit("", word) for each in own):
        return 1.0
    return float(main.capital_shares[word_id])
