"""Words, which are lower-case, and the forms that they were written in."""

from collections.abc import Iterable
from typing import NamedTuple, Self

import numpy as np
import regex

from corpora.support.arrays import Array, bounds_of
from corpora.tokens.sentences import is_stop
from corpora.tokens.vocabulary import FIRST_WORD, RESERVED, UNKNOWN, Vocabulary

# The shape of a form. From IRREGULAR on, it is an id in a vocabulary of forms such as iPhone.
NO_CASE, LOWER, TITLE, UPPER, IRREGULAR = -1, 0, 1, 2, 3
# The role of a word: whether it has case, and what it does to the start of a sentence.
PLAIN = 0  # A word with case, of several characters.
LETTER = 1  # One of a single character. A full stop after it ends an abbreviation.
FULL_STOP = 2
OTHER_STOP = 3  # Such as ? and !
ENCLOSING = 4  # A quote or a bracket.
UNCASED = 5  # Any other token without case, such as a number or a comma.
LAST_CASED_ROLE = LETTER

_ENCLOSING = regex.compile(r"[\"'¿¡\p{Ps}\p{Pe}\p{Pi}\p{Pf}]")


def capitalised(word: str) -> str:
    return word[:1].title() + word[1:]


def shape_of(form: str, word: str) -> int:
    if form == word:
        return LOWER
    if form == capitalised(word):
        return TITLE
    return UPPER if form == word.upper() else IRREGULAR


def as_typed(words: list[str], before: list[str], prefix: str) -> list[str]:
    """Follow the capitals of a typed prefix, and a writer whose last two words were all capitals."""
    with_case = [token for token in before[-4:] if len(token) > 1 and token.lower() != token.upper()]
    was_shouting = len(with_case) >= 2 and all(map(str.isupper, with_case[-2:]))
    goes_on_shouting = was_shouting and prefix == prefix.upper()
    starts_shouting = prefix.isupper() and sum(map(str.isupper, prefix)) > 1
    if goes_on_shouting or starts_shouting:
        return [word.upper() for word in words]
    if prefix[:1].isupper():
        return list(map(capitalised, words))
    return words


def _role(word: str) -> int:
    if word != word.upper():
        return LETTER if len(word) == 1 else PLAIN
    if word == ".":
        return FULL_STOP
    if len(word) > 1:
        return UNCASED
    if is_stop(word):
        return OTHER_STOP
    return ENCLOSING if _ENCLOSING.match(word) else UNCASED


class Spellings(NamedTuple):
    """Words are numbered alphabetically, so a prefix is a range of ids; forms by word, then shape."""

    words: Vocabulary
    irregular: Vocabulary
    first_form: Array  # (words + 1,): a word's forms end where the next word's begin
    shape: Array  # (forms,) int32
    role: Array  # (words,) uint8

    @classmethod
    def of(cls, forms: list[str]) -> tuple[Self, Array]:
        """Also gives the new id of each of `forms`, which are distinct and begin with RESERVED."""
        written = forms[FIRST_WORD:]
        lowered = [form.lower() for form in written]
        words = sorted(dict.fromkeys(lowered))
        word_ids = dict(zip(words, range(FIRST_WORD, FIRST_WORD + len(words)), strict=True))
        word = np.array([*range(FIRST_WORD), *map(word_ids.__getitem__, lowered)], np.int32)
        shape = np.array([LOWER] * FIRST_WORD + list(map(shape_of, written, lowered)), np.int32)
        irregular = sorted(np.flatnonzero(shape == IRREGULAR).tolist(), key=forms.__getitem__)
        shape[irregular] += np.arange(len(irregular), dtype=np.int32)
        order = np.lexsort((shape, word))  # The old id of each new form.
        spellings = cls(
            words=Vocabulary.from_words(RESERVED + words),
            irregular=Vocabulary.from_words(RESERVED + [forms[old] for old in irregular]),
            first_form=bounds_of(np.bincount(word)),
            shape=shape[order],
            role=np.array([UNCASED, PLAIN, *map(_role, words)], np.uint8),  # EDGE and UNKNOWN come first.
        )
        return spellings, np.argsort(order).astype(np.int32)

    def word_of_forms(self) -> Array:
        """(forms,): the word id of each form."""
        return np.repeat(np.arange(len(self.words), dtype=np.int32), np.diff(self.first_form))

    def forms(self) -> list[str]:
        words = self.words.words()
        pairs = zip(self.word_of_forms().tolist(), self.shape.tolist(), strict=True)
        return [self._shaped(words[word], shape) for word, shape in pairs]

    def written(self, word: int, shape: int) -> str:
        return self._shaped(self.words[word], shape)

    def number(self, tokens: Iterable[str]) -> tuple[Array, Array]:
        """The word and the shape of each token."""
        tokens = list(tokens)
        lowered = [token.lower() for token in tokens]
        shapes = list(map(self._shape, tokens, lowered))
        return self.words.find_all(lowered), np.array(shapes, np.int32)

    def _shape(self, form: str, word: str) -> int:
        if word == word.upper():
            return NO_CASE
        if (shape := shape_of(form, word)) != IRREGULAR:
            return shape
        found = self.irregular.find(form)
        return NO_CASE if found == UNKNOWN else found - FIRST_WORD + IRREGULAR

    def _shaped(self, word: str, shape: int) -> str:
        if shape >= IRREGULAR:
            return self.irregular[shape - IRREGULAR + FIRST_WORD]
        if shape == TITLE:
            return capitalised(word)
        return word.upper() if shape == UPPER else word
