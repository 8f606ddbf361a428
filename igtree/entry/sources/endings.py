"""Common endings, for a word that no lexicon has. They only fill the places that the sources leave empty."""

from collections import Counter

import numpy as np

from igtree.lexicons.main_lexicon import MainLexicon

_WORDS_READ = 20_000
_LEAST_WORDS = 5  # That must share an ending.
_SHORTEST_PREFIX = 4
_LEAD = 2  # The letters of an ending that must have been typed: "ti" leads to "on".
_SHORTEST_ENDING, _LONGEST_ENDING = 4, 7  # With the lead.
_SHORTEST_STEM = 2


class Endings:
    def __init__(self, main: MainLexicon) -> None:
        commonest = np.argsort(-main.frequencies, kind="stable")[:_WORDS_READ]
        words = [main.vocabulary[word] for word in commonest.tolist()]
        counts = Counter(
            word[-size:]
            for word in words
            if word.isalpha()
            for size in range(_SHORTEST_ENDING, min(_LONGEST_ENDING, len(word) - _SHORTEST_STEM) + 1)
        )

        def letters_saved(ending: str) -> int:
            return counts[ending] * (len(ending) - _LEAD)

        self._by_lead: dict[str, list[tuple[str, float]]] = {}
        for ending in sorted(counts, key=letters_saved, reverse=True):
            if counts[ending] >= _LEAST_WORDS:
                lead, rest = ending[:_LEAD], ending[_LEAD:]
                self._by_lead.setdefault(lead, []).append((rest, counts[ending] / len(words)))

    def after(self, prefix: str) -> list[tuple[str, float]]:
        """The prefix with each ending that can follow, and the share of common words that end so."""
        if len(prefix) < _SHORTEST_PREFIX:
            return []
        return [(prefix + rest, share) for rest, share in self._by_lead.get(prefix[-_LEAD:], [])]
