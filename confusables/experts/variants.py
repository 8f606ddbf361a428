"""Differences of spelling that are a matter of choice, such as -ise and -ize. The lexicon shows which."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple, Self

from rapidfuzz.distance import Postfix, Prefix

from igtree.words.near import unaccented

_SHORTEST_WORD, _SHORTEST_STEM = 6, 3
_LEAST_PAIRS = 20
_TELLING_WORDS, _LEAST_ACCENTED_SHARE = 3000, 0.01


class Variants(NamedTuple):
    edits: list[str]  # As `_edit_between` writes them, from the rarer spelling to the commoner.
    accents_are_optional: bool

    @classmethod
    def learn(cls, words: list[str], pairs: Iterable[tuple[int, int]]) -> Self:
        """`words` come from the commonest; `pairs` are the places of those one edit apart, lower first."""
        edits = Counter(_edit_between(words[rarer], words[commoner]) for commoner, rarer in pairs)
        common = {edit for edit, count in edits.items() if edit and count >= _LEAST_PAIRS}
        # If it goes both ways, it makes other words, as "-ers" and "-es" do.
        one_way = [edit for edit in common if ">".join(reversed(edit.split(">"))) not in common]
        telling = words[:_TELLING_WORDS]
        accented = sum(1 for word in telling if unaccented(word) != word)
        return cls(
            sorted(one_way),
            accented < _LEAST_ACCENTED_SHARE * len(telling),
        )

    def has(self, word: str, commoner: str) -> bool:
        if not (word.isascii() and commoner.isascii()) and unaccented(word) == unaccented(commoner):
            return self.accents_are_optional
        return _edit_between(word, commoner) in self.edits


def _edit_between(word: str, other: str) -> str:
    """What differs, with a letter on each side: "ise>ize". It is empty near the start, and at the end."""
    start = Prefix.similarity(word, other)
    if start < _SHORTEST_STEM or min(len(word), len(other)) < _SHORTEST_WORD or "'" in word + other:
        return ""
    end = Postfix.similarity(word[start:], other[start:])
    if not end:
        return ""
    return ">".join(each[start - 1 : len(each) - end + 1] for each in (word, other))
