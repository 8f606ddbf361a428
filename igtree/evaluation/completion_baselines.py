"""The two methods of Bickel, Haider and Scheffer (2005), to compare completion against."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count
from statistics import mode
from typing import NamedTuple, Self

import numpy as np

from corpora.arrays import Array, bounds_of
from corpora.errors import InputError
from corpora.jit import kernel, wide
from corpora.sentences import sentences_of
from corpora.tokenizer import Tokenizer
from corpora.vocabulary import EDGE, FIRST_WORD, RESERVED, UNKNOWN
from igtree.entry.beam import Guess, best_by_length, choices_above
from igtree.evaluation.completing import Fragment
from igtree.trie.walking import lower_bound
from igtree.words.ranked.counting import count_contexts
from igtree.words.ranked.scoring import find_path, new_path, node_sums, search_path
from igtree.words.ranked.smoothing import STEPS, Smoothed, summarise

_DEPTH, _EM_ROUNDS, _TUNING_SHARE = 4, 50, 0.25


class Sentences(NamedTuple):
    ids: Array  # Each sentence has _DEPTH EDGE ids before it, and so has the end.
    starts: Array
    lengths: Array
    words: list[str]
    numbers: dict[str, int]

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
        self._sentences, ids = sentences, sentences.ids
        cut = sentences.starts[max(1, int(len(sentences.starts) * (1 - _TUNING_SHARE)))]
        shares = _frequencies(self._counted(ids[:cut], threads), ids, np.flatnonzero(ids[cut:]) + cut)
        shares, self.weights = shares[shares[:, 0] > 0], np.full(_DEPTH + 1, 1 / (_DEPTH + 1))
        for _ in range(_EM_ROUNDS if len(shares) else 0):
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
        whole_counts = np.tile(np.arange(STEPS, dtype=float), levels)
        return Smoothed.of(
            trie, summarise(trie, whole_counts, np.zeros(4 * levels), np.empty(0, np.uint8)), words
        )


class NearestSentence:
    """The rest of the sentence whose equally long start is nearest, by the cosine of TF-IDF vectors."""

    def __init__(self, sentences: Sentences) -> None:
        self._sentences = sentences
        places = np.flatnonzero(sentences.ids)
        places = places[np.argsort(sentences.ids[places], kind="stable")]
        words = sentences.ids[places]
        self._first = bounds_of(np.bincount(words, minlength=len(sentences.words)))
        self._owner = np.searchsorted(sentences.starts, places, "right") - 1
        self._column = places - sentences.starts[self._owner]
        is_first = np.r_[True, (np.diff(words) != 0) | (np.diff(self._owner) != 0)]
        repeats = np.arange(len(words)) - np.maximum.accumulate(np.arange(len(words)) * is_first)
        holders = np.bincount(words[is_first], minlength=len(sentences.words))
        self._squared_idf = np.log((len(sentences.starts) + 1) / np.maximum(holders, 1)) ** 2
        growth = np.zeros(len(sentences.ids) + 1)  # What each token adds to the squared length of a start.
        growth[places + 1] = self._squared_idf[words] * (2 * repeats + 1)
        self._squares = growth.cumsum()

    def __call__(self, fragment: Fragment, threshold: float) -> list[Guess]:
        ids, starts, lengths, words, _ = self._sentences
        size, products = len(fragment.typed), np.zeros(len(starts))
        distinct, times = np.unique(self._sentences.number(fragment.typed), return_counts=True)
        for word, weight in zip(distinct, times * self._squared_idf[distinct], strict=True):
            part = slice(self._first[word], self._first[word + 1])
            np.add.at(products, self._owner[part][self._column[part] < size], weight)
        if not len(found := np.flatnonzero((products > 0) & (lengths > size))):
            return []
        squares = self._squares[starts[found] + size] - self._squares[starts[found]]
        cosines = products[found] / np.sqrt(squares * (times**2 @ self._squared_idf[distinct]))
        # Of equally near sentences, the commonest ending, which is the most that the method could do.
        nearest = found[cosines >= cosines.max() - 1e-6][:500]
        endings = [tuple(ids[starts[at] + size : starts[at] + lengths[at]].tolist()) for at in nearest]
        return [Guess(tuple(words[word] for word in mode(endings)), float(cosines.max()))]


@kernel
def _frequencies(model: Smoothed, ids: Array, positions: Array) -> Array:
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
