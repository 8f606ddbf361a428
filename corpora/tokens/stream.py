"""Reading sources into one stream of token ids.

There are three stages, which run on threads of their own if they may: decoding the text and cutting it into
chunks (see `scanning`), numbering the chunks, and replacing each by the ids of its tokens.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from itertools import chain
from typing import NamedTuple

import numpy as np
import regex

from corpora.reading.files import UNKNOWN_WORD, Choices
from corpora.reading.prose import ProseReader
from corpora.reading.sources import Source
from corpora.support.arrays import Array, join_and_release, with_room
from corpora.support.errors import InputError, require_integer
from corpora.support.jit import kernel
from corpora.support.parallel import read_ahead
from corpora.support.progress import phase
from corpora.tokens.numbering import LINE_FEED, Numbering
from corpora.tokens.paragraphs import (
    LINE_MODES,
    MAX_TOKEN_LENGTH,
    check_token_lengths,
    looks_wrapped,
    whole_tokens,
)
from corpora.tokens.scanning import Chunks, ChunkScanner
from corpora.tokens.tokenizer import LONE_MARKS, Tokenizer
from corpora.tokens.vocabulary import EDGE, FIRST_WORD, MAX_VOCABULARY, RESERVED

_NO_LIMIT = 2**62
# The numbers of chunks are only a cache. Text without spaces would fill it with the whole corpus.
_MAX_STORED_BYTES = 1 << 26
_FRUGAL_STORED_BYTES = 1 << 19
_BETWEEN_PARAGRAPHS = -1  # In place of the number of line feeds since the last token.


class Corpus(NamedTuple):
    """Token ids, with `padding` EDGE ids before the first paragraph and after every one."""

    ids: Array  # (n,) int32
    words: list[str]  # By id, from RESERVED on. It may list words that `ids` does not hold.
    padding: int
    source_ends: tuple[int, ...] = ()  # Where in `ids` each source that was read ends.


class Reading(NamedTuple):
    """How bytes become tokens."""

    tokenizer: Tokenizer = Tokenizer()
    encoding: str | None = None
    lines: str = "auto"
    corpus_format: str | None = None
    field: str | Sequence[str] | None = None
    author: str | None = None

    @property
    def choices(self) -> Choices:
        return Choices(self.encoding, self.corpus_format, self.field, self.author)


class _Text(NamedTuple):
    source: Source
    edge_after: int  # How many line feeds in a row end a paragraph.
    chunks: Chunks | None  # None at the end of the source.


class _Numbered(NamedTuple):
    chunks: Array  # (n,) int32 chunk numbers
    first_new: int  # The number of the first chunk in `new`. It falls back when the cache is emptied.
    new: str  # The chunks not seen before, each followed by a line feed.


class _Piece(NamedTuple):
    source: Source
    edge_after: int
    numbered: _Numbered | None  # None at the end of the source.


def read_corpus(
    sources: list[Source], reading: Reading, *, padding: int, limit: int | None = None, threads: int = 1
) -> Corpus:
    """Read all of `sources`, or their first `limit` tokens."""
    stream = TokenStream(sources, reading, padding=padding, limit=limit, threads=threads)
    ids = join_and_release(list(stream), np.int32)
    return Corpus(ids, stream.words(), padding, tuple(stream.source_ends))


class TokenStream:
    """Yields the ids of a Corpus in pieces. Words are numbered as they first appear."""

    def __init__(
        self, sources: list[Source], reading: Reading, *, padding: int, limit: int | None, threads: int
    ) -> None:
        if reading.lines not in LINE_MODES:
            raise InputError(f"lines must be one of {', '.join(LINE_MODES)}, not {reading.lines!r}")
        self._reader = ProseReader(reading.choices)
        self._sources = sources
        self._reading = reading
        self._threads = threads
        self._limit = _NO_LIMIT if limit is None else min(require_integer("tokens", limit, 1), _NO_LIMIT)
        self._cache_bytes = _MAX_STORED_BYTES
        self.padding = padding
        self.source_ends: list[int] = []
        sizes = [source.size for source in sources]
        self.total_bytes = None if None in sizes else sum(filter(None, sizes))

        # A line feed ends each chunk, and most chunks are one plain word: take a run of those at once.
        self._tokens_and_ends = regex.compile(
            rf"(?:[A-Za-z0-9]*+\n)++|{reading.tokenizer.pattern.pattern}", regex.VERSION1
        )
        self._word_scanner = ChunkScanner()
        self._words = Numbering()
        # Chunk i has the ids `_chunk_tokens[_chunk_bounds[i] : _chunk_bounds[i + 1]]`.
        self._chunk_tokens = np.empty(0, np.int32)
        self._chunk_bounds = np.zeros(2, np.int64)

    def words(self) -> list[str]:
        return self.spelled_words().decode().split("\n")

    def spelled_words(self) -> bytes:
        """`words` in UTF-8, with line feeds between them. It takes a tenth of the memory."""
        lines = "\n".join([*RESERVED, ""]).encode() + self._words.lines_from(FIRST_WORD)
        return lines.removesuffix(b"\n")

    @property
    def word_count(self) -> int:
        return self._words.count

    def be_frugal(self) -> None:
        """Remember few chunks, at the cost of tokenizing the others again."""
        self._cache_bytes = _FRUGAL_STORED_BYTES

    def release(self) -> None:
        """Free the vocabulary, once all has been read."""
        self._words, self._word_scanner = Numbering(), ChunkScanner()
        self._chunk_tokens, self._chunk_bounds = np.empty(0, np.int32), np.zeros(2, np.int64)

    def __iter__(self) -> Iterator[Array]:
        self._words.number(self._word_scanner.scan(UNKNOWN_WORD))  # It comes first, and so is UNKNOWN.
        edge = np.full(self.padding, EDGE, np.int32)
        yield edge
        size = len(edge)  # The ids so far, padding included.
        tokens = tokens_before_source = 0
        line_feeds = _BETWEEN_PARAGRAPHS
        with (
            phase("reading", self.total_bytes, "B") as advance,
            closing(read_ahead(self._pieces(advance), self._threads)) as pieces,
        ):
            for source, edge_after, numbered in pieces:
                if numbered is not None:
                    self._tokenize_new_chunks(source.name, numbered)
                    ids, added, line_feeds = _expand(
                        numbered.chunks,
                        self._chunk_bounds,
                        self._chunk_tokens,
                        padding=self.padding,
                        edge_after=edge_after,
                        line_feeds=line_feeds,
                        limit=self._limit - tokens,
                    )
                    tokens += added
                    size += len(ids)
                    yield ids
                elif source.required and tokens == tokens_before_source and self._reading.author is None:
                    raise InputError(f"{source.name}: is empty: it holds no text")
                if numbered is None or tokens == self._limit:
                    if line_feeds != _BETWEEN_PARAGRAPHS:
                        size += len(edge)
                        yield edge
                    self.source_ends.append(size)
                    line_feeds = _BETWEEN_PARAGRAPHS
                    tokens_before_source = tokens
                if tokens == self._limit:
                    break
        if not tokens:
            others = " or the others" if len(self._sources) > 1 else ""
            raise InputError(f"found no text in {self._sources[0].name}{others}")

    def _texts(self, advance: Callable[[int], object]) -> Iterator[_Text]:
        scanner = ChunkScanner("" if self._reading.tokenizer.tokenized else LONE_MARKS)
        for source in self._sources:
            for prose in self._reader.read(source, advance):
                pieces = whole_tokens(source.name, prose.pieces, self._reading.tokenizer)
                head = next(pieces, "")
                edge_after = 2 if prose.may_be_wrapped and self._is_wrapped(head) else 1
                for text in chain([head], pieces):
                    yield _Text(source, edge_after, scanner.scan(text))
                if prose.is_in_archive:  # Context stops at the end of each member.
                    yield _Text(source, edge_after, scanner.scan("\n\n"))
            yield _Text(source, edge_after=1, chunks=None)
        self._reader.finish()

    def _is_wrapped(self, head: str) -> bool:
        """Whether only a blank line ends a paragraph, in a text that starts like this."""
        if self._reading.lines == "auto":
            return not self._reading.tokenizer.tokenized and looks_wrapped(head)
        return self._reading.lines == "wrapped"

    def _pieces(self, advance: Callable[[int], object]) -> Iterator[_Piece]:
        known = Numbering()
        with closing(read_ahead(self._texts(advance), self._threads)) as texts:
            for source, edge_after, chunks in texts:
                if chunks is None:
                    yield _Piece(source, edge_after, None)
                    continue
                if known.stored_bytes > self._cache_bytes:
                    known = Numbering()
                first_new = known.count
                numbers = known.number(chunks)
                new = known.lines_from(first_new).decode("utf-8", "surrogatepass")
                yield _Piece(source, edge_after, _Numbered(numbers, first_new, new))

    def _tokenize_new_chunks(self, name: str, numbered: _Numbered) -> None:
        """Add the ids of the chunks that are met for the first time."""
        if not numbered.new:
            return
        spaced = " ".join(self._tokens_and_ends.findall(numbered.new, concurrent=False))
        folded = self._reading.tokenizer.fold(spaced)
        tokens = self._word_scanner.scan(folded)
        if tokens.lengths.max() > MAX_TOKEN_LENGTH:  # These are bytes, and the limit is in characters.
            check_token_lengths(name, folded.split())
        ids = self._words.number(tokens)
        if self._words.count > MAX_VOCABULARY:
            raise InputError(f"{name}: takes the vocabulary past the limit of {MAX_VOCABULARY:,} words")
        is_end = ids == LINE_FEED
        token_ids = ids[~is_end]
        # Taking out the line feeds moves each end back by the number of those before it.
        ends = np.flatnonzero(is_end)
        ends -= np.arange(len(ends))

        used = int(self._chunk_bounds[numbered.first_new])
        self._chunk_tokens = _written(self._chunk_tokens, used, token_ids)
        self._chunk_bounds = _written(self._chunk_bounds, numbered.first_new + 1, used + ends)


def _written(array: Array, start: int, items: Array) -> Array:
    """The array, or a larger copy, with the items in it from `start`."""
    array = with_room(array, start + len(items))
    array[start : start + len(items)] = items
    return array


@kernel
def _expand(
    chunks: Array, bounds: Array, tokens: Array, padding: int, edge_after: int, line_feeds: int, limit: int
) -> tuple[Array, int, int]:
    """Replace chunks by their tokens and pad the paragraphs. Returns ids, tokens added, `line_feeds`.

    `line_feeds` counts those since the last token, and is passed on to the next call.
    It stops after `limit` tokens.
    """
    size = 0
    for chunk in chunks:
        size += padding if chunk == LINE_FEED else bounds[chunk + 1] - bounds[chunk]
    ids = np.empty(size, np.int32)
    at = added = 0
    for chunk in chunks:
        if chunk == LINE_FEED and line_feeds != _BETWEEN_PARAGRAPHS:
            line_feeds += 1
            if line_feeds == edge_after:
                for _ in range(padding):
                    ids[at] = EDGE
                    at += 1
                line_feeds = _BETWEEN_PARAGRAPHS
        for index in range(bounds[chunk], bounds[chunk + 1]):
            ids[at] = tokens[index]
            at += 1
            added += 1
            line_feeds = 0
            if added == limit:
                return ids[:at], added, line_feeds
    return ids[:at], added, line_feeds
