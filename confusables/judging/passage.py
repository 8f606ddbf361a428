"""Paragraphs of masked text as numbered tokens, with the way back to their offsets."""

from bisect import bisect_left
from functools import cached_property
from typing import NamedTuple

import numpy as np
import regex

from confusables.experts.ensemble import Ensemble
from confusables.experts.lexicon import CAPITALISED, ENDS_SENTENCE
from confusables.experts.trigrams import Walk
from confusables.judging.tokens import Span, Tokens
from corpora.markup.masks import HIDDEN, PLACEHOLDER
from corpora.support.arrays import Array
from corpora.tokens.vocabulary import EDGE, FIRST_WORD, UNKNOWN

_FAMILIAR_WORDS, _FAMILIAR_SHARE, _NEARBY = 5000, 0.4, 12
_LONGEST_TITLE, _SHORTEST_TITLE, _MINOR_WORDS = 24, 3, 300
_OPENERS = set("\"'([{«‹„¿¡*-–—•")
_QUOTES = set("\"'`“”‘’«»„")
_SEPARATORS = {",", ";", "/", "(", ")"}
# What ties a word to its neighbour in a compound, a path, an address or a name in a program.
_TIED_BEFORE = regex.compile(r"(?:[\w\ufffc][-‐/.:+*&]|[/\\@#$=<{~%\ufffc]|(?<![^\s\"'(=])(?:-{1,2}|\.))$")
_TIED_AFTER = regex.compile(r"[-‐/+*&][\w\ufffc(]|[.:]\p{Ll}|[\\@=(\ufffc]|-(?:\s|$)|::")


class Paragraph(NamedTuple):
    masked: str
    original: str  # As long, with its markup and code.


