"""Telling which model's language a text is in, from the words that each model finds common."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from corpora.markup.masks import HIDDEN
from corpora.support.arrays import Array
from corpora.tokens.vocabulary import FIRST_WORD
from igtree.languages.bundled import ENGLISH, code_of

_WORD = re.compile(r"(?<![\w./@-])[^\W\d_]+(?:'[^\W\d_]+)*(?![\w/@(-]|\.\w)")
_SAMPLED_PARAGRAPHS, _SAMPLED_CHARACTERS = 50, 4000
_COMMON_WORDS = 5000
# Related languages share many long words, and jargon is long too. Short words tell them apart.
_LONGEST_SHORT_WORD = 4
_LEAST_SHARE, _LEAST_SHORT_SHARE = 0.4, 0.8
# English has no close relative, and its technical text is full of short jargon, so it has another test.
_LEAST_ENGLISH_SHARE = 0.5
_BENEFIT_OF_THE_DOUBT = 3  # So many short words are taken as known, so that a brief text passes.
_PLAINLY_ITS_OWN = 0.9  # With this share of short words, the other languages are not even loaded.
_WORDS_FOR_SURE = 8


class KnowsWords(Protocol):
    def ids_of(self, words: list[str]) -> Array:
        """A model's numbers for words in lower case. The commonest word has the lowest."""


class Fit(NamedTuple):
    """How well some words fit one language."""

    share: float  # Of the words of two letters or more, those that are common in it.
    short_share: float  # The same, of the short words.
    commonness: float  # To compare languages: it grows as the words stand higher in the language's list.

    @classmethod
    def of(cls, words: list[str], model: KnowsWords) -> "Fit":
        ids = model.ids_of(words)
        is_common = (ids >= FIRST_WORD) & (ids < _COMMON_WORDS)
        lengths = np.array([len(word) for word in words], np.int64)
        is_short = (lengths > 1) & (lengths <= _LONGEST_SHORT_WORD)
        return cls(
            share=float(is_common[lengths > 1].mean()) if (lengths > 1).any() else 1.0,
            short_share=(int(is_common[is_short].sum()) + _BENEFIT_OF_THE_DOUBT)
            / (int(is_short.sum()) + _BENEFIT_OF_THE_DOUBT),
            commonness=float(np.log(_COMMON_WORDS / ids[is_common]).sum()),
        )

    def passes(self, tag: str) -> bool:
        if code_of(tag) == ENGLISH and self.share > _LEAST_ENGLISH_SHARE:
            return True
        return self.share > _LEAST_SHARE and self.short_share >= _LEAST_SHORT_SHARE


class Recognised(NamedTuple):
    tag: str | None  # None for a language that no model has.
    confidence: float


def recognise(
    paragraphs: Sequence[str], tags: Iterable[str], model_of: Callable[[str], KnowsWords]
) -> Recognised:
    """The first of `tags` wins a tie."""
    words = _telling_words(_sample(paragraphs))
    fits = {tag: Fit.of(words, model_of(tag)) for tag in tags}
    best = max(fits, key=lambda tag: fits[tag].commonness)
    if not fits[best].passes(best):
        return Recognised(None, 0.0)
    return Recognised(best, round(fits[best].share, 2))


def is_plainly_in(paragraphs: Sequence[str], model: KnowsWords) -> bool:
    """Whether they are so like the model's language that no other need be asked."""
    words = _telling_words(_sample(paragraphs))
    if len(words) < _WORDS_FOR_SURE:
        return False
    fit = Fit.of(words, model)
    return fit.share > _LEAST_ENGLISH_SHARE and fit.short_share >= _PLAINLY_ITS_OWN


def is_a_few_known_words(paragraphs: Sequence[str], model: KnowsWords) -> bool:
    """As a page of links is. Its words need not be common ones, and so may fit no language."""
    words = _telling_words(_sample(paragraphs))
    return len(words) < _WORDS_FOR_SURE and bool((model.ids_of(words) >= FIRST_WORD).all())


def fits_better(paragraph: str, model: KnowsWords, than: KnowsWords) -> bool:
    """For a heading, or the like, that is too short to be recognised by itself."""
    words = _telling_words(_sample([paragraph]))
    return Fit.of(words, model).share > Fit.of(words, than).share


def _sample(paragraphs: Sequence[str]) -> str:
    """The starts of paragraphs from all over the text."""
    chosen = paragraphs[:: len(paragraphs) // _SAMPLED_PARAGRAPHS + 1]
    return "\n".join(each[: _SAMPLED_CHARACTERS // len(chosen)] for each in chosen)


def _telling_words(text: str) -> list[str]:
    """In lower case. Names, acronyms and addresses are the same in every language, and are left out."""
    words = _WORD.findall(unicodedata.normalize("NFC", text).replace(HIDDEN, "").replace("’", "'"))
    ordinary = [word for word in words if word == word.lower()]
    return ordinary if len(ordinary) >= len(words) / 4 else [word.lower() for word in words]
