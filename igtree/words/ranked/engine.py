"""The workings of a ranked model: from tokens to ids, through the kernels, and back to written words."""

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from corpora.support.arrays import Array, divide_up
from corpora.support.parallel import run_tasks, slices
from corpora.support.progress import phase
from corpora.tokens.lookup import Lookup
from corpora.tokens.stream import Corpus
from corpora.tokens.vocabulary import EDGE, FIRST_WORD, UNKNOWN
from igtree.trie.layout import Trie
from igtree.trie.walking import walk
from igtree.words.query import Prediction, Query, Step
from igtree.words.ranked.arpa import arpa_blocks
from igtree.words.ranked.casing import CASE_REACH, Casing
from igtree.words.ranked.filling import CANDIDATES, NO_WORD, fill, fill_at, shapes_at
from igtree.words.ranked.scoring import ALL_WORDS, best_at, best_next, next_probabilities, probabilities_at
from igtree.words.ranked.sentences import Scored, score_sentences
from igtree.words.ranked.smoothing import Smoothed
from igtree.words.ranked.spellings import LAST_CASED_ROLE, NO_CASE, as_typed
from igtree.words.ranked.stored import Stored

_SEARCH_MOST = 500  # For a longer list, scoring every word is quicker than searching.
_POSITIONS_PER_TASK = 1000
# The characters of the sentences that are scored together. The more they are, the less each costs.
_FEWEST_CHARACTERS, _MOST_CHARACTERS = 20_000, 1_000_000


class Numbered(NamedTuple):
    """A text in a model's own ids."""

    words: Array  # (positions,)
    shapes: Array  # (positions,)


