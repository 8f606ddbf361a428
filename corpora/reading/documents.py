"""A whole document, decoded so that it can be written back with only a few words changed."""

import codecs
from typing import NamedTuple

from corpora.encodings import guess_encoding, known_encoding, marked_encoding, refuse_known_formats
from corpora.errors import InputError
from corpora.sources import Source

_GUESS_FROM = 1 << 20


class Document(NamedTuple):
    name: str
    text: str  # Line ends are as they were; a byte-order mark is left out.
    markup: str
    data: bytes
    encoding: str | None  # None when the text cannot be written back.
    mark: str = ""

    def encode(self, text: str) -> bytes:
        """The bytes of the document if its text were `text`."""
        try:
            if self.encoding is None or self._encode(self.text, self.encoding) != self.data:
                raise InputError(f"{self.name}: cannot be rewritten exactly, so it is left as it is")
            return self._encode(text, self.encoding)
        except UnicodeEncodeError as error:
            lacking = error.object[error.start : error.end]
            raise InputError(
                f"{self.name}: {self.encoding} has no {lacking!r}, so it is left as it is"
            ) from None

    def _encode(self, text: str, encoding: str) -> bytes:
        return (self.mark + text).encode(encoding, "surrogateescape")


def read_document(source: Source, encoding: str | None = None) -> Document:
    name, data = source.name, b"".join(source.blocks())
    if source.format == "docx":
        from corpora.markup.docx import docx_text

        return Document(name, docx_text(name, data), "plain", data, None)
    refuse_known_formats(name, data)
    chosen = known_encoding(encoding) if encoding else marked_encoding(name, data) or _guess(name, data)
    if chosen in ("utf-16", "utf-32", "utf-8-sig"):  # These would add or drop a mark of their own.
        chosen = marked_encoding(name, data) or codecs.lookup(chosen.removesuffix("-sig")).name
    try:
        text = data.decode(chosen, "surrogateescape" if chosen == "utf-8" and not encoding else "strict")
    except UnicodeError as error:
        raise InputError(
            f"{name}: byte {getattr(error, 'start', 0):,} is not valid {chosen}; "
            "name the encoding with --encoding"
        ) from None
    mark = "\ufeff" if text.startswith("\ufeff") else ""
    return Document(name, text.removeprefix(mark), source.format, data, chosen, mark)


def _guess(name: str, data: bytes) -> str:
    for start in range(0, len(data), _GUESS_FROM):
        if not data[start : start + _GUESS_FROM].isascii():
            return guess_encoding(name, data[start : start + 2 * _GUESS_FROM])
    return "utf-8"
