"""The tokens of some paragraphs, and where each one stands.

The tokenizer is slow, and text repeats itself. So the text is first cut at white space into chunks, such
as "(then," and only the distinct chunks are tokenized.
"""

from collections import defaultdict
from functools import cached_property
from itertools import count
from typing import NamedTuple

import numpy as np
import regex

from corpora.markup.masks import HIDDEN
from corpora.support.arrays import Array, bounds_of, ranges
from corpora.tokens.tokenizer import Tokenizer

_TOKENIZER = Tokenizer()
_EDGE_CHUNK = ""
_CHUNK_END = "\n"
# Most chunks are one plain word, so that is tried first.
_TOKEN_OR_END = regex.compile(rf"\n|[A-Za-z0-9]++(?=\n)|{_TOKENIZER.pattern.pattern}", regex.VERSION1)
_LAST_SPACE = 0x3000
_IS_SPACE = np.array([chr(code).isspace() for code in range(_LAST_SPACE + 2)])


class Span(NamedTuple):
    paragraph: int
    start: int
    end: int


class Tokens:
    """Positions count tokens, with one edge before each paragraph and after the last."""

    def __init__(self, paragraphs: list[str]) -> None:
        self._paragraphs = paragraphs
        in_order = [_EDGE_CHUNK]
        for paragraph in paragraphs:
            in_order += paragraph.split()
            in_order.append(_EDGE_CHUNK)
        self._chunks, self._chunk_at = _numbered(in_order, _EDGE_CHUNK)

        listed = _TOKEN_OR_END.findall(_CHUNK_END.join(self._chunks[1:]) + _CHUNK_END, concurrent=False)
        forms, form_of_listed = _numbered([_CHUNK_END, *listed], _CHUNK_END)
        # Each chunk's tokens follow the end of the chunk before. The first end stands for the edge.
        ends = np.flatnonzero(form_of_listed == 0)
        firsts, sizes = np.append(0, ends[:-1] + 1), np.append(1, np.diff(ends) - 1)

        self.forms = ["", *_TOKENIZER.fold_each(forms[1:])]  # The distinct tokens; the first is the edge.
        self.form_at = form_of_listed[ranges(firsts[self._chunk_at], sizes[self._chunk_at])]
        self._first_token = bounds_of(sizes[self._chunk_at])  # For each chunk in order.
        self._edge_chunks = np.flatnonzero(self._chunk_at == 0)
        self._matches: dict[str, list[regex.Match[str]]] = {}

    def locate(self, position: int) -> Span:
        """Where a token stands, without the hidden markup that it may end in."""
        chunk = int(self._first_token.searchsorted(np.int32(position), "right")) - 1
        paragraph = int(self._edge_chunks.searchsorted(chunk)) - 1
        text = self._chunks[self._chunk_at[chunk]]
        offset = int(self._chunk_starts[chunk - paragraph - 1] - self._paragraph_starts[paragraph])
        if text.isascii() and text.isalpha():
            return Span(paragraph, offset, offset + len(text))
        token = self._tokens_of(text)[position - self._first_token[chunk]]
        start = offset + token.start()
        return Span(paragraph, start, start + len(token[0].rstrip(HIDDEN)))

    def _tokens_of(self, chunk: str) -> list["regex.Match[str]"]:
        """They are kept, because a text without spaces is one long chunk."""
        if chunk not in self._matches:
            self._matches[chunk] = list(_TOKENIZER.pattern.finditer(chunk, concurrent=False))
        return self._matches[chunk]

    @cached_property
    def _chunk_starts(self) -> Array:
        """For each chunk but the edges, its offset among the paragraphs with a space after each."""
        joined = " " + " ".join(self._paragraphs)
        codes = np.frombuffer(joined.encode("utf-32-le", "surrogatepass"), np.uint32)
        is_space = _IS_SPACE.take(codes, mode="clip")
        return np.flatnonzero(is_space[:-1] & ~is_space[1:])

    @cached_property
    def _paragraph_starts(self) -> Array:
        return bounds_of(np.array([len(each) + 1 for each in self._paragraphs]))


def _numbered(strings: list[str], first: str) -> tuple[list[str], Array]:
    """The distinct strings, from `first`, and the place of each string among them."""
    places: dict[str, int] = defaultdict(count(1).__next__, {first: 0})
    numbers = np.fromiter(map(places.__getitem__, strings), np.int32, len(strings))
    return list(places), numbers
