"""Paragraphs of masked text as numbered tokens, with the way back to their offsets."""

from bisect import bisect_left
from collections import defaultdict
from functools import cached_property
from itertools import count

import numpy as np
import regex

from confusables.lexicon import CAPITALISED, ENDS_SENTENCE, Lexicon
from corpora.arrays import Array
from corpora.markup.masks import HIDDEN, PLACEHOLDER
from corpora.tokenizer import Tokenizer
from corpora.vocabulary import EDGE, FIRST_WORD

_TOKENIZER = Tokenizer()
_FAMILIAR_WORDS, _FAMILIAR_SHARE, _NEARBY = 5000, 0.4, 12
_OPENERS = set("\"'([{«‹„¿¡*-–—•")
_QUOTES = set("\"'`“”‘’«»„")
# What ties a word to its neighbour in a compound, a path, an address or a name in a program.
_TIED_BEFORE = regex.compile(r"(?:[\w\ufffc][-‐/.:+*&]|[/\\@#$=<~]|(?<!\S)-{1,2})$")
_TIED_AFTER = regex.compile(r"[-‐/+*&][\w\ufffc(]|[.:]\p{Ll}|[\\@=(]|-(?:\s|$)|::")


class Passage:
    """Positions count tokens, with one EDGE before each paragraph and after the last."""

    def __init__(self, paragraphs: list[str], lexicon: Lexicon) -> None:
        self.paragraphs, self._lexicon = paragraphs, lexicon
        numbers: dict[str, int] = defaultdict(count(1).__next__, {"": 0})
        found = [""]
        for paragraph in paragraphs:
            found += _TOKENIZER.pattern.findall(paragraph, concurrent=False)
            found.append("")
        self._form = np.fromiter(map(numbers.__getitem__, found), np.int32, len(found))
        self._forms = ["", *_TOKENIZER.fold_each(list(numbers)[1:])]
        words, symbols = lexicon.number(self._forms[1:])
        self.words = np.append(np.int32(EDGE), words)[self._form]
        self.symbols = np.append(np.uint16(EDGE), symbols)[self._form]
        self._edges = np.flatnonzero(self._form == 0).tolist()
        self._spans: dict[int, list[tuple[int, int]]] = {}

    def token(self, position: int) -> str:
        """The folded token. It is empty at an edge."""
        return self._forms[self._form[position]] if 0 <= position < len(self._form) else ""

    def where(self, test: "regex.Pattern[str]") -> Array:
        return np.array([bool(test.fullmatch(form)) for form in self._forms])[self._form]

    def locate(self, position: int) -> tuple[int, int, int]:
        """The paragraph of a token, and its start and end there."""
        number = bisect_left(self._edges, position) - 1
        text = self.paragraphs[number]
        if number not in self._spans:
            self._spans[number] = [
                match.span() for match in _TOKENIZER.pattern.finditer(text, concurrent=False)
            ]
        start, end = self._spans[number][position - self._edges[number] - 1]
        return number, start, start + len(text[start:end].rstrip(HIDDEN))

    def starts_sentence(self, position: int) -> bool:
        before = position - 1
        while position - before < 4 and self.token(before) in _OPENERS:
            before -= 1
        stop = self.token(before) in ("", ":") or self._lexicon.marks[self.words[before]] & ENDS_SENTENCE
        return bool(stop) or (before < position - 1 and self.token(position - 1) in "\"'«„")

    def is_shouted(self, position: int) -> bool:
        """Whether the token and the nearest word on either side are in capitals."""
        nearby = [self.token(position + offset) for offset in (-1, 1, -2, 2)]
        cased = [token for token in nearby if len(token) > 1 and token.lower() != token.upper()][:2]
        return self.token(position).isupper() and bool(cased) and all(map(str.isupper, cased))

    def is_name(self, position: int) -> bool:
        """Whether the token has capitals that its place does not explain."""
        token = self.token(position)
        if token == token.lower() or self.is_shouted(position):
            return False
        if token[1:] != token[1:].lower():
            return True
        return not (self.starts_sentence(position) or self._lexicon.marks[self.words[position]] & CAPITALISED)

    def is_in_odd_place(self, position: int) -> bool:
        """Whether the word is beside code, emphasised alone, or an item of a list of words.

        Training text has few such places, and there a word is often named rather than used.
        """
        number, start, end = self.locate(position)
        text, neighbours = self.paragraphs[number], {self.token(position - 1), self.token(position + 1)}
        emphasised = text[start - 1 : start] == text[end : end + 1] == HIDDEN
        return emphasised or PLACEHOLDER in neighbours or neighbours <= {",", ";", "/", "(", ")"}

    def is_running_prose(self, position: int) -> bool:
        """False for a part of a compound or of code, a word that is only mentioned, and another language."""
        number, start, end = self.locate(position)
        text = self.paragraphs[number]
        before = text[max(0, start - 40) : start].replace(HIDDEN, "")[-3:]
        after = text[end : end + 40].replace(HIDDEN, "")[:3]
        quoted = before[-1:] in _QUOTES and after.lstrip(",.")[:1] in _QUOTES
        if quoted or _TIED_BEFORE.search(before) or _TIED_AFTER.match(after):
            return False
        nearby = slice(
            max(self._edges[number] + 1, position - _NEARBY),
            min(self._edges[number + 1], position + _NEARBY + 1),
        )
        judged = self._lower_case[nearby].copy()
        judged[position - nearby.start] = False
        return bool(self.familiar[nearby][judged].sum() >= _FAMILIAR_SHARE * judged.sum())

    @cached_property
    def familiar(self) -> Array:
        return (self.words >= FIRST_WORD) & (self.words < _FAMILIAR_WORDS)

    @cached_property
    def _lower_case(self) -> Array:
        """Words that show the language. Names do not."""
        shows = [
            len(form) > 1 and form[0].isalpha() and not form.istitle() and form != PLACEHOLDER
            for form in self._forms
        ]
        return np.array(shows)[self._form]
