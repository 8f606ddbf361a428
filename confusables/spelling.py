"""Words that are not words, with replacements ranked by the slip that they imply and by their neighbours."""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
import regex
from rapidfuzz import process
from rapidfuzz.distance import OSA, Prefix

from confusables.doubts import Doubt
from confusables.edits import slip_cost
from confusables.lexicon import CAPITALISED, COUNTS, Lexicon
from confusables.passage import Passage
from corpora.vocabulary import FIRST_WORD, UNKNOWN

RULE = "spelling"
_WORD = regex.compile(r"[\p{L}\p{M}']{2,40}")
_RARE = 1e-6  # A word with a smaller share of the corpus may be a misspelling that the corpus repeats.
_SHORTLIST, _SHOWN = 40, 5
_APOSTROPHE_SLIP, _EASY_SLIP = 1.5, 5.5
_EVERYDAY_WORDS = 3000  # One of these with a capital, such as I'm, is no name.
_RARE_MARGIN = 3.0
# The score that a replacement must reach, since an unknown word may simply be new.
_LEAST_SCORE, _LEAST_IF_WELL_FORMED = -7.0, -1.0
_BARE_RATIO = 30  # A word this much rarer than its twin with an apostrophe is suspect.


class Speller:
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._words = lexicon.words.words()
        self._counts = COUNTS[lexicon.tally]
        self._suspect = self._counts < _RARE * self._counts.sum()
        self._common = set(self._words[FIRST_WORD : lexicon.symbols.common])
        endings = Counter(
            word[-n:]
            for word in sorted(self._common)
            for n in range(1, 5)
            if len(word) > n + 3 and word[:-n] in self._common
        )
        self._endings = {"", *(ending for ending, _ in endings.most_common(20))}
        self._twins: dict[int, int] = {}
        for twin in [word for word in self._words[: lexicon.symbols.common] if "'" in word]:
            bare, marked = (lexicon.words.find(word) for word in (twin.replace("'", ""), twin))
            if bare != UNKNOWN and self._counts[bare] * _BARE_RATIO < self._counts[marked]:
                self._twins[bare] = marked
        self._suspect[list(self._twins)] = True
        self._by_length: dict[int, dict[int, str]] = {}
        for at, word in enumerate(self._words[FIRST_WORD:], FIRST_WORD):
            if word[0].isalpha():
                self._by_length.setdefault(len(word), {})[at] = word
        self._seen = COUNTS[lexicon.follower_count].astype(np.float64)
        first = np.repeat(np.arange(lexicon.symbols.size), np.diff(lexicon.first_follower))
        self._before, self._after = (
            np.bincount(side, self._seen, lexicon.symbols.size) for side in (first, lexicon.follower)
        )
        self._total = self._seen.sum() + 1
        classes = int(lexicon.coarse.max()) + 1
        cells = lexicon.coarse[first].astype(np.int64) * classes + lexicon.coarse[lexicon.follower]
        together = np.bincount(cells, self._seen, classes**2).reshape(classes, classes)
        self._class_lift = (together + 20) / (
            np.outer(together.sum(axis=1), together.sum(axis=0)) / self._total + 20
        )
        self._candidates = lru_cache(maxsize=20_000)(self._find_candidates)

    def doubts(self, passage: Passage) -> Iterator[Doubt]:
        for position in np.flatnonzero(self._suspect[passage.words] & passage.where(_WORD)).tolist():
            token, own = passage.token(position), int(passage.words[position])
            word = token.lower()
            if self._is_joined(word) or (token[1:] != word[1:] and not passage.is_shouted(position)):
                continue
            costs = self._candidates(word, own != UNKNOWN)
            if token != word:
                costs = self._unlike_names(costs, word, passage.is_name(position))
            if not costs or not passage.is_running_prose(position):
                continue
            scores = {other: self._fit(passage, position, other) - cost for other, cost in costs.items()}
            ranked = sorted(scores, key=lambda other: -scores[other])
            least = (
                _LEAST_IF_WELL_FORMED if self._is_well_formed(word, self._words[ranked[0]]) else _LEAST_SCORE
            )
            if own != UNKNOWN:
                least = max(
                    least,
                    self._fit(passage, position, own) + _RARE_MARGIN * (self._twins.get(own) != ranked[0]),
                )
            if scores[ranked[0]] < least:
                continue
            shares = np.exp(np.array(list(scores.values())) - scores[ranked[0]])
            found = "is not a word of" if own == UNKNOWN else "is very rare in"
            evidence = f'"{token}" {found} the training text, and "{self._words[ranked[0]]}" fits here best.'
            yield Doubt(position, ranked[:_SHOWN], round(float(1 / shares.sum()), 3), RULE, evidence)

    def _is_joined(self, word: str) -> bool:
        """Whether it is a known word with a clitic, such as a possessive, that the corpus happens to lack."""
        stem, _, rest = word.rpartition("'")
        if not stem or rest == "t":
            return False
        longer, shorter = sorted((stem, rest), key=len, reverse=True)
        return len(shorter) <= 2 < len(longer) and self._lexicon.words.find(longer) != UNKNOWN

    def _is_well_formed(self, word: str, nearest: str) -> bool:
        """Whether it could be another form of the nearest word, or made of common words and endings."""
        shared = Prefix.similarity(word, nearest)
        return any(
            (at <= shared and {word[at:], nearest[at:]} <= self._endings)
            or (
                word[:at] in self._common
                and (
                    word[at:] in self._endings or (min(at, len(word) - at) > 3 and word[at:] in self._common)
                )
            )
            for at in range(3, len(word) + 1)
        )

    def _unlike_names(self, costs: dict[int, float], word: str, in_sentence: bool) -> dict[int, float]:
        """A capitalised word may be a name, unless an easy slip makes it of a common word that is none."""
        most = _EASY_SLIP if len(word) >= (8 if in_sentence else 4) else _APOSTROPHE_SLIP
        if len(word) >= 7 and not in_sentence:
            most *= 2
        kept = {}
        for other, cost in costs.items():
            only_apostrophe = word == self._words[other].replace("'", "")
            is_name = self._lexicon.marks[other] & CAPITALISED and not (
                only_apostrophe and other < _EVERYDAY_WORDS
            )
            if other < self._lexicon.symbols.common and cost <= most and not is_name:
                kept[other] = cost
        return kept

    def _find_candidates(self, word: str, is_known: bool) -> dict[int, float]:
        edits = 1 if len(word) <= 3 or is_known else 2 if len(word) <= 7 else 3
        near = [
            (4.0 * distance - np.log(self._counts[other]), other)
            for length in range(len(word) - min(edits, 2), len(word) + min(edits, 2) + 1)
            for _, distance, other in process.extract(
                word, self._by_length.get(length, {}), scorer=OSA.distance, score_cutoff=edits, limit=None
            )
            if distance
        ]
        costs = {other: slip_cost(word, self._words[other]) for _, other in sorted(near)[:_SHORTLIST]}
        return {other: cost for other, cost in costs.items() if cost <= 16}

    def _fit(self, passage: Passage, position: int, word: int) -> float:
        symbol = int(self._lexicon.symbols.of([self._words[word]], np.array([word]))[0])
        before, after = int(passage.symbols[position - 1]), int(passage.symbols[position + 1])
        return float(
            0.8 * np.log(self._counts[word] * self._lift(before, symbol) * self._lift(symbol, after))
        )

    def _lift(self, first: int, second: int) -> float:
        """How much more often two symbols follow each other than chance would have it."""
        lexicon = self._lexicon
        start, end = lexicon.first_follower[first : first + 2]
        at = start + np.searchsorted(lexicon.follower[start:end], np.uint16(second))
        seen = self._seen[at] if at < end and lexicon.follower[at] == second else 0
        expected = self._before[first] * self._after[second] / self._total
        usual = self._class_lift[lexicon.coarse[first], lexicon.coarse[second]]
        return float((seen + 3) / (expected + 3 / usual))
