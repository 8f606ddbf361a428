"""Batches of text to learn from, roughened to look like what the checker meets."""

from typing import NamedTuple

import numpy as np

from corpora.support.arrays import Array
from igtree.network.spelling import OWN, RARE_ROW, Case
from igtree.network.training.lesson import CODE_WORD, EDGE_WORD, Lesson

LENGTH = 48  # Tokens in a window.
RIVALS_A_TOKEN = 2
_ALWAYS_SCORED, _DRAWN = 128, 512  # Words that stand for the whole vocabulary in the softmax.
_FUNCTION_WORDS, _EVERYDAY_WORDS = 100, 600
# Shares of the windows, and then of the tokens that qualify.
_IN_LOWER_CASE, _IN_TITLE_CASE, _IN_CAPITALS, _WITH_CODE = 0.06, 0.03, 0.005, 0.25
_NAME_AS_CODE, _WORD_AS_CODE, _WORD_AS_RARE, _LAST_STOP_DROPPED = 0.5, 0.1, 0.03, 0.12


class Batch(NamedTuple):
    """Arrays of tokens are (LENGTH, windows). Words are places in `rows`, which lists each once."""

    rows: Array  # (distinct words, ROWS_A_WORD)
    shown: Array
    cases: Array
    target: Array
    target_prior: Array  # The log of the word's share of the text.
    rivals: Array  # (RIVALS_A_TOKEN, LENGTH, windows)
    rival_prior: Array  # Corrected for how the rival was drawn, and -inf if there is none.
    others: Array
    other_prior: Array  # Corrected for the chance of being drawn.


class Batches:
    """Batch `n` is the same whenever it is asked for, so a resumed run goes on where it stopped."""

    def __init__(self, lesson: Lesson, windows: int) -> None:
        self._lesson, self._windows = lesson, windows
        self._prior = np.log(lesson.shares).astype(np.float32)
        self._always = np.arange(min(_ALWAYS_SCORED, len(lesson.shares) - 1))
        chances = lesson.shares[len(self._always) :] ** 0.8
        self._chances = chances / chances.sum()
        self._chance_so_far = np.cumsum(self._chances)
        sizes = np.diff([0, *lesson.text.source_ends])
        self.in_a_pass = max(int(sizes @ lesson.text.weights) // (LENGTH * windows), 1)
        self._pass = -1, np.empty((0, windows), np.int64)

    def __getitem__(self, number: int) -> Batch:
        lesson, random = self._lesson, np.random.default_rng([1, number])
        positions = self._starts(number) + np.arange(LENGTH)[:, None]
        forms = lesson.text.tokens.take(positions, mode="wrap")
        target = self._without_some_stops(lesson.word_of_form[forms], random)
        shown, cases = self._with_code(target, lesson.case_of_form[forms], random)
        as_rare = (random.random(shown.shape) < _WORD_AS_RARE) & (shown >= _EVERYDAY_WORDS)
        drawn = lesson.rivals.draw(np.stack([target] * RIVALS_A_TOKEN), random)
        rivals = lesson.rivals.rival[drawn]
        rival_prior = self._prior[rivals] + lesson.rivals.correction[drawn]
        rival_prior[rivals == target] = -np.inf
        others, other_prior = self._others(random)

        distinct = np.unique(np.concatenate([each.ravel() for each in (shown, target, rivals, others)]))
        disguised = lesson.rows[shown[as_rare]]
        disguised[:, OWN] = RARE_ROW
        shown = np.searchsorted(distinct, shown)
        shown[as_rare] = len(distinct) + np.arange(len(disguised))
        return Batch(
            rows=np.concatenate([lesson.rows[distinct], disguised]),
            shown=shown,
            cases=self._recased(target, cases, random).astype(np.int64),
            target=np.searchsorted(distinct, target),
            target_prior=self._prior[target],
            rivals=np.searchsorted(distinct, rivals),
            rival_prior=rival_prior,
            others=np.searchsorted(distinct, others),
            other_prior=other_prior,
        )

    def _starts(self, number: int) -> Array:
        wanted, place = divmod(number, self.in_a_pass)
        held, starts = self._pass
        if held != wanted:
            starts = self._shuffled_pass(np.random.default_rng([0, wanted]))
            self._pass = wanted, starts
        return starts[place]

    def _shuffled_pass(self, random: np.random.Generator) -> Array:
        """(in_a_pass, windows) starts. A source of weight 2.5 has 2.5 starts in every LENGTH tokens."""
        text, starts = self._lesson.text, []
        for start, end, weight in zip([0, *text.source_ends], text.source_ends, text.weights, strict=False):
            step = LENGTH / weight
            starts.append(np.arange(start + random.random() * min(step, end - start), end, step))
        shuffled = random.permutation(np.concatenate(starts).astype(np.int64))
        return np.resize(shuffled, (self.in_a_pass, self._windows))

    def _without_some_stops(self, words: Array, random: np.random.Generator) -> Array:
        """Headings, list items and messages end without a stop."""
        is_last_stop = self._lesson.is_stop[words] & (np.roll(words, -1, axis=0) == EDGE_WORD)
        return np.where(is_last_stop & (random.random(words.shape) < _LAST_STOP_DROPPED), EDGE_WORD, words)

    def _with_code(self, words: Array, cases: Array, random: np.random.Generator) -> tuple[Array, Array]:
        """Corpora lack inline code and maths, which stand where names and rarer words do."""
        before = np.roll(words, 1, axis=0)
        is_name = (cases != Case.LOWER) & (before != EDGE_WORD) & ~self._lesson.is_stop[before]
        chance = np.where(is_name, _NAME_AS_CODE, _WORD_AS_CODE) * (words >= _EVERYDAY_WORDS)
        is_code = (random.random(words.shape) < chance) & (random.random(self._windows) < _WITH_CODE)
        return np.where(is_code, CODE_WORD, words), np.where(is_code, Case.LOWER, cases)

    def _recased(self, words: Array, cases: Array, random: np.random.Generator) -> Array:
        """Some windows as chat, as a title, or shouted."""
        lot, lettered = random.random(self._windows), self._lesson.is_lettered[words]
        cases = np.where(lot < _IN_LOWER_CASE, Case.LOWER, cases)
        is_minor = (words < _FUNCTION_WORDS) & (random.random(words.shape) < 0.5)
        is_titled = (lot > 1 - _IN_TITLE_CASE) & lettered & ~is_minor & (cases == Case.LOWER)
        cases = np.where(is_titled, Case.CAPITALISED, cases)
        return np.where((lot > 1 - _IN_CAPITALS) & lettered, Case.UPPER, cases)

    def _others(self, random: np.random.Generator) -> tuple[Array, Array]:
        """The commonest words, and a sample of the rest that is weighted to stand for all of them."""
        lots = (np.arange(_DRAWN) + random.random(_DRAWN)) / _DRAWN
        drawn = np.searchsorted(self._chance_so_far, lots).clip(max=len(self._chances) - 1)
        words = np.concatenate([self._always, len(self._always) + drawn])
        expected = np.concatenate([np.ones(len(self._always)), _DRAWN * self._chances[drawn]])
        return words, (self._prior[words] - np.log(expected)).astype(np.float32)