class RankedEngine:
    """What `RankedModel`, the lexicons and the evaluations work with. It trusts its arguments.

    A context is an int32 array of word ids, oldest first. Ids are alphabetical, so the words with
    a given prefix are those from an id `low` up to, but not including, an id `high`.
    """

    def __init__(self, stored: Stored, name: str) -> None:
        self.stored = stored
        self.name = name  # For messages.
        self.spellings = stored.spellings
        self.tokenizer = stored.settings.tokenizer
        self.smoothed = Smoothed.of(stored.trie, stored.smoothing, len(stored.spellings.words))
        self.casing = Casing.of(stored.casing, stored.spellings, stored.settings.capital_rate)
        self.padding = self.smoothed.depth  # The EDGE ids that a corpus needs around each paragraph.
        self.context_length = max(self.smoothed.depth, CASE_REACH)

    def arpa_blocks(self) -> Iterator[bytes]:
        return arpa_blocks(self.stored.trie, self.smoothed, self.spellings.words)

    @cached_property
    def _lookup(self) -> Lookup:
        return Lookup(self.spellings.words, self.tokenizer)

    def score(self, sentences: list[str], *, start: bool, end: bool) -> Scored:
        """Each sentence as the `start` and the `end` of a paragraph, or not."""
        words, bounds = self._lookup.number(sentences, EDGE if start else NO_WORD, is_closed=end)
        return Scored(words, bounds, *score_sentences(self.smoothed, words, bounds))

    def score_in_tasks(
        self, sentences: list[str], threads: int, *, start: bool, end: bool
    ) -> Iterator[Scored]:
        """The same, for one run of the sentences after another."""
        characters = sum(map(len, sentences)) + len(sentences)
        tasks = max(
            divide_up(characters, _MOST_CHARACTERS), min(threads, characters // _FEWEST_CHARACTERS), 1
        )
        parts = [sentences[part] for part in slices(len(sentences), divide_up(len(sentences), tasks) or 1)]
        return run_tasks(partial(self.score, start=start, end=end), parts, threads)

    def context_of(self, tokens: list[str], extra: int = 0) -> Array:
        """The last words of a paragraph: all that the trie and the rule for capitals look at, and `extra`."""
        length = self.context_length + extra
        ids = [self.spellings.words.find(token.lower()) for token in tokens[-length:]]
        return np.array([EDGE, *ids][-length:], np.int32)

    def word_range(self, prefix: str) -> tuple[int, int]:
        """`low` and `high` for the words that start with `prefix`."""
        if not prefix:
            return FIRST_WORD, self.smoothed.words
        low, high = self.spellings.words.starting_with(self.tokenizer.fold_prefix(prefix))
        return low + FIRST_WORD, high + FIRST_WORD

    def written(self, context: Array, words: Array) -> list[str]:
        """Each of the word ids in the form that is likeliest after the context."""
        shapes = shapes_at(self.casing, context, np.full(len(words), len(context)), words)
        return list(map(self.spellings.written, words.tolist(), shapes.tolist()))

    def predict(self, query: Query, k: int, prefix: str = "") -> list[Prediction]:
        low, high = self.word_range(prefix)
        k = min(k, high - low)
        if k == 0:
            return []
        context = self.context_of(query.before)
        if query.after:
            words, probabilities = self._best_fillings(context, query.after, low, high, k)
        else:
            words, probabilities = self._best_next(context, low, high, k)
        written = as_typed(self.written(context, words), query.before, prefix)
        return list(map(Prediction, written, probabilities.tolist()))

    def _best_next(self, context: Array, low: int, high: int, k: int) -> tuple[Array, Array]:
        """Word ids and their probabilities, best first."""
        if k <= _SEARCH_MOST:
            return best_next(self.smoothed, context, low, high, ALL_WORDS, k)
        probabilities = next_probabilities(self.smoothed, context, np.arange(low, high))
        best = np.argsort(-probabilities, kind="stable")[:k]
        return best + low, probabilities[best]

    def _best_fillings(
        self, context: Array, after: list[str], low: int, high: int, k: int
    ) -> tuple[Array, Array]:
        """Word ids and their shares of all the candidates' scores, best first."""
        following, shapes = self.spellings.number(after[: self.padding])
        window = np.array([*context, UNKNOWN, *following], np.int32)
        blank, next_shape = len(context), int(shapes[0])
        per_side = min(max(k, CANDIDATES), _SEARCH_MOST)
        words, log_scores = fill(self.smoothed, self.casing, window, blank, next_shape, low, high, per_side)
        scores = np.exp(log_scores - log_scores.max(initial=-np.inf))
        best = np.argsort(-scores, kind="stable")[:k]
        return words[best], scores[best] / scores.sum()

    def explain(self, query: Query) -> list[Step]:
        return self._leftward_steps(query.before) + self._rightward_steps(query.before, query.after or [])

    def _leftward_steps(self, before: list[str]) -> list[Step]:
        """The best next word after 0, 1, 2... words of context, until one is not in the trie."""
        context = self.context_of(before)
        matched = self._words_matched(context)
        steps = []
        for length in range(min(matched + 1, self.padding, len(context)) + 1):
            shortened = context[len(context) - length :]
            words, probabilities = self._best_next(shortened, FIRST_WORD, self.smoothed.words, 1)
            answer = Prediction(self.written(context, words)[0], float(probabilities[0]))
            if length == 0:
                steps.append(Step(None, None, True, *answer))
            else:
                token = before[-length] if length <= len(before) else self.spellings.words[EDGE]
                steps.append(Step(-length, token, length <= matched, *answer))
        return steps

    def _words_matched(self, context: Array) -> int:
        """The length of the longest end of the context that the trie has."""
        padded = np.concatenate([np.full(self.padding, NO_WORD, np.int32), context])
        node = walk(self.stored.trie, padded, np.array([len(padded)]))[0]
        return int(np.searchsorted(self.stored.trie.level_bounds(), node, "right")) - 1

    def _rightward_steps(self, before: list[str], after: list[str]) -> list[Step]:
        steps = []
        for length, token in enumerate(after[: self.padding], 1):
            is_known = self.spellings.words.find(token.lower()) != UNKNOWN
            answer = self.predict(Query(before, after[:length]), 1)[0]
            steps.append(Step(length, token, is_known, *answer))
        return steps

    # Evaluation calls `trie_for`, `number` and `hits` on either kind of engine.

    def trie_for(self, left_only: bool) -> Trie:
        return self.stored.trie

    def number(self, corpus: Corpus) -> Numbered:
        words, shapes = self.spellings.number(corpus.words)
        words[:FIRST_WORD] = EDGE, UNKNOWN
        shapes[:FIRST_WORD] = NO_CASE
        return Numbered(words[corpus.ids], shapes[corpus.ids])

    def hits(self, text: Numbered, positions: Array, left_only: bool, threads: int) -> Array:
        """Whether the token at each position is the one that we predict there, case included."""

        def guess(part: Array) -> Array:
            if left_only:
                return best_at(self.smoothed, text.words, part)
            return fill_at(self.smoothed, self.casing, text.words, text.shapes, part)

        positions = positions.astype(np.int64)
        guesses = _in_tasks("predicting", guess, positions, threads)
        right_word = guesses == text.words[positions]
        right_shape = shapes_at(self.casing, text.words, positions, guesses) == text.shapes[positions]
        has_no_case = self.casing.role[guesses] > LAST_CASED_ROLE
        return right_word & (right_shape | has_no_case)

    def probabilities(self, text: Numbered, positions: Array, threads: int) -> Array:
        """The probability of the word at each position, after those before it."""

        def score(part: Array) -> Array:
            return probabilities_at(self.smoothed, text.words, part)

        return _in_tasks("scoring", score, positions.astype(np.int64), threads)


def _in_tasks(name: str, work: Callable[[Array], Array], positions: Array, threads: int) -> Array:
    """`work(positions)`, done in short pieces on a pool of threads."""
    parts = [positions[part] for part in slices(len(positions), _POSITIONS_PER_TASK)]
    results = []
    with phase(name, len(positions)) as advance:
        for result in run_tasks(work, parts, threads):
            results.append(result)
            advance(len(result))
    return np.concatenate(results)
