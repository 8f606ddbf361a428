"""Bytes to text, a piece at a time."""

import codecs
import io
import logging
from collections.abc import Iterator
from itertools import chain

from corpora.reading.encodings import guess_encoding, known_encoding, marked_encoding, refuse_known_formats
from corpora.support.errors import InputError

log = logging.getLogger(__name__)


def decode(name: str, blocks: Iterator[bytes], encoding: str | None = None) -> Iterator[str]:
    """Yield the text of `blocks`, with no byte-order mark and every line end made a line feed."""
    head = next(blocks, b"")
    refuse_known_formats(name, head)
    blocks = chain([head], blocks)
    if encoding is not None:
        pieces = _decode_as(name, blocks, known_encoding(encoding), detected=False)
    elif marked := marked_encoding(name, head):
        pieces = _decode_as(name, blocks, marked, detected=True)
    else:
        pieces = _decode_unmarked(name, blocks)
    line_ends = io.IncrementalNewlineDecoder(None, translate=True)
    yield line_ends.decode(next(pieces, "").removeprefix("\ufeff"))
    yield from map(line_ends.decode, pieces)
    yield line_ends.decode("", final=True)


def _decode_unmarked(name: str, blocks: Iterator[bytes]) -> Iterator[str]:
    """ASCII says nothing about the encoding, so the choice waits for the first other byte."""
    offset = 0
    for block in blocks:
        if not block.isascii():
            block += next(blocks, b"")
            encoding = guess_encoding(name, block)
            if encoding != "utf-8":
                log.warning("%s: is not UTF-8; reading it as %s (--encoding overrules this)", name, encoding)
            yield from _decode_as(name, chain([block], blocks), encoding, detected=True, offset=offset)
            return
        offset += len(block)
        yield block.decode("ascii")


def _decode_as(
    name: str, blocks: Iterator[bytes], encoding: str, *, detected: bool, offset: int = 0
) -> Iterator[str]:
    """`offset` is where `blocks` start in the file. Only `detected` UTF-8 is forgiven its bad bytes."""
    decoder = codecs.getincrementaldecoder(encoding)()
    for block in chain(blocks, [b""]):
        state = decoder.getstate()
        try:
            yield decoder.decode(block, final=not block)
        except UnicodeError as error:
            held_back, _ = state  # The error's position counts from these bytes of the last block.
            at = offset - len(held_back) + getattr(error, "start", 0)
            problem = f"{name}: byte {at:,} is not valid {encoding}"
            if not (detected and encoding == "utf-8"):
                raise InputError(f"{problem}; name the file's encoding with --encoding") from None
            # One stray byte should not cost a long run on a large corpus.
            log.warning("%s; it and any others like it are read as U+FFFD", problem)
            decoder.setstate(state)
            decoder.errors = "replace"
            yield decoder.decode(block, final=not block)
        offset += len(block)
