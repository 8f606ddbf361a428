"""One mail message."""

import codecs
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from corpora.reading.encodings import guess_encoding
from corpora.reading.files import CorpusFile, Message
from corpora.support.errors import NotTextError

if TYPE_CHECKING:
    from email.message import Message as Part

MAX_MESSAGE_BYTES = 8_000_000  # The rest is not read. It is attachments, which follow the text.
_HEADER = re.compile(r"(?P<name>[A-Za-z][\w-]*):|[ \t]")
_USUAL_HEADERS = {
    "to",
    "subject",
    "date",
    "message-id",
    "mime-version",
    "received",
    "content-type",
    "newsgroups",
}


def recognises(file: CorpusFile) -> bool:
    lines = file.opening.partition("\n\n")[0].splitlines()
    if not lines or not _HEADER.match(lines[0]):
        return False
    headers = [_HEADER.match(line) for line in lines[:-1]]
    names = {line.partition(":")[0].lower() for line in lines}
    has_address = any(line.lower().startswith("from:") and "@" in line for line in lines)
    return file.suffix == ".eml" or (all(headers) and has_address and len(names & _USUAL_HEADERS) >= 2)


def read(file: CorpusFile) -> Iterator[Message]:
    yield parse_mail(file, mail_blocks(file))


def mail_blocks(file: CorpusFile) -> Iterator[bytes]:
    """Each message names its own charset, unless an editor has saved the file with a byte-order mark."""
    if file.head.startswith((codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return (piece.encode(errors="replace") for piece in file.text())
    return file.blocks


def parse_mail(file: CorpusFile, blocks: Iterable[bytes]) -> Message:
    """What the sender wrote, without headers, attachments, quotations and signature."""
    from email import message_from_bytes

    data = bytearray()
    for block in blocks:
        if len(data) <= MAX_MESSAGE_BYTES:
            data += block
    try:
        mail = message_from_bytes(data.lstrip(b"\r\n"))
        if len(data) > MAX_MESSAGE_BYTES and _is_text([*mail.walk()][-1]):
            file.warn(f"only the first {MAX_MESSAGE_BYTES / 1e6:g} MB of a message are read")
        return Message(_text(mail), _sender(mail))
    except RecursionError:
        file.warn("left out a message whose parts nest too deeply")
        return Message("", ())


def _text(part: "Part") -> str:
    from corpora.reading.formats.messages.replies import own_words, own_words_in_html

    if part.get_content_maintype() == "multipart" and part.is_multipart():
        inner = [each for each in part.get_payload() if not isinstance(each, str)]
        if part.get_content_subtype() != "alternative":
            return "\n".join(map(_text, inner))
        plain_first = sorted(inner, key=lambda each: each.get_content_type() != "text/plain")
        return next((text for text in map(_text, plain_first) if text.strip()), "")
    if not _is_text(part):
        return ""
    data = part.get_payload(decode=True)
    text = _decoded(data if isinstance(data, bytes) else b"", part.get_content_charset())
    if part.get_content_subtype() == "html":
        return own_words_in_html(text)
    is_flowed = str(part.get_param("format")).lower() == "flowed"
    return own_words(text, is_flowed=is_flowed, deletes_space=str(part.get_param("delsp")).lower() == "yes")


def _is_text(part: "Part") -> bool:
    is_attached = part.get_content_disposition() == "attachment" or part.get_filename()
    return part.get_content_type() in ("text/plain", "text/html") and not is_attached


def _decoded(data: bytes, charset: str | None) -> str:
    """Mail often names no charset, or a wrong one. What it calls Latin-1 is Windows-1252."""
    try:
        return data.decode("cp1252" if charset == "iso-8859-1" else charset or "utf-8")
    except (LookupError, ValueError):
        try:
            return data.decode(guess_encoding("", data), "replace")
        except NotTextError:
            return data.decode("utf-8", "replace")


def _sender(mail: "Part") -> tuple[str, ...]:
    from email.errors import HeaderParseError
    from email.header import decode_header
    from email.utils import parseaddr

    raw = next((value for name, value in mail.raw_items() if name.lower() == "from"), "")
    header = " ".join(_decoded(raw.encode("ascii", "surrogateescape"), None).split())
    name, address = parseaddr(header)
    with suppress(HeaderParseError):
        words = decode_header(name)
        name = "".join(word if isinstance(word, str) else _decoded(word, charset) for word, charset in words)
    return tuple(filter(None, (address, name, header)))
