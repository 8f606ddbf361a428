"""What the text after the cursor says: how far the word goes on, and which words fit before the rest."""

import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from corpora.support.arrays import Array
from corpora.tokens.sentences import is_word
from corpora.tokens.tokenizer import Tokenizer
from igtree.entry.managers import Suggestion, reweighed
from igtree.entry.offering import fold
from igtree.entry.sources.lifts import NetworkLifts
from igtree.lexicons.context import LONGEST_WORD, Context, split_prefix
from igtree.lexicons.main_lexicon import MainLexicon

CANDIDATES = 25  # From the left, beyond those asked for.
_FROM_THE_RIGHT = 20  # For each length of context.
_CHARACTERS_READ = 200
_TOKENS_READ = 8
_MORE_TO_COME = 0.1  # The chance that further words will be put in, so that what follows says nothing.
_TRIE_POWER, _NETWORK_POWER = 0.5, 0.6  # When both judge the same words.
_SAME_ENDING = 10  # How much likelier a word is if it ends in the letters after the cursor.


class Span(NamedTuple):
    """Code points of the text before the cursor and the text after it, put together."""

    start: int
    end: int


class Following(NamedTuple):
    rest: str  # Of the word that the cursor is in, as it is written.
    tokens: tuple[str, ...]  # The next few of the paragraph.


def read_following(text: str, after: str, tokenizer: Tokenizer) -> Following:
    rest = _rest_of_word(text, after, tokenizer)
    line = after[len(rest) : len(rest) + _CHARACTERS_READ].replace("\r", "\n").partition("\n")[0]
    return Following(rest, tuple(tokenizer.split(line)[:_TOKENS_READ]))


def _rest_of_word(text: str, after: str, tokenizer: Tokenizer) -> str:
    """The most of `after` that could be typed without starting another word. It ends in no mark.

    A cursor at the start of a word is not in it: a suggestion goes before that word.
    """
    _, typed = split_prefix(text, tokenizer)
    if not typed or not after or after[0].isspace():
        return ""
    tail, chunk = text[-2 * LONGEST_WORD :], after[:LONGEST_WORD].split()[0]
    for length in range(len(chunk), 0, -1):
        rest = chunk[:length]
        ends_in_mark = unicodedata.category(rest[-1])[0] in "PS"
        if not ends_in_mark and split_prefix(tail + rest, tokenizer)[1] == typed + rest:
            return rest
    return ""


class RightContext:
    """Ranks words again, by how well the text after the cursor follows each."""

    def __init__(self, main: MainLexicon, network: NetworkLifts | None) -> None:
        self._main = main
        self._network = network

    def candidates(self, context: Context, following: Following) -> list[str]:
        """Words that the left context alone may not bring up: the one that is there, and those that fit."""
        words = [context.prefix + fold(following.rest)] if following.rest else []
        if following.tokens:
            lowered = [token.lower() for token in following.tokens]
            words += self._main.seen_before(lowered, context.prefix, _FROM_THE_RIGHT)
        return list(filter(is_word, words))

    def reranked(
        self, context: Context, following: Following, found: Sequence[Suggestion]
    ) -> list[Suggestion]:
        """The words share the probability that they had between them."""
        words = [each.word for each in found]
        by_left = np.array([each.probability for each in found])
        if not by_left.any():
            return list(found)
        by_both = by_left
        if following.tokens:
            log_fits = self._log_fits(context, following.tokens, words)
            fitting = _scaled_like(by_left, by_left * np.exp(log_fits - log_fits.max()))
            by_both = (1 - _MORE_TO_COME) * fitting + _MORE_TO_COME * by_left
        if rest := fold(following.rest):
            by_both = by_both * [_SAME_ENDING if word.endswith(rest) else 1 for word in words]
        return reweighed(found, by_both)

    def _log_fits(self, context: Context, tokens: tuple[str, ...], words: list[str]) -> Array:
        main = self._main
        lowered = [token.lower() for token in tokens]
        by_trie = main.right_scores(main.context_at(context.history), words, lowered)
        if self._network is None:
            return by_trie
        by_network = self._network.right_scores(context.history, tokens, words)
        return _TRIE_POWER * by_trie + _NETWORK_POWER * by_network


def _scaled_like(model: Array, values: Array) -> Array:
    """`values`, with the sum of `model`."""
    return values * (model.sum() / values.sum())
