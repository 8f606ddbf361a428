"""Training sets for learning curves, cut backward from the end of a corpus."""

import numpy as np

from corpora.support.arrays import Array, inverse_permutation
from corpora.tokens.stream import Corpus
from corpora.tokens.vocabulary import EDGE, FIRST_WORD


def curve_sizes(tokens: int) -> list[int]:
    """1, 2 and 5 times each power of ten from a thousand on, and then `tokens` itself."""
    steps = [digit * 10**power for power in range(3, len(str(tokens))) for digit in (1, 2, 5)]
    return [*(size for size in steps if size < tokens), tokens]


def last_tokens(corpus: Corpus, positions: Array, size: int) -> Corpus:
    """A copy of the last `size` tokens. `positions` lists where all the tokens of `corpus` are.

    Its words are numbered as they first appear in it, as if it had been read alone, since ties go by id.
    """
    ids = np.concatenate([np.full(corpus.padding, EDGE, np.int32), corpus.ids[positions[-size] :]])
    first_seen = np.full(len(corpus.words), len(ids))
    np.minimum.at(first_seen, ids, np.arange(len(ids)))
    first_seen[:FIRST_WORD] = -1  # The reserved ids stay in front.
    old_ids = np.argsort(first_seen, kind="stable")
    new_ids = inverse_permutation(old_ids).astype(np.int32)
    return corpus._replace(ids=new_ids[ids], words=[corpus.words[old] for old in old_ids.tolist()])
