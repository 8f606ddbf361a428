"""A corpus, as the network sees it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Self

import numpy as np

from corpora.markup.masks import PLACEHOLDER
from corpora.support.arrays import Array, bounds_of
from corpora.tokens.endings import Alternation, learn_alternations
from corpora.tokens.sentences import is_stop
from corpora.tokens.vocabulary import FIRST_WORD
from igtree.network.model import Network
from igtree.network.spelling import Spelling, case_of, word_of

# Given words and their alternations, the pairs of places that are worth telling apart, with weights.
FindPairs = Callable[[list[str], list[Alternation]], dict[tuple[int, int], float]]

EDGE_WORD, CODE_WORD, FIRST_REAL_WORD = range(3)
_LEAST_USES = 6
_WORDS_WITH_RIVALS = 60_000


class WeightedText(NamedTuple):
    tokens: Array  # (n,) int32 ids of `forms`; it may be mapped from a file.
    forms: list[str]
    counts: Array  # (forms,) float64: the uses of each form, times their sources' weights
    source_ends: list[int]
    weights: list[float]  # For each source: how often it is read in one pass.


class Rivals(NamedTuple):
    """For each word, the near words that it is drilled against. A word without any has itself."""

    first: Array  # (words + 1,): where each word's rivals start
    rival: Array
    chance_so_far: Array  # The word's id, plus the chances of its rivals up to and with this one.
    correction: Array  # log P(word is drawn for rival) - log P(rival is drawn for word)

    @classmethod
    def of(cls, pairs: dict[tuple[int, int], float], shares: Array) -> Self:
        ends = np.array(list(pairs), np.int64).reshape(-1, 2)
        lonely = np.setdiff1d(np.arange(len(shares)), ends)
        word = np.concatenate([ends[:, 0], ends[:, 1], lonely])
        rival = np.concatenate([ends[:, 1], ends[:, 0], lonely])
        ease = np.concatenate([list(pairs.values()), list(pairs.values()), np.ones(len(lonely))])
        pull = np.sqrt(shares)
        total = np.bincount(word, ease * pull[rival])
        chance, reverse = ease * pull[rival] / total[word], ease * pull[word] / total[rival]
        order = np.argsort(word, kind="stable")
        correction = np.log(reverse / chance).astype(np.float32)
        return cls(bounds_of(np.bincount(word)), rival[order], np.cumsum(chance[order]), correction[order])

    def draw(self, words: Array, random: np.random.Generator) -> Array:
        """The place of one rival for each of `words`."""
        places = np.searchsorted(self.chance_so_far, words + random.random(words.shape))
        return places.clip(self.first[words], self.first[words + 1] - 1)


class Lesson(NamedTuple):
    """Words are numbered from the commonest, after EDGE_WORD and CODE_WORD."""

    text: WeightedText
    spelling: Spelling
    word_of_form: Array
    case_of_form: Array
    rows: Array  # (words, ROWS_A_WORD)
    shares: Array  # (words,): each word's share of the text
    is_stop: Array  # (words,)
    is_lettered: Array  # (words,)
    rivals: Rivals

    @classmethod
    def of(cls, text: WeightedText, most_own_rows: int, find_pairs: FindPairs) -> Self:
        words, word_of_form = _number_words(text)
        uses = np.maximum(np.bincount(word_of_form, text.counts), 1e-3)
        own = min(int(np.count_nonzero(uses[FIRST_REAL_WORD:] >= _LEAST_USES)), most_own_rows)
        own_words = words[FIRST_REAL_WORD : FIRST_REAL_WORD + max(own, 1)]
        spelling = Spelling(own_words, learn_alternations(own_words))
        return cls._assembled(text, spelling, words, word_of_form, uses / uses.sum(), find_pairs)

    @classmethod
    def following(cls, network: Network, text: WeightedText, find_pairs: FindPairs) -> Self:
        """For a network that is trained further. Its words keep their shares, which its weights rest on."""
        words, word_of_form = _number_words(text, first=network.spelling.words)
        uses = np.maximum(np.bincount(word_of_form, text.counts, len(words)), 1e-3)
        shares = uses / uses.sum()
        shares[FIRST_REAL_WORD : FIRST_REAL_WORD + len(network.priors)] = np.exp(network.priors)
        return cls._assembled(text, network.spelling, words, word_of_form, shares, find_pairs)

    @classmethod
    def _assembled(
        cls,
        text: WeightedText,
        spelling: Spelling,
        words: list[str],
        word_of_form: Array,
        shares: Array,
        find_pairs: FindPairs,
    ) -> Self:
        return cls(
            text=text,
            spelling=spelling,
            word_of_form=word_of_form,
            case_of_form=np.array([case_of(form) for form in text.forms], np.int8),
            rows=spelling.rows_of_all(words),
            shares=shares,
            is_stop=np.array([len(word) == 1 and is_stop(word) for word in words]),
            is_lettered=np.array([word[:1].isalpha() for word in words]),
            rivals=Rivals.of(find_pairs(words[:_WORDS_WITH_RIVALS], spelling.alternations), shares),
        )


def _number_words(text: WeightedText, first: Sequence[str] = ()) -> tuple[list[str], Array]:
    """The words, and each form's place among them. Those of `first` lead, even if the text lacks them."""
    word_of_form = ["", PLACEHOLDER, *map(word_of, text.forms[FIRST_WORD:])]
    uses = dict.fromkeys(word_of_form, 0.0)
    for word, count in zip(word_of_form, text.counts.tolist(), strict=True):
        uses[word] += count
    commonest_first = sorted(uses, key=lambda word: -uses[word])
    words = list(dict.fromkeys(["", PLACEHOLDER, *first, *commonest_first]))
    number_of = {word: number for number, word in enumerate(words)}
    return words, np.array([number_of[word] for word in word_of_form], np.int32)
