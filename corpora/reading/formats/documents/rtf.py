"""Rich Text Format, a token at a time. The library for it, striprtf, needs the whole document."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from corpora.reading.files import CorpusFile

_TOKEN = re.compile(
    rb"\\(?P<word>[a-zA-Z]{1,32})(?P<number>-?\d{1,10})? ?|\\'(?P<byte>[0-9a-fA-F]{2})|\\(?P<symbol>.)"
    rb"|(?P<brace>[{}])|(?P<text>[^\\{}\r\n]+)|[\r\n]+|\\",
    re.DOTALL,
)
_LONGEST_CONTROL = 50  # Bytes. One that starts this near the end of a block may go on in the next.
_MAX_NESTING = 1000
_CHARACTERS = {
    **dict.fromkeys(("par", "sect", "page", "cell", "row", "nestcell", "\n", "\r"), "\n"),
    **dict.fromkeys(("line", "tab", "emspace", "enspace", "qmspace", "~"), " "),
    **{"lquote": "‘", "rquote": "’", "ldblquote": "“", "rdblquote": "”", "emdash": "—", "endash": "–"},
    **{"bullet": "•", "_": "-", "zwnj": "\u200c", "zwj": "\u200d"},
}
# Groups that are not the body's text. So is any that starts with \*.
_LEFT_OUT = {
    *(
        "*",
        "fonttbl",
        "colortbl",
        "stylesheet",
        "info",
        "pict",
        "object",
        "fldinst",
        "footnote",
        "annotation",
    ),
    *("header", "headerl", "headerr", "headerf", "footer", "footerl", "footerr", "footerf", "xe", "tc"),
    *("listtext", "pntext", "listtable", "listoverridetable", "revtbl", "nonshppict"),
}
_CODE_PAGES = {  # By a font's \fcharset.
    **{77: "mac_roman", 128: "cp932", 129: "cp949", 134: "cp936", 136: "cp950", 161: "cp1253", 162: "cp1254"},
    **{
        163: "cp1258",
        177: "cp1255",
        178: "cp1256",
        186: "cp1257",
        204: "cp1251",
        222: "cp874",
        238: "cp1250",
    },
}


def recognises(file: CorpusFile) -> bool:
    return file.head[:100].removeprefix(codecs.BOM_UTF8).lstrip().startswith(b"{\\rtf")


def read(file: CorpusFile) -> Iterator[str]:
    if not recognises(file):
        raise file.misread("does not start as RTF does")
    document, rest = _Document(), b""
    for block in file.blocks:
        data = rest + block
        rest = data[document.feed(data, len(data) - _LONGEST_CONTROL) :]
        if len(document.groups) > _MAX_NESTING:
            raise file.misread(f"its groups nest more than {_MAX_NESTING:,} deep")
        yield document.take_text()
    document.feed(rest, len(rest))
    document.add("\n")
    yield document.take_text()
    if len(document.groups) > 1:
        file.warn("is cut short; what there is has been read")


@dataclass(slots=True)
class _Group:
    is_left_out: bool = False
    is_hidden: bool = False  # Hidden or deleted text, which a later control may end.
    font: int = 0
    fallback_length: int = 1  # How many characters follow each \u, for programs that know no Unicode.


class _Document:
    def __init__(self) -> None:
        self.groups = [_Group(is_left_out=True)]  # What is outside the outermost braces is no text.
        self._code_page = "cp1252"
        self._font_pages: dict[int, str] = {}
        self._pieces: list[str] = []
        self._bytes = bytearray()  # Not yet decoded: a character may take two.
        self._fallback_left = 0
        self._binary_left = 0

    def feed(self, data: bytes, end: int) -> int:
        """Read the tokens that start before `end`, and return where the next one does."""
        at = 0
        while at < end and len(self.groups) <= _MAX_NESTING:
            if self._binary_left:
                skipped = min(self._binary_left, len(data) - at)
                at, self._binary_left = at + skipped, self._binary_left - skipped
            elif token := _TOKEN.match(data, at):
                at = token.end()
                self._take(token)
        return at

    def add(self, text: str) -> None:
        if self._bytes:
            page = self._font_pages.get(self.groups[-1].font, self._code_page)
            self._pieces.append(self._bytes.decode(page, "replace"))
            self._bytes.clear()
        self._pieces.append(text)

    def take_text(self) -> str:
        """The text so far. \\u gives an emoji as two halves, so a first half waits for its second."""
        text = "".join(self._pieces)
        whole = len(text) - 1 if "\ud800" <= text[-1:] <= "\udbff" else len(text)
        self._pieces = [text[whole:]]
        return text[:whole].encode("utf-16", "surrogatepass").decode("utf-16", "replace")

    @property
    def _is_shown(self) -> bool:
        return not self.groups[-1].is_left_out and not self.groups[-1].is_hidden

    def _take(self, token: re.Match[bytes]) -> None:
        if token["text"]:
            self._add_bytes(token["text"])
        elif token["byte"]:
            self._add_bytes(bytes([int(token["byte"], 16)]))
        elif token["symbol"] in (b"\\", b"{", b"}"):
            self._add_bytes(token["symbol"])
        elif token["brace"]:
            self.add("")
            self._fallback_left = 0
            if token["brace"] == b"{":
                self.groups.append(replace(self.groups[-1]) if len(self.groups) > 1 else _Group())
            elif len(self.groups) > 1:
                self.groups.pop()
        elif name := token["word"] or token["symbol"]:
            self.add("")
            self._control(name.decode("latin-1"), int(token["number"] or 1))

    def _add_bytes(self, data: bytes) -> None:
        skipped = min(self._fallback_left, len(data))
        self._fallback_left -= skipped
        if self._is_shown:
            self._bytes += data[skipped:]

    def _control(self, name: str, number: int) -> None:
        group = self.groups[-1]
        if name in _LEFT_OUT:
            group.is_left_out = True
        elif name in _CHARACTERS and self._is_shown:
            self.add(_CHARACTERS[name])
        elif name == "u":
            self.add(chr(number % 0x10000) if self._is_shown else "")
            self._fallback_left = group.fallback_length
        elif name == "uc":
            group.fallback_length = max(number, 0)
        elif name in ("v", "deleted", "plain"):
            group.is_hidden = name != "plain" and number != 0
        elif name in ("f", "deff"):
            group.font = number
        elif name == "fcharset" and number in _CODE_PAGES:
            self._font_pages[group.font] = _CODE_PAGES[number]
        elif name == "ansicpg":
            with suppress(LookupError):
                self._code_page = codecs.lookup("mac_roman" if number == 10000 else f"cp{number}").name
        elif name == "bin":
            self._binary_left = max(number, 0)