class Passage:
    """`words` and `symbols` number the token at each position of `Tokens`."""

    def __init__(self, paragraphs: list[Paragraph], ensemble: Ensemble) -> None:
        self.paragraphs, self.ensemble, self._marks = paragraphs, ensemble, ensemble.lexicon.marks
        self.capitalises_nouns = ensemble.lexicon.capitalises_nouns()
        self._tokens = Tokens([each.masked for each in paragraphs])
        self.forms, self.form_at = self._tokens.forms, self._tokens.form_at
        self.lower_forms = [form.lower() for form in self.forms]
        self.word_of_form = ensemble.ids_of(self.lower_forms)
        self.word_of_form[0] = EDGE
        self.words = self.word_of_form[self.form_at]
        self.symbols = ensemble.lexicon.symbols.of(self.forms, self.word_of_form)[self.form_at]
        self.edges = np.flatnonzero(self.form_at == 0)
        self._edges = self.edges.tolist()

    @cached_property
    def walk(self) -> Walk:
        return self.ensemble.trie.walk(self.symbols)

    @cached_property
    def has_capital(self) -> Array:
        return np.array([form != lower for form, lower in zip(self.forms, self.lower_forms, strict=True)])[
            self.form_at
        ]

    @cached_property
    def is_lettered(self) -> Array:
        return np.array([form[:1].isalpha() for form in self.forms])[self.form_at]

    @cached_property
    def is_code(self) -> Array:
        return np.array([form == PLACEHOLDER for form in self.forms])[self.form_at]

    @cached_property
    def familiar(self) -> Array:
        return (self.words >= FIRST_WORD) & (self.words < _FAMILIAR_WORDS)

    def token(self, position: int) -> str:
        """The folded token. It is empty at an edge."""
        return self.forms[self.form_at[position]] if 0 <= position < len(self.form_at) else ""

    def locate(self, position: int, tokens: int = 1) -> Span:
        """Where so many tokens from `position` on stand."""
        first = self._tokens.locate(position)
        return first if tokens == 1 else first._replace(end=self._tokens.locate(position + tokens - 1).end)

    def original(self, position: int) -> str:
        """The token as the document has it. For code or maths, that is all of it, with its markup."""
        number, start, end = self.locate(position)
        masked, original = self.paragraphs[number]
        if self.token(position) == PLACEHOLDER:
            end = len(masked) - len(masked[end:].lstrip(HIDDEN))
        return original[start:end]

    def gap_after(self, position: int) -> Paragraph:
        """What stands between a token and the next one of its paragraph."""
        number, _, start = self.locate(position)
        end = self.locate(position + 1).start
        return Paragraph(*(text[start:end] for text in self.paragraphs[number]))

    def cased(self, word: str, position: int) -> str:
        """A word in lower case, as it should be written in place of the token."""
        if self.is_shouted(position):
            return word.upper()
        has_own_capital = self._marks[self.words[position]] & CAPITALISED and not self.starts_sentence(
            position
        )
        word_id = self.ensemble.word_ids.get(word, UNKNOWN)
        may_be_noun = self.capitalises_nouns and word_id >= _MINOR_WORDS
        inherits_capital = self.token(position)[0].isupper() and (may_be_noun or not has_own_capital)
        if inherits_capital or self._marks[word_id] & CAPITALISED:
            return word[0].title() + word[1:]
        return word

    def starts_sentence(self, position: int) -> bool:
        before = position - 1
        while position - before < 4 and self.token(before) in _OPENERS:
            before -= 1
        if self.token(before) in ("", ":") or self._marks[self.words[before]] & ENDS_SENTENCE:
            return True
        return before < position - 1 and self.token(position - 1) in "\"'«„"

    def is_shouted(self, position: int) -> bool:
        """Whether the token and the nearest word on either side are in capitals."""
        if not self.token(position).isupper():
            return False
        nearby = [self.token(position + offset) for offset in (-1, 1, -2, 2)]
        cased = [token for token in nearby if len(token) > 1 and token.lower() != token.upper()][:2]
        return bool(cased) and all(map(str.isupper, cased))

    def is_in_title(self, position: int) -> bool:
        """Whether its paragraph is short, and has capitals on all but its minor words.

        A name also has capitals throughout, so most of the words must be ones that usually have none.
        """
        after = bisect_left(self._edges, position)
        inside = range(self._edges[after - 1] + 1, self._edges[after])
        if len(inside) > _LONGEST_TITLE:
            return False
        lettered = [at for at in inside if self.token(at)[0].isalpha()]
        capitalised = [at for at in lettered if self.has_capital[at]]
        if any(not FIRST_WORD <= self.words[at] < _MINOR_WORDS for at in set(lettered) - set(capitalised)):
            return False
        ordinary = [
            at
            for at in capitalised
            if self.words[at] != UNKNOWN and not self._marks[self.words[at]] & CAPITALISED
        ]
        return len(lettered) >= _SHORTEST_TITLE and len(ordinary) >= 2 and 2 * len(ordinary) >= len(lettered)

    def has_inner_capitals(self, position: int) -> bool:
        """Whether it is written like an acronym or an identifier."""
        token = self.token(position)
        return token[1:] != token[1:].lower() and not self.is_shouted(position)

    def is_name(self, position: int) -> bool:
        """Whether the token has capitals that its place does not explain."""
        token = self.token(position)
        if token == token.lower() or self.is_shouted(position):
            return False
        if self.has_inner_capitals(position):
            return True
        if self.capitalises_nouns and self.words[position] != UNKNOWN:
            return False
        has_own_capital = self._marks[self.words[position]] & CAPITALISED
        return not (has_own_capital or self.starts_sentence(position) or self.is_in_title(position))

    def is_named_alone(self, position: int) -> bool:
        """Whether the word is emphasised alone, or an item of a list of words: so named, and not used."""
        number, start, end = self.locate(position)
        text, neighbours = (
            self.paragraphs[number].masked,
            {self.token(position - 1), self.token(position + 1)},
        )
        return text[start - 1 : start] == text[end : end + 1] == HIDDEN or neighbours <= _SEPARATORS

    def is_beside_code(self, position: int) -> bool:
        return PLACEHOLDER in (self.token(position - 1), self.token(position + 1))

    def is_running_prose(self, position: int, tokens: int = 1) -> bool:
        """False for a part of a compound or of code, a word that is only mentioned, and another language."""
        return not self._is_set_apart(position, tokens) and self.is_in_our_language(position)

    def is_in_hyphenated_words(self, position: int) -> bool:
        """Whether it is one of two words that are joined by a hyphen, and by nothing else, to a known one."""
        for step in (-1, 1):
            first, other = min(position, position + 2 * step), position + 2 * step
            if self.token(position + step) == "-" and self.token(other).isalpha():
                return self.words[other] != UNKNOWN and self.is_running_prose(first, tokens=3)
        return False

    def _is_set_apart(self, position: int, tokens: int) -> bool:
        number, start, end = self.locate(position, tokens)
        text = self.paragraphs[number].masked
        before = text[max(0, start - 40) : start].replace(HIDDEN, "")[-3:]
        after = text[end : end + 40].replace(HIDDEN, "")[:3]
        quoted = before[-1:] in _QUOTES and after.lstrip(",.")[:1] in _QUOTES
        return quoted or bool(_TIED_BEFORE.search(before) or _TIED_AFTER.match(after))

    def is_in_our_language(self, position: int) -> bool:
        number = bisect_left(self._edges, position) - 1
        nearby = slice(
            max(self._edges[number] + 1, position - _NEARBY),
            min(self._edges[number + 1], position + _NEARBY + 1),
        )
        judged = self._shows_language[nearby].copy()
        judged[position - nearby.start] = False
        return bool(
            np.count_nonzero(self.familiar[nearby] & judged) >= _FAMILIAR_SHARE * np.count_nonzero(judged)
        )

    @cached_property
    def _shows_language(self) -> Array:
        """Words that are not capitalised, as names are."""
        shows = [len(form) > 1 and form[0].isalpha() and not form.istitle() for form in self.forms]
        return np.array(shows)[self.form_at]
