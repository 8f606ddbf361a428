"""What a word may be: its parts of speech, lemmas and features, guessed from its affixes if need be."""

from collections import Counter, defaultdict
from functools import cached_property, lru_cache
from typing import NamedTuple

from rapidfuzz.distance import Prefix

from corpora.conllu import Features

_RARE = 5  # Unknown words are taken to behave like words seen at most this often.
_LONGEST_SUFFIX, _LONGEST_PREFIX, _SHORTEST_STEM = 5, 5, 5
_LEAST_SHARE = 0.03

Entry = tuple[str, str, Features, int]  # Tag, lemma, features and count.
_Guess = tuple[str, Features, int, str]  # Tag, features, and for the lemma: letters to cut, and to add.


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
        counts: Counter[tuple[str, str, Features]] = Counter()
        for cut in range(max(min(_LONGEST_PREFIX, len(word) - _SHORTEST_STEM), 0) + 1):
            if cut != 1 and word[cut:] in self.entries:  # A prefix leaves a word's part of speech alone.
                counts.update(
                    {
                        (tag, word[:cut] + lemma, features): n
                        for tag, lemma, features, n in self.entries[word[cut:]]
                    }
                )
                break
        weights: dict[tuple[str, str, Features], float] = defaultdict(float, counts)
        if counts.total() <= _RARE:
            for (tag, features, cut, added), share in self._guesses(word):
                weights[tag, word[: max(len(word) - cut, 0)] + added, features] += share * 0.7
        total = sum(weights.values())
        return tuple(
            Reading(*key, weight / total)
            for key, weight in sorted(weights.items(), key=lambda each: -each[1])
        )

    def _guesses(self, word: str) -> list[tuple[_Guess, float]]:
        for ending in _endings(word)[::-1]:
            counts = self._by_ending.get(ending)
            if counts and (counts.total() >= 8 or not ending):
                best = counts.most_common(6)
                total = sum(count for _, count in best)
                return [(guess, count / total) for guess, count in best if count >= _LEAST_SHARE * total]
        return []

    @cached_property
    def _by_ending(self) -> dict[str, Counter[_Guess]]:
        table: dict[str, Counter[_Guess]] = defaultdict(Counter)
        totals = {word: sum(entry[3] for entry in entries) for word, entries in self.entries.items()}
        rare = max(_RARE, min(totals.values()))
        for word in (word for word, total in totals.items() if total <= rare):
            for tag, lemma, features, _ in self.entries[word]:
                shared = Prefix.similarity(word, lemma)
                for ending in _endings(word):
                    change = (
                        (len(word) - shared, lemma[shared:]) if len(word) - shared < len(ending) else (0, "")
                    )
                    table[ending][tag, features, *change] += 1
        return table


def _endings(word: str) -> list[str]:
    """From the vaguest to the most telling."""
    kind = "0" if word[:1].isdigit() else "a" if word[:1].isalpha() else "."
    return ["", kind, *(kind + word[-size:] for size in range(1, min(_LONGEST_SUFFIX, len(word) - 1) + 1))]
