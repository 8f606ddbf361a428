"""Words and bigrams counted in a text: the personal lexicon, and those of subjects."""

import heapq
from bisect import bisect_left, insort
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple, Self

import regex

from corpora.tokens.sentences import is_word
from igtree.lexicons.compounds import hyphen_tokens, split_elision
from igtree.lexicons.context import LONGEST_WORD

LAST_CHARACTER = "\U0010ffff"  # After a prefix, it sorts behind every word that has that prefix.
_FIRST_PART = regex.compile(r"[\w']++(?=.)")
_FEW = 48  # So many words are sorted on the spot.
_KEPT = 40  # For a prefix of more words, so many of the commonest are remembered.


class Tally:
    """Counts of words, with the commonest for any prefix at hand."""

    __slots__ = ("_contenders", "_sorted", "counts", "total")

    def __init__(self) -> None:
        self.counts: dict[str, int] = {}
        self.total = 0
        # These two are made on first need, as most tallies stay small.
        self._sorted: list[str] | None = None
        # For a prefix of many words: its commonest, and all that were used since. Counts only grow.
        self._contenders: dict[str, dict[str, None]] | None = None

    def add(self, word: str, count: int) -> None:
        if self._sorted is not None and word not in self.counts:
            insort(self._sorted, word)
        self.counts[word] = self.counts.get(word, 0) + count
        self.total += count
        if not self._contenders:
            return
        for size in range(len(word) + 1):
            if word[:size] in self._contenders:
                self._contenders[word[:size]][word] = None

    def commonest(self, prefix: str, n: int) -> list[str]:
        if len(self.counts) <= _FEW:
            return self._best([word for word in self.counts if word.startswith(prefix)], n)
        if self._contenders is None:
            self._contenders = {}
        if n <= _KEPT and prefix in self._contenders:
            best = self._best(self._contenders[prefix], _KEPT)
        else:
            words = self.between(prefix, prefix)
            if len(words) <= _FEW or n > _KEPT:
                return self._best(words, n)
            best = heapq.nlargest(_KEPT, words, key=self.counts.__getitem__)
        self._contenders[prefix] = dict.fromkeys(best)
        return best[:n]

    def between(self, first: str, last: str) -> list[str]:
        """In alphabetical order, from the words that start with `first` to those that start with `last`."""
        if self._sorted is None:
            self._sorted = sorted(self.counts)
        return self._sorted[
            bisect_left(self._sorted, first) : bisect_left(self._sorted, last + LAST_CHARACTER)
        ]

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
            first_word = next(filter(is_word, tokens), "")
            starts[first_word] += 1
            bigrams.update(zip(["", *lowered], lowered, strict=False))
        return cls(
            forms=[(form, count, starts[form]) for form, count in uses.items() if _is_learned(form)],
            bigrams=[(before, word, count) for (before, word), count in bigrams.items() if _is_learned(word)],
        )

    def with_parts(self) -> "Counts":
        """Also the words inside "Anne-Sophie" and "l'homme", which may be wanted alone.

        These rows are never stored, so that they go when their compound is forgotten.
        """
        forms, bigrams = list(self.forms), list(self.bigrams)
        for form, uses, starts in self.forms:
            if form.isalpha():
                continue
            elided, rest = split_elision(form)
            if elided:
                forms.append((rest, uses, 0))
            first, *others = hyphen_tokens(form)
            if others:
                hyphens, parts = others[::2], others[1::2]
                forms += [(first, uses, starts), *((part, uses, 0) for part in parts)]
                bigrams += [(hyphen, part.lower(), uses) for hyphen, part in zip(hyphens, parts, strict=True)]
        for previous, word, uses in self.bigrams:
            neighbours = hyphen_tokens(previous)[-1], hyphen_tokens(word)[0]
            if neighbours != (previous, word):
                bigrams.append((*neighbours, uses))
        return Counts(forms, bigrams)


def _is_learned(token: str) -> bool:
    return is_word(token) and len(token) <= LONGEST_WORD


class Lexicon:
    def __init__(self, counts: Counts | None = None) -> None:
        self.words = Tally()
        self.followers: dict[str, Tally] = {}  # By the word before, which is empty at a sentence's start.
        self.first_parts: set[str] = set()  # Of its compounds.
        # By word, and then by each form that has capitals: its uses, and those that started a sentence.
        self._capitals: dict[str, dict[str, tuple[int, int]]] = {}
        if counts:
            self.add(counts)

    def add(self, counts: Counts) -> None:
        counts = counts.with_parts()
        for form, uses, starts in counts.forms:
            word = form.lower()
            self.words.add(word, uses)
            if not word.isalpha() and (first_part := _FIRST_PART.match(word)):
                self.first_parts.add(first_part[0])
            if form != word:
                forms = self._capitals.setdefault(word, {})
                earlier_uses, earlier_starts = forms.get(form, (0, 0))
                forms[form] = (earlier_uses + uses, earlier_starts + starts)
        for previous, word, uses in counts.bigrams:
            if previous not in self.followers:
                self.followers[previous] = Tally()
            self.followers[previous].add(word, uses)

    def uses(self, word: str) -> int:
        return self.words.counts.get(word, 0)

    def form_of(self, word: str) -> str:
        """How the word is written inside a sentence, as far as that has been seen."""
        form, uses_inside, uses_in_lower_case = self._cases(word)
        return form if uses_inside > uses_in_lower_case or not uses_in_lower_case else word

    def habit(self, previous: str, word: str) -> str | None:
        """The form, if it has been used often enough to overrule the main lexicon's."""
        form, uses_inside, uses_in_lower_case = self._cases(word)
        if uses_inside > max(uses_in_lower_case, 1):
            return form
        never_has_capitals = form == word
        followers = self.followers.get(previous)
        if never_has_capitals and previous and followers and followers.counts.get(word, 0) > 1:
            return word
        return None

    def _cases(self, word: str) -> tuple[str, int, int]:
        """The commonest form with capitals, its uses inside sentences, and the uses in lower case."""
        forms = self._capitals.get(word)
        if forms is None:
            return word, 0, self.uses(word)

        def evidence(form: str) -> float:
            uses, starts = forms[form]
            return uses - 0.99 * starts  # A capital at the start of a sentence only breaks a tie.

        form = max(forms, key=evidence)
        uses, starts = forms[form]
        with_capitals = sum(uses for uses, _ in forms.values())
        return form, uses - starts, self.uses(word) - with_capitals
