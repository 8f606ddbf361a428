"""How a word is written where it stands. `casing` explains the counts and the rule."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from corpora.support.jit import interpreting
from corpora.tokens.vocabulary import EDGE, FIRST_WORD
from igtree.trie.layout import ROOT
from igtree.words.ranked.casing import FLOOR, START_WEIGHT, Casing, case_context
from igtree.words.ranked.spellings import LAST_CASED_ROLE, LOWER, TITLE, Spellings
from igtree.words.ranked.uncompiled.nodes import ABSENT, Nodes, items_of


class _Place(NamedTuple):
    """A case context."""

    starts_sentence: bool
    entries: range  # Those of its node, if it has one.


class Capitals:
    def __init__(self, casing: Casing, spellings: Spellings) -> None:
        self._spellings, self._capital_rate = spellings, casing.capital_rate
        self._nodes = Nodes(casing.trie)
        self._first_form, self._shape, self._role = map(
            items_of, (casing.first_form, casing.shape, casing.role)
        )
        self._anywhere, self._at_starts = self._entries_of(ROOT), self._place_after(EDGE).entries
        self._place = lru_cache(maxsize=1 << 4)(self._find_place)
        self._usual = lru_cache(maxsize=1 << 14)(self._find_usual)

    def written(self, context: tuple[int, ...], words: Iterable[int]) -> list[str]:
        """Each of the word ids in the form that is likeliest after the context."""
        starts_sentence, entries = self._place(context)
        forms = []
        for word in words:
            habits, form = self._usual(word, starts_sentence)
            if len(habits) > 1 and word >= FIRST_WORD and (counts := self._counts(entries, word)):
                form = self._spellings.written(word, _likeliest(habits, counts))
            forms.append(form)
        return forms

    def _find_place(self, context: Sequence[int]) -> _Place:
        with interpreting():
            before = case_context(self._role, context, len(context))  # type: ignore[arg-type]
        return self._place_after(int(before))

    def _place_after(self, before: int) -> _Place:
        return _Place(before == EDGE, self._entries_of(self._nodes.child(ROOT, before)))

    def _entries_of(self, node: int) -> range:
        first_count = self._nodes.first_count
        return range(0) if node == ABSENT else range(first_count[node], first_count[node + 1])

    def _counts(self, entries: range, word: int) -> dict[int, int]:
        """By shape: how often the node of these entries saw the word."""
        forms, counts = self._nodes.count_class, {}
        entry = bisect_left(forms, self._first_form[word], entries.start, entries.stop)
        while entry < entries.stop and forms[entry] < self._first_form[word + 1]:
            counts[self._shape[forms[entry]]] = self._nodes.tally[entry]
            entry += 1
        return counts

    def _find_usual(self, word: int, starts_sentence: bool) -> tuple[dict[int, float], str]:
        """The word's habit for each shape that it may take, and its form where it has not been counted."""
        habits = {LOWER: 1.0}
        if self._role[word] <= LAST_CASED_ROLE:
            shapes = [TITLE, *self._shape[self._first_form[word] : self._first_form[word + 1]]]
            habits = self._shares_within_sentences(word, shapes)
            if starts_sentence and LOWER in habits:
                raised = self._capital_rate * habits[LOWER]
                habits[TITLE] += raised
                habits[LOWER] -= raised
        return habits, self._spellings.written(word, _likeliest(habits, {}))

    def _shares_within_sentences(self, word: int, shapes: list[int]) -> dict[int, float]:
        counts, starts = self._counts(self._anywhere, word), self._counts(self._at_starts, word)
        ignored = 1 - START_WEIGHT
        total = sum(counts.values()) - ignored * sum(starts.values())
        if word < FIRST_WORD or total <= 0:
            return {shape: 0.5 if shape <= TITLE else 0.0 for shape in shapes}
        return {shape: (counts.get(shape, 0) - ignored * starts.get(shape, 0)) / total for shape in shapes}


def _likeliest(habits: dict[int, float], counts: dict[int, int]) -> int:
    """The shape with the most counts, if the habit is one more use. A tie goes to the earlier."""
    uses = sum(counts.values()) + 1
    return max(habits, key=lambda shape: max((counts.get(shape, 0) + habits[shape]) / uses, FLOOR))
