"""What a word may be: its parts of speech, lemmas and features, guessed from its affixes if need be."""

from collections import Counter, defaultdict
from functools import cached_property, lru_cache
from typing import NamedTuple

from rapidfuzz.distance import Prefix

from corpora.tokens.conllu import Features

_RARE = 5  # Unknown words are taken to behave like words seen at most this often.
_LONGEST_SUFFIX, _LONGEST_PREFIX, _SHORTEST_STEM = 5, 5, 5
_WORDS_FOR_ENDING = 8  # An ending is believed once so many rare words have it.
_MOST_GUESSES, _LEAST_SHARE = 6, 0.03
_GUESS_WEIGHT = 0.7  # What all the guesses count together, against 1 for a use in the treebank.

Entry = tuple[str, str, Features, int]  # Tag, lemma, features and count.


class _Guess(NamedTuple):
    """What words with some ending are. The lemma of "tries" is made by cutting 3 letters and adding "y"."""

    tag: str
    features: Features
    cut: int
    added: str

    def lemma_of(self, word: str) -> str:
        return word[: max(len(word) - self.cut, 0)] + self.added


class Reading(NamedTuple):
    tag: str
    lemma: str
    features: Features
    share: float


class Readings:
    def __init__(self, entries: dict[str, list[Entry]]) -> None:
        self.entries = entries
        self.of = lru_cache(maxsize=1 << 16)(self._of)

    def _of(self, word: str) -> tuple[Reading, ...]:
        """The likeliest first."""
        counts = self._known(word)
        weights: dict[tuple[str, str, Features], float] = defaultdict(float, counts)
        if sum(counts.values()) <= _RARE:
            for guess, share in self._guesses(word):
                weights[guess.tag, guess.lemma_of(word), guess.features] += share * _GUESS_WEIGHT
        total = sum(weights.values())
        likeliest_first = sorted(weights, key=weights.__getitem__, reverse=True)
        return tuple(Reading(*key, weights[key] / total) for key in likeliest_first)

    def _known(self, word: str) -> dict[tuple[str, str, Features], int]:
        """The treebank's counts by tag, lemma and features: of the word, or else of it without a prefix.

        A prefix, of two letters or more, leaves a word's part of speech alone.
        """
        longest_prefix = min(_LONGEST_PREFIX, len(word) - _SHORTEST_STEM)
        for size in (0, *range(2, longest_prefix + 1)):
            prefix, stem = word[:size], word[size:]
            if stem in self.entries:
                return {(tag, prefix + lemma, features): n for tag, lemma, features, n in self.entries[stem]}
        return {}

    def _guesses(self, word: str) -> list[tuple[_Guess, float]]:
        """What rare words with the most telling of its endings are, each with its share."""
        for ending in reversed(_endings(word)):
            counts = self._by_ending.get(ending)
            if counts and (counts.total() >= _WORDS_FOR_ENDING or not ending):
                best = counts.most_common(_MOST_GUESSES)
                total = sum(count for _, count in best)
                return [(guess, count / total) for guess, count in best if count >= _LEAST_SHARE * total]
        return []

    @cached_property
    def _by_ending(self) -> dict[str, Counter[_Guess]]:
        uses = {word: sum(count for *_, count in entries) for word, entries in self.entries.items()}
        rare = max(_RARE, min(uses.values()))
        table: dict[str, Counter[_Guess]] = defaultdict(Counter)
        for word in (word for word in uses if uses[word] <= rare):
            for tag, lemma, features, _ in self.entries[word]:
                shared = Prefix.similarity(word, lemma)
                changing = _Guess(tag, features, cut=len(word) - shared, added=lemma[shared:])
                unchanging = _Guess(tag, features, cut=0, added="")
                for ending in _endings(word):
                    # Other words with this ending can be changed alike only if it holds all that is cut.
                    table[ending][changing if changing.cut < len(ending) else unchanging] += 1
        return table


def _endings(word: str) -> list[str]:
    """From the vaguest to the most telling: nothing, the kind of word, and that with ever more letters.

    The kind goes by the first character. So "cats" gives "", "a", "as", "ats" and "aats".
    """
    if word[:1].isdigit():
        kind = "0"
    elif word[:1].isalpha():
        kind = "a"
    else:
        kind = "."
    longest = min(_LONGEST_SUFFIX, len(word) - 1)
    return ["", kind, *(kind + word[-size:] for size in range(1, longest + 1))]
