"""A whole document, decoded so that it can be written back with only a few words changed."""

import codecs
from typing import NamedTuple

from corpora.markup.formats import format_of_script
from corpora.reading.encodings import guess_encoding, known_encoding, marked_encoding, refuse_known_formats
from corpora.reading.sources import Source
from corpora.support.errors import InputError

MAX_DOCUMENT_BYTES = 100_000_000  # Unpacked. A very long novel has three million.
_GUESS_FROM = 1 << 20
_BYTE_ORDER_MARK = "\ufeff"


class Document(NamedTuple):
    name: str
    text: str  # Line ends are as they were; a byte-order mark is left out.
    markup: str
    data: bytes  # Unpacked.
    encoding: str | None  # None when the text cannot be written back.
    mark: str = ""
    is_text_file: bool = False  # False for a pipe, a Word document and a compressed file.

    def encode(self, text: str) -> bytes:
        """The bytes of the document if its text were `text`."""
        if self._encoded(self.mark + self.text) != self.data:
            raise self._not_rewritable()
        return self._encoded(self.mark + text)

    def check_encodable(self, text: str) -> None:
        self._encoded(text)

    def _encoded(self, text: str) -> bytes:
        if self.encoding is None:
            raise self._not_rewritable()
        try:
            return text.encode(self.encoding, "surrogateescape")
        except UnicodeEncodeError as error:
            lacking = error.object[error.start : error.end]
            raise InputError(
                f"{self.name}: {self.encoding} has no {lacking!r}, so it is left as it is"
            ) from None

    def _not_rewritable(self) -> InputError:
        return InputError(f"{self.name}: cannot be rewritten exactly, so it is left as it is")


def read_document(source: Source, encoding: str | None = None) -> Document:
    name, data = source.name, _bytes_within_limit(source)
    if source.format == "docx":
        from corpora.markup.docx import docx_text

        return Document(name, docx_text(name, data), "plain", data, encoding=None)
    refuse_known_formats(name, data)
    chosen = _choose_encoding(name, data, encoding)
    # A stray byte in what seems to be UTF-8 is carried through, and written back as it was.
    errors = "surrogateescape" if chosen == "utf-8" and not encoding else "strict"
    try:
        text = data.decode(chosen, errors)
    except UnicodeError as error:
        raise InputError(
            f"{name}: byte {getattr(error, 'start', 0):,} is not valid {chosen}; "
            "name the encoding with --encoding"
        ) from None
    mark = _BYTE_ORDER_MARK if text.startswith(_BYTE_ORDER_MARK) else ""
    is_text_file = source.size == len(data)
    text, markup = text.removeprefix(mark), source.format
    if markup == "plain":
        markup = format_of_script(text) or markup
    return Document(name, text, markup, data, chosen, mark, is_text_file)


def _bytes_within_limit(source: Source) -> bytes:
    """Reading stops at the limit, so a small file that unpacks to a huge one is refused quickly."""
    blocks, size = [], 0
    for block in source.blocks():
        size += len(block)
        if size > MAX_DOCUMENT_BYTES:
            raise InputError(
                f"{source.name}: is too large: the limit for one document is "
                f"{MAX_DOCUMENT_BYTES / 1e6:g} MB, unpacked"
            )
        blocks.append(block)
    return b"".join(blocks)


def _choose_encoding(name: str, data: bytes, asked: str | None) -> str:
    """Never a codec that adds or drops a byte-order mark, so that the bytes can be made again."""
    if not asked:
        return marked_encoding(name, data) or _guess(name, data)
    chosen = known_encoding(asked)
    if chosen in ("utf-16", "utf-32", "utf-8-sig"):
        return marked_encoding(name, data) or codecs.lookup(chosen.removesuffix("-sig")).name
    return chosen


def _guess(name: str, data: bytes) -> str:
    """ASCII says nothing about the encoding, so the guess is made from where other bytes begin."""
    for start in range(0, len(data), _GUESS_FROM):
        if not data[start : start + _GUESS_FROM].isascii():
            return guess_encoding(name, data[start : start + 2 * _GUESS_FROM])
    return "utf-8"
