"""Reading sources into one stream of token ids."""

import logging
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import closing
from itertools import chain, count
from typing import NamedTuple

import numpy as np
import regex

from corpora.arrays import Array, join_and_release, with_room
from corpora.encodings import known_encoding
from corpora.errors import InputError, NotTextError, require_integer
from corpora.jit import kernel
from corpora.paragraphs import LINE_MODES, check_token_lengths, looks_wrapped, whole_tokens
from corpora.parallel import read_ahead
from corpora.progress import phase
from corpora.scanning import LINE_FEED, ChunkScanner, Scanned
from corpora.sources import Source
from corpora.tokenizer import Tokenizer
from corpora.vocabulary import EDGE, FIRST_WORD, MAX_VOCABULARY, RESERVED

log = logging.getLogger(__name__)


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


class _Piece(NamedTuple):
    source: Source
    edge_after: int  # How many line feeds in a row end a paragraph.
    scanned: Scanned | None  # None at the end of the source.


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
        if reading.encoding is not None:
            known_encoding(reading.encoding)
        self._sources, self._reading, self.padding, self._threads = sources, reading, padding, threads
        self._limit = 2**62 if limit is None else min(require_integer("tokens", limit, 1), 2**62)
        # A line feed ends each chunk, and most chunks are one plain word: try those first.
        self._chunk_ends = regex.compile(
            rf"\n|[A-Za-z0-9]++(?=\n)|{reading.tokenizer.pattern.pattern}", regex.VERSION1
        )
        self._ids: dict[str, int] = defaultdict(count(FIRST_WORD).__next__, {"\n": -1})
        self.source_ends: list[int] = []
        sizes = [source.size for source in sources]
        self.total_bytes = None if None in sizes else sum(filter(None, sizes))
        self._chunk_tokens = np.empty(0, np.int32)
        self._chunk_bounds = np.zeros(2, np.int64)

    def words(self) -> list[str]:
        return RESERVED + list(self._ids)[1:]

    @property
    def word_count(self) -> int:
        return len(self._ids) - 1 + FIRST_WORD

    def release(self) -> None:
        """Free the vocabulary, once all has been read."""
        self._ids = {}
        self._chunk_tokens, self._chunk_bounds = np.empty(0, np.int32), np.zeros(2, np.int64)

    def __iter__(self) -> Iterator[Array]:
        edge = np.full(self.padding, EDGE, np.int32)
        yield edge
        tokens = tokens_before_source = 0
        size, line_feeds = len(edge), -1
        with (
            phase("reading", self.total_bytes, "B") as advance,
            closing(read_ahead(self._scan(advance), self._threads)) as pieces,
        ):
            for source, edge_after, scanned in pieces:
                if scanned is not None:
                    self._tokenize_new_chunks(source.name, scanned)
                    ids, added, line_feeds = _expand(
                        scanned.chunks, self._chunk_bounds, self._chunk_tokens,
                        self.padding, edge_after, line_feeds, self._limit - tokens,
                    )  # fmt: skip
                    tokens += added
                    size += len(ids)
                    yield ids
                elif source.required and tokens == tokens_before_source:
                    raise InputError(f"{source.name}: is empty: it holds no text")
                if scanned is None or tokens == self._limit:
                    if line_feeds >= 0:
                        size += len(edge)
                        yield edge
                    self.source_ends.append(size)
                    line_feeds, tokens_before_source = -1, tokens
                if tokens == self._limit:
                    break
        if not tokens:
            others = " or the others" if len(self._sources) > 1 else ""
            raise InputError(f"found no text in {self._sources[0].name}{others}")

    def _texts(self, advance: Callable[[int], object]) -> Iterator[tuple[Source, int, str | None]]:
        tokenizer, encoding, lines = self._reading
        for source in self._sources:
            try:
                pieces = whole_tokens(source.name, source.prose(encoding, advance), tokenizer)
                head = next(pieces, "")
                wrapped = source.format == "plain" and (
                    lines == "wrapped"
                    or (lines == "auto" and not tokenizer.tokenized and looks_wrapped(head))
                )
                for text in chain([head], pieces):
                    yield source, 2 if wrapped else 1, text
            except NotTextError as error:
                if source.required:
                    raise
                log.warning("skipped %s", error)
            yield source, 1, None

    def _scan(self, advance: Callable[[int], object]) -> Iterator[_Piece]:
        scanner = ChunkScanner(self._reading.tokenizer)
        with closing(read_ahead(self._texts(advance), self._threads)) as texts:
            for source, edge_after, text in texts:
                yield _Piece(source, edge_after, None if text is None else scanner.scan(text))

    def _tokenize_new_chunks(self, name: str, scanned: Scanned) -> None:
        if not scanned.new:
            return
        tokens = self._reading.tokenizer.fold_each(self._chunk_ends.findall(scanned.new, concurrent=False))
        check_token_lengths(name, tokens)
        ids = np.fromiter(map(self._ids.__getitem__, tokens), np.int32, len(tokens))
        if len(self._ids) > MAX_VOCABULARY:
            raise InputError(f"{name}: takes the vocabulary past the limit of {MAX_VOCABULARY:,} words")
        ends = np.flatnonzero(ids < 0)
        first, used = scanned.first_new, int(self._chunk_bounds[scanned.first_new])
        self._chunk_bounds = with_room(self._chunk_bounds, first + len(ends) + 1)
        self._chunk_bounds[first + 1 : first + 1 + len(ends)] = used + ends - np.arange(len(ends))
        self._chunk_tokens = with_room(self._chunk_tokens, used + len(ids))
        self._chunk_tokens[used : used + len(ids) - len(ends)] = ids[ids >= 0]


@kernel
def _expand(
    chunks: Array, bounds: Array, tokens: Array, padding: int, edge_after: int, line_feeds: int, limit: int
) -> tuple[Array, int, int]:
    """Replace chunks by their tokens and pad the paragraphs. Returns ids, tokens added, `line_feeds`.

    `line_feeds` counts those since the last token, and is -1 between paragraphs.
    """
    size = 0
    for chunk in chunks:
        size += padding if chunk == LINE_FEED else bounds[chunk + 1] - bounds[chunk]
    ids = np.empty(size, np.int32)
    at = added = 0
    for chunk in chunks:
        if chunk == LINE_FEED and line_feeds >= 0:
            line_feeds += 1
            if line_feeds == edge_after:
                for _ in range(padding):
                    ids[at] = EDGE
                    at += 1
                line_feeds = -1
        for index in range(bounds[chunk], bounds[chunk + 1]):
            ids[at] = tokens[index]
            at += 1
            added += 1
            line_feeds = 0
            if added == limit:
                return ids[:at], added, line_feeds
    return ids[:at], added, line_feeds
