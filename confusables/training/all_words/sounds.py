"""Learning which of two words, such as a and an, goes before which letters."""

import math
from collections import defaultdict

import numpy as np

from confusables.experts.sounds import AS_WORD, END, SoundChoice, path_of, refined
from corpora.tokens.sentences import is_word
from igtree.shards.spool import Spool

_LEAST_GAIN = 0.6  # In log likelihood, for a beginning to be kept.
# About these shares of the text's own choices are wrong: before words, and before letters and digits.
_WORD_NOISE, _OTHER_NOISE = 0.003, 0.04
_LEAST_USES = 3


def learn_sound_choice(text: Spool, words: tuple[str, str], most: int) -> SoundChoice:
    """At most `most` beginnings are kept, the shortest first."""
    votes, uses = _votes(text, words)
    kept: dict[str, tuple[float, float]] = {}
    share_at = {"": 0.5}
    for path in sorted(votes, key=lambda path: (len(path), path)):
        first, second = (round(count, 1) for count in votes[path])
        share = share_at[path] = share_at[path[:-1]]
        own = refined(share, first, second)
        noise = _WORD_NOISE if path.startswith(AS_WORD) else _OTHER_NOISE
        gain = _log_likelihood(own, noise, first, second) - _log_likelihood(share, noise, first, second)
        is_letter = len(path) == 2  # Always kept, so that its votes make the trie sure.
        if (gain >= _LEAST_GAIN or is_letter) and uses[path] >= _LEAST_USES and len(kept) < most:
            kept[path], share_at[path] = (first, second), own
    return SoundChoice(words, kept)


def _log_likelihood(share: float, noise: float, first: float, second: float) -> float:
    noisy = noise + (1 - 2 * noise) * share
    return first * math.log(1 - noisy) + second * math.log(noisy)


def _votes(text: Spool, words: tuple[str, str]) -> tuple[dict[str, list[float]], dict[str, int]]:
    """The votes and the uses at every beginning of a path.

    A whole word has a vote for each use. For a beginning it has only their root, so that "unique" and
    "united" do not outvote all the other words in un-.
    """
    forms = text.forms()
    counts = np.zeros((len(words), len(forms)), np.int64)
    # Only in lower case: a capital may be a label, as in "plan A is".
    form_of_side = {side: forms.index(word) for side, word in enumerate(words) if word in forms}
    for _, ids in text.tokens.blocks(margin=1):
        tokens, following = ids[1:-1], ids[2:]
        for side, form in form_of_side.items():
            counts[side] += np.bincount(following[tokens == form], minlength=len(forms))
    votes: dict[str, list[float]] = defaultdict(lambda: [0.0, 0.0])
    uses: dict[str, int] = defaultdict(int)
    for form in np.flatnonzero(counts.any(axis=0)).tolist():
        path, total = path_of(forms[form]), int(counts[:, form].sum())
        for length in range(1, len(path) + 1) if is_word(forms[form]) else ():
            weight = 1 if length == len(path) and path.endswith(END) else total**-0.5
            uses[path[:length]] += total
            for side in range(len(words)):
                votes[path[:length]][side] += weight * int(counts[side, form])
    return votes, uses
