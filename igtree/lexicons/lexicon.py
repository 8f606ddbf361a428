"""Words and bigrams counted in a text: the personal lexicon, and those of subjects."""

import heapq
from bisect import bisect_left, insort
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple, Self

from corpora.sentences import is_word
from igtree.entry.context import LONGEST_WORD

_FEW, _KEPT = 48, 40


class Tally:
    """Counts of words, with the commonest for any prefix at hand."""

    __slots__ = ("_contenders", "_sorted", "counts", "total")

    def __init__(self) -> None:
        self.counts: dict[str, int] = {}
        self.total = 0
        self._sorted: list[str] | None = None
        # For a prefix of many words: its commonest, and all that were used since. Counts only grow.
        self._contenders: dict[str, dict[str, None]] | None = None

    def add(self, word: str, count: int) -> None:
        if self._sorted is not None and word not in self.counts:
            insort(self._sorted, word)
        self.counts[word] = self.counts.get(word, 0) + count
        self.total += count
        for size in range(len(word) + 1) if self._contenders else ():
            if self._contenders and word[:size] in self._contenders:
                self._contenders[word[:size]][word] = None

    def commonest(self, prefix: str, n: int) -> list[str]:
        if len(self.counts) <= _FEW:
            return self._best([word for word in self.counts if word.startswith(prefix)], n)
        if self._sorted is None or self._contenders is None:
            self._sorted, self._contenders = sorted(self.counts), {}
        if n <= _KEPT and prefix in self._contenders:
            best = self._best(self._contenders[prefix], _KEPT)
        else:
            words = self._sorted[
                bisect_left(self._sorted, prefix) : bisect_left(self._sorted, prefix + "\U0010ffff")
            ]
            if len(words) <= _FEW or n > _KEPT:
                return self._best(words, n)
            best = heapq.nlargest(_KEPT, words, key=self.counts.__getitem__)
        self._contenders[prefix] = dict.fromkeys(best)
        return best[:n]

    def _best(self, words: Iterable[str], n: int) -> list[str]:
        return sorted(words, key=self.counts.__getitem__, reverse=True)[:n]


class Counts(NamedTuple):
    """Rows, as a profile stores them."""

    forms: list[tuple[str, int, int]]  # As written; its uses; those of them that started a sentence.
    bigrams: list[tuple[str, str, int]]  # The first is empty at the start of a sentence.

    @classmethod
    def of(cls, sentences: Iterable[list[str]]) -> Self:
        uses: Counter[str] = Counter()
        starts: Counter[str] = Counter()
        bigrams: Counter[tuple[str, str]] = Counter()
        for tokens in sentences:
            lowered = [token.lower() for token in tokens]
            uses.update(tokens)
            starts[next(filter(is_word, tokens), "")] += 1
            bigrams.update(zip(["", *lowered], lowered, strict=False))
        return cls(
            [(form, count, starts[form]) for form, count in uses.items() if _is_learned(form)],
            [(*pair, count) for pair, count in bigrams.items() if _is_learned(pair[1])],
        )


def _is_learned(token: str) -> bool:
    return is_word(token) and len(token) <= LONGEST_WORD


class Lexicon:
    def __init__(self, counts: Counts | None = None) -> None:
        self.words = Tally()
        self.followers: dict[str, Tally] = {}
        self._capitals: dict[str, dict[str, tuple[int, int]]] = {}  # The forms that are not in lower case.
        if counts:
            self.add(counts)

    def add(self, counts: Counts) -> None:
        for form, uses, starts in counts.forms:
            self.words.add(word := form.lower(), uses)
            if form != word:
                forms = self._capitals.setdefault(word, {})
                earlier = forms.get(form, (0, 0))
                forms[form] = (earlier[0] + uses, earlier[1] + starts)
        for previous, word, uses in counts.bigrams:
            if previous not in self.followers:
                self.followers[previous] = Tally()
            self.followers[previous].add(word, uses)

    def uses(self, word: str) -> int:
        return self.words.counts.get(word, 0)

    def form_of(self, word: str) -> str:
        """How the word is written inside a sentence, as far as that has been seen."""
        form, within, lower = self._cases(word)
        return form if within > lower or not lower else word

    def habit(self, previous: str, word: str) -> str | None:
        """The form, if it has been used often enough to overrule the main lexicon's."""
        form, within, lower = self._cases(word)
        if within > max(lower, 1):
            return form
        followers = self.followers.get(previous)
        return word if previous and form == word and followers and followers.counts.get(word, 0) > 1 else None

    def _cases(self, word: str) -> tuple[str, int, int]:
        """The commonest form with capitals, its uses inside sentences, and the uses in lower case."""
        forms = self._capitals.get(word, {word: (0, 0)})
        form = max(forms, key=lambda form: forms[form][0] - 0.99 * forms[form][1])
        return (
            form,
            forms[form][0] - forms[form][1],
            self.uses(word) - sum(uses for uses, _ in forms.values()),
        )
