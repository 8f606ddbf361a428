"""The prose of a corpus: each source is opened, its format is told, and the reader of that format is run."""

import gc
import logging
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from typing import NamedTuple

from corpora.reading.archives import Expansion, is_archive, members
from corpora.reading.encodings import known_encoding
from corpora.reading.files import UNKNOWN_WORD, Choices, CorpusFile, Message
from corpora.reading.formats.table import AUTO, PLAIN, Format, format_for, named
from corpora.reading.formats.unread import unread_structure
from corpora.reading.sources import Source
from corpora.support.errors import InputError, NotTextError

log = logging.getLogger(__name__)

_PIECE_SIZE = 1 << 18
_AUTHORS_LISTED = 12
_AUTHORS_COUNTED = 10_000


class Prose(NamedTuple):
    """The text of one file. It must be read before the next file is taken."""

    pieces: Iterator[str]
    may_be_wrapped: bool  # Otherwise every line is a paragraph.
    is_in_archive: bool = False


class ProseReader:
    """Reads the sources of one corpus, and keeps what is said once for all of them."""

    def __init__(self, choices: Choices) -> None:
        if choices.encoding is not None:
            known_encoding(choices.encoding)
        self._choices = choices
        self._format = None if choices.corpus_format in (None, AUTO) else named(str(choices.corpus_format))
        self._noted: set[str] = set()
        self._other_authors: Counter[str] = Counter()
        self._has_met_author = False

    def read(self, source: Source, advance: Callable[[int], object] = id) -> Iterator[Prose]:
        """One Prose for a file, and one for each file in an archive."""
        if source.text is None:
            expansion = Expansion(source.name, source.size)

            def count(packed: int) -> None:
                expansion.advance(packed)
                advance(packed)

            yield from self._open(source, source.blocks(count), expansion, depth=0)
        elif self._choices.corpus_format is None:
            yield Prose(source.read(None, advance), may_be_wrapped=True)
        else:
            blocks = (piece.encode(errors="replace") for piece in source.read(None, advance))
            yield from self._open(
                source._replace(required=True), blocks, Expansion(source.name, None), depth=0
            )

    def finish(self) -> None:
        """Call this after the last source: one file may well have no message by the chosen author."""
        if self._choices.author is None or self._has_met_author:
            return
        commonest = [name for name, _ in self._other_authors.most_common(_AUTHORS_LISTED)]
        others = f"; --author can be {', '.join(map(repr, commonest))}" if commonest else ""
        raise InputError(f"found no message by {self._choices.author!r}{others}")

    def _open(
        self, source: Source, blocks: Iterator[bytes], expansion: Expansion, depth: int
    ) -> Iterator[Prose]:
        choices = self._choices if source.text is None else self._choices._replace(encoding="utf-8")
        try:
            with closing(CorpusFile(source.name, blocks, choices, self._noted, source.path)) as file:
                chosen = format_for(file, self._format)
                if is_archive(file) and not chosen.is_binary:
                    for name, inner in members(file, expansion, depth):
                        yield from self._open(Source(name, required=False), inner, expansion, depth + 1)
                elif file.head:
                    self._check_fit(file, chosen, source.required)
                    yield Prose(
                        self._pieces(file, chosen, source), chosen.may_be_wrapped, is_in_archive=depth > 0
                    )
        except NotTextError as error:
            _skip(source, error)

    def _check_fit(self, file: CorpusFile, chosen: Format, is_required: bool) -> None:
        """Leave nothing unsaid that would make the text other than the user expects."""
        if chosen is PLAIN and self._format is None and (structure := unread_structure(file)):
            if not is_required:
                raise file.misread(f"looks like {structure}, which is not a corpus format")
            file.warn(f"looks like {structure}, but all of it is read as text (see --corpus-format)")
        if self._choices.author is not None and chosen.holds not in ("messages", "records"):
            raise NotTextError(
                f"{file.name}: is not mail, a chat or records, so --author cannot choose from it"
            )
        if self._choices.fields and chosen.holds != "records" and is_required:
            file.warn(f"is read as {chosen.title}, which has no fields for --field (see --corpus-format)")

    def _pieces(self, file: CorpusFile, chosen: Format, source: Source) -> Iterator[str]:
        pieces = self._texts(chosen.read(file))
        has_begun = False
        try:
            for piece in pieces if chosen is PLAIN else _gathered(pieces):
                if not has_begun and chosen.is_announced:
                    file.note(f"read as {chosen.title}")
                has_begun = True
                yield piece
        except NotTextError as error:
            if has_begun and chosen is not PLAIN:  # It is too late to leave the file out.
                raise InputError(str(error)) from None
            _skip(source, error)

    def _texts(self, items: Iterable[str | Message]) -> Iterator[str]:
        for item in items:
            if isinstance(item, str):
                yield item
            elif self._is_by_author(item):
                yield item.text + "\n\n"

    def _is_by_author(self, message: Message) -> bool:
        if self._choices.author is None:
            return True
        if _comparable(self._choices.author) in map(_comparable, message.names):
            self._has_met_author = True
            return True
        if len(self._other_authors) < _AUTHORS_COUNTED:
            self._other_authors.update(filter(None, message.names))
        return False


def whole_texts(sources: list[Source], choices: Choices) -> Iterator[str]:
    """The prose of each file as one string. Context stops at a word that the corpus withholds."""
    reader = ProseReader(choices)
    for source in sources:
        for prose in reader.read(source):
            yield "".join(prose.pieces).replace(UNKNOWN_WORD, "\n")
    reader.finish()


def _skip(source: Source, error: NotTextError) -> None:
    if source.required:
        raise error
    log.warning("skipped %s", error)


def _comparable(name: str) -> str:
    """Chat programs put marks of direction and unusual spaces in names, which nobody types."""
    printable = "".join(char for char in " ".join(name.split()) if char.isprintable())
    return unicodedata.normalize("NFC", printable).lstrip("~ ").casefold()


def _gathered(pieces: Iterator[str]) -> Iterator[str]:
    """Short pieces are joined, since each costs a round of the tokenizer."""
    held: list[str] = []
    size = 0
    for piece in pieces:
        held.append(piece)
        size += len(piece)
        if size >= _PIECE_SIZE:
            yield "".join(held)
            held, size = [], 0
            # Parsers leave cycles that hold their text, and the commands make the collector run seldom.
            gc.collect(generation=0)
    if held:
        yield "".join(held)
