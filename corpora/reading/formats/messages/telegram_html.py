"""Telegram's exports in HTML, which is what it writes unless JSON is asked for."""

from collections.abc import Iterator
from html.parser import HTMLParser

from corpora.reading.files import CorpusFile, Message


def recognises(file: CorpusFile) -> bool:
    return file.opening.lstrip().startswith("<") and all(
        sign in file.opening for sign in ('<div class="history">', '<div class="message ', ' id="message')
    )


def read(file: CorpusFile) -> Iterator[Message]:
    page = _Page()
    for piece in file.text():
        page.feed(piece)
        yield from page.messages
        page.messages.clear()


class _Page(HTMLParser):
    """A message names its sender only if the one before it had another."""

    def __init__(self) -> None:
        super().__init__()
        self.messages: list[Message] = []
        self._open: list[str] = []  # The class of each open div.
        self._pieces: list[str] = []
        self._sender = ""
        self._is_hidden = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "div":
            self._open.append(dict(attrs).get("class") or "")
            self._pieces = []
        elif tag in ("br", "pre", "code"):
            self._pieces.append("\n")
            self._is_hidden = tag != "br" or self._is_hidden

    def handle_endtag(self, tag: str) -> None:
        if tag in ("pre", "code"):
            self._is_hidden = False
        elif tag == "div" and self._open:
            kind, text = self._open.pop(), "".join(self._pieces).strip()
            is_forwarded = "forwarded body" in self._open
            if kind == "from_name" and not is_forwarded:
                self._sender = text
            elif kind == "text":
                self.messages.append(Message(text, () if is_forwarded else (self._sender,)))

    def handle_data(self, data: str) -> None:
        if not self._is_hidden:
            self._pieces.append(data)
