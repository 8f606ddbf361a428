"""The sender's own words in the body of a mail, a paragraph a line."""

import re
from contextlib import suppress
from html.parser import HTMLParser
from itertools import pairwise

_FROM = r"\*?(?:From|Von|De|Da|Van|Från|Fra|Od|От)\s?:"
# From here on, all is a signature or an earlier message.
_END = re.compile(
    r"^(?:-- ?$"
    r"|[ \t]*-{2,} ?\w+(?:[ '’]\w+){1,3} ?-{2,}[ \t]*$"  # "-----Original Message-----"
    rf"|(?:_{{10,}}\s*)?{_FROM}.+\n+(?:\*?[^\W\d][\w -]{{0,15}}\s?:.+\n+){{2}}"  # Outlook's headers.
    r"|Begin forwarded message:|_{20,}\n.*mailing list"
    r"|(?:Sent from my|Get Outlook for|Enviado desde mi|Envoyé de mon|Von meinem) [\w ]{3,30}$)",
    re.MULTILINE,
)
_ATTRIBUTION = re.compile(r"\d\d[:.]\d\d|\d{4}|@|\b(?:wrote|writes|schrieb|écrit|escribió|scritto|schreef)\b")
_STARTS_ATTRIBUTION = re.compile(r"(?:On|Am|Le|El|Il|Op|Em) .*\d")
_INLINE_PICTURE = re.compile(r"\[(?:cid|image):[^\]\n]*\]|<(?:https?|mailto):[^<>\s]*>")
_NARROWEST_MARGIN, _WIDEST_MARGIN = 50, 100

_NOT_OWN_TAGS = {"blockquote", "head", "title", "script", "style", "pre"}
_NOT_OWN_MARKS = re.compile(
    r"gmail_(?:quote|signature|attr)|yahoo_quoted|moz-(?:cite-prefix|signature)|^Signature$"
)
_REST_IS_QUOTED = re.compile(r"divRplyFwdMsg|appendonsend")
_BLOCK_TAGS = {"p", "div", "br", "li", "tr", "td", "th", "hr", "table", "h1", "h2", "h3", "h4", "h5", "h6"}


def own_words(text: str, *, is_flowed: bool = False, deletes_space: bool = False) -> str:
    """In flowed text, a line that ends in a space goes on in the next."""
    text = text.replace("\r\n", "\n")
    if end := _END.search(text + "\n"):
        text = text[: end.start()]
    text = _INLINE_PICTURE.sub("", "\n".join(_unquoted(text.split("\n"))))
    if is_flowed:
        return text.replace(" \n", "" if deletes_space else " ")
    return "\n".join(_unwrapped(block.split("\n")) for block in re.split(r"\n\s*\n", text.strip()))


def own_words_in_html(html: str) -> str:
    page = _Page()
    with suppress(AssertionError):  # How the parser rejects a broken declaration.
        page.feed(html)
        page.close()
    return own_words("\n\n".join(line.strip() for line in "".join(page.pieces).split("\n")))


def _unquoted(lines: list[str]) -> list[str]:
    """Without the lines that start with ">", and the line before them that says who wrote them."""
    kept: list[str] = []
    was_quoted = False
    for line in lines:
        is_quoted = line.lstrip().startswith(">")
        if is_quoted and not was_quoted:
            _drop_attribution(kept)
        kept.append("" if is_quoted else line)
        was_quoted = is_quoted or (was_quoted and not line.strip())
    return kept


def _drop_attribution(lines: list[str]) -> None:
    while lines and not lines[-1].strip():
        lines.pop()
    if lines and lines[-1].rstrip().endswith((":", "：")) and _ATTRIBUTION.search(lines[-1]):
        last = lines.pop()
        if lines and _STARTS_ATTRIBUTION.match(lines[-1]) and not _STARTS_ATTRIBUTION.match(last):
            lines.pop()  # It was wrapped.


def _unwrapped(lines: list[str]) -> str:
    """Lines that were broken at a margin are joined. Short ones, as in a list, are not."""
    lines = [line.strip() for line in lines]
    margin = max(map(len, lines))
    breaks_a_sentence = any(line[-1:].isalnum() or line.endswith(",") for line in lines[:-1])
    if not breaks_a_sentence or not _NARROWEST_MARGIN <= margin <= _WIDEST_MARGIN:
        return "\n".join(lines)
    pieces = []
    for line, following in pairwise(lines):
        is_full = len(line) + len(following.partition(" ")[0]) >= 0.8 * margin
        pieces += [line, " " if is_full else "\n"]
    return "".join([*pieces, lines[-1]])


class _Page(HTMLParser):
    """The text of an HTML mail, with a line of ">" in place of each quotation."""

    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[str] = []
        self._skipped: list[str] = []  # The tag that is being left out, once for each that is open.

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        marks = [value or "" for name, value in attrs if name in ("class", "id")]
        if self._skipped == ["head"] and tag == "body":  # The end of the head may be left out.
            self._skipped.clear()
        if self._skipped:
            if tag == self._skipped[0]:
                self._skipped.append(tag)
        elif any(map(_REST_IS_QUOTED.search, marks)):
            self._skipped = ["the rest"]
        elif tag in _NOT_OWN_TAGS or (tag == "div" and any(map(_NOT_OWN_MARKS.search, marks))):
            self._skipped = [tag]
            self.pieces.append("\n>\n" if tag == "blockquote" else "\n")
        elif tag in _BLOCK_TAGS:
            self.pieces.append("\n")

    def handle_endtag(self, tag: str) -> None:
        if self._skipped[-1:] == [tag]:
            self._skipped.pop()
        elif tag in _BLOCK_TAGS:
            self.pieces.append("\n")

    def handle_data(self, data: str) -> None:
        if not self._skipped:
            self.pieces.append(re.sub(r"\s+", " ", data))
