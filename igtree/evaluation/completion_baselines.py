"""The two methods of Bickel, Haider and Scheffer (2005), to compare completion against."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count
from statistics import mode
from typing import NamedTuple, Self

import numpy as np

from corpora.support.arrays import Array, bounds_of
from corpora.support.errors import InputError
from corpora.support.jit import kernel, wide
from corpora.tokens.sentences import sentences_of
from corpora.tokens.tokenizer import Tokenizer
from corpora.tokens.vocabulary import EDGE, FIRST_WORD, RESERVED, UNKNOWN
from igtree.entry.completion.beam import Guess, best_by_length, choices_above
from igtree.evaluation.completing import Fragment
from igtree.trie.walking import lower_bound
from igtree.words.ranked.counting import count_contexts
from igtree.words.ranked.scoring import find_path, new_path, node_sums, search_path
from igtree.words.ranked.smoothing import DISCOUNTS, STEPS, Smoothed, summarise

_DEPTH = 4  # Words of context.
_EM_ROUNDS = 50
_TUNING_SHARE = 0.25
_MOST_TIES = 500


class Sentences(NamedTuple):
    ids: Array  # Each sentence has _DEPTH EDGE ids before it, and so has the end.
    starts: Array  # (sentences,): positions in `ids`
    lengths: Array  # (sentences,)
    words: list[str]  # By id.
    numbers: dict[str, int]  # The id of each word.

    @classmethod
    def of(cls, lines: Iterable[str]) -> Self:
        numbers: dict[str, int] = defaultdict(count(FIRST_WORD).__next__)
        ids, starts, padding = [], [], [EDGE] * _DEPTH
        for sentence in (each for line in lines for each in sentences_of(line, Tokenizer(lowercase=True))):
            ids += padding
            starts.append(len(ids))
            ids += map(numbers.__getitem__, sentence)
        if len(starts) < 2:
            raise InputError("the methods to compare against need at least two sentences to learn from")
        lengths = np.diff([*starts, len(ids) + _DEPTH]) - _DEPTH
        return cls(
            np.array(ids + padding, np.int32),
            np.array(starts),
            lengths,
            RESERVED + list(numbers),
            dict(numbers),
        )

    def number(self, tokens: Iterable[str]) -> list[int]:
        return [self.numbers.get(token, UNKNOWN) for token in tokens]


class InterpolatedNgrams:
    """Relative frequencies of orders 1 to 5, mixed with weights that EM finds on a quarter of the text.

    That quarter is then counted too, so that every method learns from the same text.
    """

    def __init__(self, sentences: Sentences, threads: int) -> None:
        self._sentences = sentences
        ids = sentences.ids
        cut = sentences.starts[max(1, int(len(sentences.starts) * (1 - _TUNING_SHARE)))]
        held_out = cut + np.flatnonzero(ids[cut:] != EDGE)
        shares = _frequencies(self._counted(ids[:cut], threads), ids, held_out)
        shares = shares[shares[:, 0] > 0]  # No weights can explain a word that was never seen.
        self.weights = np.full(_DEPTH + 1, 1 / (_DEPTH + 1))
        if len(shares):
            for _ in range(_EM_ROUNDS):
                self.weights *= shares.T @ (1 / (shares @ self.weights)) / len(shares)
        self._model = self._counted(ids, threads)

    def __call__(self, fragment: Fragment, threshold: float) -> Iterator[Guess]:
        def expand(tokens: tuple[str, ...], least: float) -> Iterable[tuple[str, float]]:
            context = np.array([EDGE, *self._sentences.number([*fragment.typed, *tokens])], np.int32)
            words, probabilities = _best(self._model, context, self.weights, choices_above(least))
            return zip(map(self._sentences.words.__getitem__, words), probabilities.tolist(), strict=True)

        return best_by_length(expand, threshold, _DEPTH)

    def _counted(self, ids: Array, threads: int) -> Smoothed:
        words, levels = len(self._sentences.words), _DEPTH + 1
        trie = count_contexts([ids], words, _DEPTH, threads)
        # No smoothing: each count keeps all, and passes nothing.
        kept, passed = np.tile(np.arange(STEPS, dtype=float), levels), np.zeros(DISCOUNTS * levels)
        return Smoothed.of(trie, summarise(trie, kept, passed, rest=np.empty(0, np.uint8)), words)


class NearestSentence:
    """The rest of the sentence whose equally long start is nearest, by the cosine of TF-IDF vectors."""

    def __init__(self, sentences: Sentences) -> None:
        self._sentences = sentences
        # An inverted index: all occurrences, sorted by word and then by position.
        positions = np.flatnonzero(sentences.ids != EDGE)
        positions = positions[np.argsort(sentences.ids[positions], kind="stable")]
        words = sentences.ids[positions]
        self._first_of_word = bounds_of(np.bincount(words, minlength=len(sentences.words)))
        self._sentence_of = np.searchsorted(sentences.starts, positions, "right") - 1
        self._place_in_sentence = positions - sentences.starts[self._sentence_of]

        is_first_in_sentence = np.r_[True, (np.diff(words) != 0) | (np.diff(self._sentence_of) != 0)]
        sentences_with = np.bincount(words[is_first_in_sentence], minlength=len(sentences.words))
        self._squared_idf = np.log((len(sentences.starts) + 1) / np.maximum(sentences_with, 1)) ** 2

        # A word's count going from n to n + 1 adds (2n + 1) * idf**2 to a vector's squared length.
        # So the squared length of any start of a sentence is a difference of two running sums.
        occurrences = np.arange(len(words))
        earlier_uses = occurrences - np.maximum.accumulate(np.where(is_first_in_sentence, occurrences, 0))
        growth = np.zeros(len(sentences.ids) + 1)
        growth[positions + 1] = self._squared_idf[words] * (2 * earlier_uses + 1)
        self._running_squares = growth.cumsum()

    def __call__(self, fragment: Fragment, threshold: float) -> list[Guess]:
        ids, starts, lengths, words, _ = self._sentences
        size = len(fragment.typed)
        typed_words, uses = np.unique(self._sentences.number(fragment.typed), return_counts=True)
        products = np.zeros(len(starts))  # Of the fragment's vector with that of each sentence's start.
        for word, weight in zip(typed_words, uses * self._squared_idf[typed_words], strict=True):
            occurrences = slice(self._first_of_word[word], self._first_of_word[word + 1])
            is_in_start = self._place_in_sentence[occurrences] < size
            np.add.at(products, self._sentence_of[occurrences][is_in_start], weight)
        found = np.flatnonzero((products > 0) & (lengths > size))
        if not len(found):
            return []
        their_squares = self._running_squares[starts[found] + size] - self._running_squares[starts[found]]
        our_square = uses**2 @ self._squared_idf[typed_words]
        cosines = products[found] / np.sqrt(their_squares * our_square)
        # Of equally near sentences, the commonest ending, which is the most that the method could do.
        nearest = found[cosines >= cosines.max() - 1e-6][:_MOST_TIES]
        endings = [tuple(ids[starts[at] + size : starts[at] + lengths[at]].tolist()) for at in nearest]
        return [Guess(tuple(words[word] for word in mode(endings)), float(cosines.max()))]


@kernel
def _frequencies(model: Smoothed, ids: Array, positions: Array) -> Array:
    """(positions, orders): the relative frequency of the word at each position, by each length of context."""
    nodes, weights = new_path(model)
    shares = np.zeros((len(positions), model.depth + 1))
    for i in range(len(positions)):
        word = wide(ids[positions[i]])
        for level in range(find_path(model, ids, positions[i], nodes, weights)):
            end = wide(model.first_count[nodes[level] + 1])
            entry = lower_bound(model.count_class, wide(model.first_count[nodes[level]]), end, word)
            if entry < end and model.count_class[entry] == word:
                shares[i, level] = model.tally[entry] / node_sums(model, nodes[level], level)[0]
    return shares


@kernel
def _best(model: Smoothed, context: Array, mixture: Array, k: int) -> tuple[Array, Array]:
    """The ranked model's own search, along a path whose weights are replaced by those of the mixture."""
    nodes, weights = new_path(model)
    levels = find_path(model, context, len(context), nodes, weights)
    for level in range(levels):
        # Before the start of a sentence there is only padding, so the longer orders say the same.
        at_start = level == len(context)
        weight = mixture[level:].sum() if at_start else mixture[level]
        weights[level] = weight / node_sums(model, nodes[level], level)[0]
    best, scores = np.empty(k, np.int64), np.empty(k, np.float64)
    found = search_path(
        model, nodes, weights, levels, wide(FIRST_WORD), model.words, np.empty(0, np.bool_), best, scores
    )
    return best[:found], scores[:found]
