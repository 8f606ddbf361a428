"""Markdown. Parsers give no offsets inside a line, so blocks and spans are found here, in one pass each."""

import re

from corpora.markup import html
from corpora.markup.masks import BREAK, Finder, character, hidden, paragraph_break, placeholder
from corpora.markup.plain import LINES

_FRONT_MATTER = re.compile(r"(---|\+\+\+)[ \t]*\r?\n(?=\S)(?s:.*?)^(?:\1|\.\.\.)[ \t]*\r?$", re.MULTILINE)
_QUOTES = re.compile(r"(?:[ \t]*+> ?)*+")
_ITEM = re.compile(r"(?:[-+*]|\d{1,9}[.)])(?:[ \t]{1,4}(?![ \t])|[ \t]|$)")
_LEAD = re.compile(r"(?:(?:[-+*]|\d{1,9}[.)])[ \t]+|>[ \t]*)*+(?:\[[ xX]\] |\[\^[^\]\s]+\]:)?")
_FENCE = re.compile(r"`{3,}+(?!.*`)|~{3,}+|\$\$$")
_HEADING = re.compile(r"#{1,6}(?:\s|$)")
_NO_PROSE = re.compile(
    r"[-=*_|:+ \t]*+$|\[[^\]^][^\]]*+\]:[ \t]*\S++(?:[ \t]+[\"'(].*)?$"
    r"|(?:!!!|:::).*|(?:import|export) .*[;'\"]$"
)
_SPANS = re.compile(
    r"(?=[\\`$\]!\[{*_~|<&])(?:(?P<escape>\\[!-/:-@\[-`{-~])|(?P<code>`++)"
    r"|(?P<formula>\$\$[^$\u2029]++\$\$|\$[^\s$][^$\u2029]*+(?<!\s)\$(?!\d))"
    r"|(?P<target>\]\((?:[^()\[\u2029]|\([^()\u2029]*+\))*+\)|\]\[[^\[\]\u2029]*+\]|\[\^[^\[\]\s]++\])"
    r"|(?P<word><[a-z]+[:@][^<>\s]*+>|\{\{[^{}\u2029]*+\}\}|\{%[^{}\u2029]*+\})"
    r"|(?P<decoration>!?\[|\]|\*++|~~|(?<![^\W_])_++|(?<!_)_++(?!\w))|(?P<cell>\|)"
    rf"|{html.MARKUP})"
)


def mask_markdown(text: str) -> str:
    front = _FRONT_MATTER.match(text)
    start = front.end() if front else 0
    blocks = _Blocks()
    return paragraph_break(start) + _mask_spans(blocks.mask(text[start:]))


class _Blocks:
    """Hides code blocks and the marks that lead a line, and breaks the text between blocks."""

    def __init__(self) -> None:
        self._lines: list[str] = []
        self._margins: list[int] = []  # Where the text of each open list item starts.
        self._fence = ""
        self._quotes = 0
        self._in_paragraph = self._in_html = False

    def mask(self, text: str) -> str:
        for line in LINES.findall(text):
            self._lines.append(self._mask_line(line))
        return "".join(self._lines)

    def _mask_line(self, line: str) -> str:
        prefix = _QUOTES.match(line)[0]  # type: ignore[index]
        body = line[len(prefix) :].lstrip(" \t")
        indent = len(line[len(prefix) : len(line) - len(body)].expandtabs(4))
        content, quotes = body.rstrip(), prefix.count(">")
        margin = self._margins[-1] if self._margins else 0
        if (
            self._fence
            and quotes >= self._quotes
            and (indent >= margin or not content or quotes > self._quotes)
        ):
            closes = content.startswith(self._fence) and not content.strip(self._fence[0])
            if closes and indent < margin + 4 and quotes == self._quotes:
                self._fence = ""
            return paragraph_break(len(line))
        self._fence = ""
        item = _ITEM.match(content)
        # Only the plain text of an open paragraph may go on without its container's marks.
        lazy = self._in_paragraph and not (
            indent < margin + 4 and (item or _FENCE.match(content) or _HEADING.match(content))
        )
        if quotes > self._quotes or (quotes < self._quotes and not (lazy and content)):
            self._end_paragraph()
            self._margins, self._quotes = [], quotes
        if not content:
            self._in_paragraph = self._in_html = False
            return paragraph_break(len(line))
        if not lazy:
            while self._margins and indent < self._margins[-1]:
                self._margins.pop()
        if indent >= (self._margins[-1] if self._margins else 0) + 4 and not (
            self._in_paragraph or self._in_html
        ):
            return paragraph_break(len(line))
        if item:
            self._end_paragraph()
            self._margins.append(indent + len(item[0]))
        return self._mask_content(line, len(line) - len(body), content)

    def _mask_content(self, line: str, start: int, content: str) -> str:
        lead = _LEAD.match(content).end()  # type: ignore[union-attr]
        start, content = start + lead, content[lead:]
        fence = _FENCE.match(content)
        if fence or _NO_PROSE.match(content):
            self._fence, self._in_paragraph = fence[0] if fence else "", False
            return paragraph_break(len(line))
        if heading := _HEADING.match(content):
            self._in_paragraph = False
            start += heading.end()
            return paragraph_break(start) + line[start:].replace("\n", BREAK).replace("\r", BREAK)
        self._in_html = self._in_html or (content[0] == "<" and not self._in_paragraph)
        self._in_paragraph = True
        return " " * start + line[start:]

    def _end_paragraph(self) -> None:
        if self._lines:
            self._lines[-1] = self._lines[-1][:-1] + BREAK
        self._in_paragraph = False


def _mask_spans(text: str) -> str:
    finder, pieces, at = Finder(text), [], 0
    while match := _SPANS.search(text, at):
        start, end = match.span()
        if match["escape"]:
            mask = character(match[0][1], 2, in_word=True)
        elif match["code"]:
            closing = finder.span(rf"(?<!`)`{{{end - start}}}(?!`)", end) if end - start < 20 else None
            closed = closing is not None and closing[1] <= finder.end(BREAK, end)
            mask = placeholder(closing[1] - start) if closing and closed else hidden(end - start)
        elif match["formula"] or match["word"]:
            mask = placeholder(end - start)
        elif match["target"] or match["decoration"]:
            mask = hidden(end - start)
        else:
            mask = BREAK if match["cell"] else html.mask_of(match, finder)
        pieces += [text[at:start], mask]
        at = start + len(mask)
    return "".join(pieces) + text[at:]
