"""Gathering the words that are left out of the lexicon, and how often new text will bring still others."""

from collections import Counter

import numpy as np

from confusables.experts.rare_words import RareWords
from confusables.training.words import Numbering
from corpora.tokens.vocabulary import FIRST_WORD, UNKNOWN
from igtree.shards.spool import Spool
from igtree.words.near import is_spelled_word

# A rarer word is too often a misspelling.
_LEAST_USES, _LEAST_SHARE = 2, 2e-7


def find_rare_words(text: Spool, numbering: Numbering, most: int) -> RareWords:
    forms, left_out = text.forms(), Counter[str]()
    for form in np.flatnonzero(numbering.word_of == UNKNOWN).tolist():
        if form >= FIRST_WORD and is_spelled_word(forms[form]):
            left_out[forms[form].lower()] += int(text.counts[form])
    least = max(_LEAST_USES, _LEAST_SHARE * text.examples)
    kept = {word: uses for word, uses in left_out.most_common(most) if uses >= least}
    kept_tokens = sum(kept.values())
    # As in Good-Turing: the words that were too rare to keep stand for those that were never seen.
    unseen_share = (left_out.total() - kept_tokens) / text.examples
    return RareWords.of(list(kept), kept_tokens / max(len(kept), 1), unseen_share)
