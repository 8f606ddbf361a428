"""Common endings, for a word that no lexicon has."""

from collections import Counter

import numpy as np

from igtree.entry.main_lexicon import MainLexicon

_WORDS_READ, _SHORTEST_STEM, _LEAST_WORDS = 20_000, 3, 5


class Endings:
    def __init__(self, main: MainLexicon) -> None:
        words = [
            main.vocabulary[at] for at in np.argsort(-main.frequencies, kind="stable")[:_WORDS_READ].tolist()
        ]
        counts = Counter(
            word[-size:] for word in words if word.isalpha() for size in range(4, min(8, len(word) - 1))
        )
        self._total = max(len(words), 1)
        # By the two letters that lead into them, and those that would save most first.
        self._after: dict[str, list[tuple[str, int]]] = {}
        for ending, count in sorted(counts.items(), key=lambda each: -each[1] * (len(each[0]) - 2)):
            if count >= _LEAST_WORDS:
                self._after.setdefault(ending[:2], []).append((ending[2:], count))

    def after(self, prefix: str) -> list[tuple[str, float]]:
        endings = self._after.get(prefix[-2:], []) if len(prefix) > _SHORTEST_STEM else []
        return [(prefix + ending, count / self._total) for ending, count in endings]
