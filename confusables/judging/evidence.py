"""The reason for a finding, in words."""

import math

import numpy as np

from confusables.judging.changes import Changes
from confusables.judging.passage import Passage
from corpora.markup.masks import PLACEHOLDER
from corpora.tokens.vocabulary import UNKNOWN

START, END = "[start]", "[end]"
_LEAST_WITNESS_RATIO = 4
# The contexts that the two-sided trie has, as the tokens to the left and to the right of the blank.
_CONTEXTS = ((1, 0), (0, 1), (1, 1), (2, 0), (0, 2))


def times(count: float) -> str:
    if count > 100:
        return f"about {_rounded(count)} times"
    return {0: "never", 1: "once", 2: "twice"}.get(round(count), f"{count:.0f} times")


def kept_times(count: float) -> str:
    """For a count from a trie that has dropped the rarest sequences."""
    return times(count) if count else "hardly ever"


def _rounded(count: float) -> str:
    to_two_digits = float(f"{count:.2g}")
    return f"{to_two_digits:,.0f}"


def shown(passage: Passage, position: int) -> str:
    """A token as the counts know it."""
    token = passage.token(position)
    if passage.symbols[position] == passage.words[position] != UNKNOWN:
        return token
    if token[0].isdigit():
        return "[number]"
    return "[name]" if token[0].isupper() or token == PLACEHOLDER else "[rare word]"


def one_word_for_another(changes: Changes, row: int) -> str:
    """The context whose counts speak most for the new word, or else how much better it fits the sentence."""
    passage, position = changes.passage, int(changes.positions[row])
    ensemble, new, old = passage.ensemble, int(changes.words[0, row]), int(passage.words[position])
    witnesses = [(0.0, "", 0.0, 0.0)]
    if max(new, old) < ensemble.lexicon.symbols.common:
        for left, right in _CONTEXTS:
            before, after = range(position - left, position), range(position + 1, position + right + 1)
            if all(passage.token(at) for at in (*before[1:], *after[:-1])):
                symbols = [*passage.symbols[before].tolist(), None, *passage.symbols[after].tolist()]
                new_uses, old_uses = (
                    ensemble.trie.uses_of([word if each is None else each for each in symbols])
                    for word in (new, old)
                )
                parts = (
                    [shown(passage, at) or START for at in before],
                    [shown(passage, at) or END for at in after],
                )
                witnesses.append(
                    (new_uses / (old_uses + 2), " ".join([*parts[0], "___", *parts[1]]), new_uses, old_uses)
                )
    ratio, context, new_uses, old_uses = max(witnesses)
    new_word, old_word = ensemble.words[new], passage.token(position).lower()
    if ratio >= _LEAST_WITNESS_RATIO:
        return (
            f'In the training text, "{context}" had "{new_word}" {times(new_uses)} '
            f'and "{old_word}" {kept_times(old_uses)}.'
        )
    return likelier(changes, row, new_word, old_word)


def likelier(changes: Changes, row: int, new: str, old: str) -> str:
    features = changes.features
    if "network commoner" in features:
        gain = features["network gain" if "network gain" in features else "forward gain"][row]
        log_ratio, ground = gain + features["network commoner"][row], "the whole sentence"
    else:
        log_ratio, ground = features["trie gain"][row] + features["commoner"][row], "its neighbours"
    if log_ratio < math.log(2):
        return f'"{old}" fits badly here, and is an easy slip for "{new}".'
    amount = "far" if log_ratio > math.log(1e6) else f"about {_rounded(float(np.exp(log_ratio)))} times"
    return f'Going by {ground}, "{new}" is {amount} likelier here than "{old}".'
